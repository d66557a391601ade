import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.distance import cdist

from thermo_cosmosac.errors import InputError
from thermo_cosmosac.formats import read_cosmo, read_file
from thermo_cosmosac.profiles import HSIEH, MULLINS, single_profile, split_profile
from thermo_cosmosac.profiles.averaging import average_sigmas


@pytest.fixture(scope="module")
def ethanol(reference):
    return read_cosmo(reference / "surfaces" / "ethanol.cosmo")


def test_profiles_equal_those_of_nists_converter(reference):
    paths = sorted((reference / "surfaces").iterdir())
    assert len(paths) == 13
    for path in paths:
        surface = read_cosmo(path)
        single, split = (read_file(reference / f"sigma{n}" / f"{path.stem}.sigma") for n in (1, 3))
        np.testing.assert_allclose(single_profile(surface).areas, single.areas, rtol=0, atol=1e-9)
        ours = split_profile(surface)
        np.testing.assert_allclose(ours.areas, split.areas, rtol=0, atol=1e-9)
        assert ours.dispersion_class == split.dispersion_class
        assert ours.dispersion_energy == pytest.approx(split.dispersion_energy, abs=1e-9)


def test_a_sample_of_the_delaware_profiles(nist):
    for path in sorted((nist / "UD" / "cosmo").glob("*.cosmo"))[::20]:
        theirs = read_file(nist / "UD" / "sigma3" / f"{path.stem}.sigma")
        ours = split_profile(read_cosmo(path))
        np.testing.assert_allclose(ours.areas, theirs.areas, rtol=0, atol=1e-8)
        assert ours.dispersion_class == theirs.dispersion_class


@pytest.mark.parametrize("averaging", [HSIEH, MULLINS])
def test_averaging_in_blocks_equals_the_full_sum(ethanol, averaging):
    random = np.random.default_rng(0)
    positions = random.random((3000, 3)) * [60, 12, 4]
    areas = random.uniform(0.01, 0.6, 3000)
    sigmas = random.normal(0, 0.01, 3000)
    slab = dataclasses.replace(
        ethanol, segment_positions=positions, segment_areas=areas, segment_charges=sigmas * areas
    )
    spreads = areas / np.pi + averaging.radius**2
    squares = cdist(positions, positions, "sqeuclidean")
    weights = areas / spreads * np.exp(-averaging.decay * squares / spreads)
    expected = weights @ sigmas / weights.sum(axis=1)
    np.testing.assert_allclose(average_sigmas(slab, averaging), expected, rtol=0, atol=1e-15)


@given(st.floats(-8, 8))
def test_binning_keeps_area_and_charge_on_any_width_of_grid(ethanol, scale):
    surface = dataclasses.replace(ethanol, segment_charges=scale * ethanol.segment_charges)
    profile, sigmas = split_profile(surface), average_sigmas(surface, HSIEH)
    assert profile.area == pytest.approx(surface.area, rel=1e-13)
    assert profile.areas.min() >= 0
    charge = (profile.areas * profile.sigmas).sum()
    assert charge == pytest.approx(surface.segment_areas @ sigmas, abs=1e-13)
    assert profile.sigmas[-1] == pytest.approx(max(0.025, np.abs(sigmas).max()), abs=0.001)
    np.testing.assert_allclose(np.diff(profile.sigmas), 0.001)


def test_segments_without_area_change_nothing(ethanol):
    padded = dataclasses.replace(
        ethanol,
        segment_atoms=np.r_[ethanol.segment_atoms, 0, 0],
        segment_positions=np.r_[ethanol.segment_positions, [[0, 0, 0], [99, 0, 0]]],
        segment_areas=np.r_[ethanol.segment_areas, 0, 0],
        segment_charges=np.r_[ethanol.segment_charges, 0, 1e-9],
    )
    np.testing.assert_allclose(
        split_profile(padded).areas, split_profile(ethanol).areas, atol=1e-12
    )


@pytest.mark.parametrize(
    ("field", "factor"),
    [("segment_charges", 1e6), ("segment_charges", np.nan), ("segment_areas", 0)],
)
def test_absurd_surfaces_are_refused(ethanol, field, factor):
    with pytest.raises(InputError, match="ethanol"):
        single_profile(dataclasses.replace(ethanol, **{field: getattr(ethanol, field) * factor}))
