"""The COSMO-SAC variants against other programs, the papers' tables and their own equations."""

import csv
import dataclasses
from functools import cache

import numpy as np
import pytest
from chemicals import logP
from fluids.constants import R

from thermo_cosmosac import COSMOSAC2002, COSMOSAC2010, COSMOSACDHB, COSMOSACdsp, Database
from thermo_cosmosac.errors import InputError, MissingDataError
from thermo_cosmosac.formats import read_file
from thermo_cosmosac.models.core.mixture import Mixture
from thermo_cosmosac.models.core.terms import Combinatorial, Dispersion, Residual
from thermo_cosmosac.profiles.binning import sigma_grid
from thermo_cosmosac.surface import Surface

read = cache(read_file)


@pytest.fixture
def load(reference):
    def load(cls, names, *state, folder="surfaces", **options):
        suffix = "cosmo" if folder == "surfaces" else "sigma"
        sources = [read(reference / folder / f"{name}.{suffix}") for name in names.split()]
        return cls.from_surfaces(sources, *state, parameters="published", **options)

    return load


def test_every_row_of_ccosmo(reference, load):
    with (reference / "ln_gamma.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert {row["model"] for row in rows} == {"2002", "2010"}
    for row in rows:
        old = row["model"] == "2002"
        cls = COSMOSAC2002 if old else COSMOSACdsp if row["ln_gamma_dsp"] else COSMOSAC2010
        xs, *parts = (np.array(row[key].split(), float) for key in list(row)[3:])
        folder = "sigma1" if old else "sigma3"
        model = load(cls, row["components"], float(row["T_K"]), xs, folder=folder)
        for ours, theirs in zip(model.lngamma_parts().values(), parts, strict=True):
            expected = theirs if len(theirs) else 0.0
            np.testing.assert_allclose(ours, expected, rtol=0, atol=1e-6 if old else 1e-8)


def test_surfaces_and_profiles_can_be_mixed(reference, load):
    paths = [reference / "surfaces" / "acetone.cosmo", str(reference / "sigma3" / "water.sigma")]
    model = COSMOSACdsp.from_files(paths, parameters="published")
    assert model.gammas() == pytest.approx(load(COSMOSACdsp, "acetone water").gammas(), rel=1e-10)
    assert model.formulas == ["C3H6O", None]


def test_empty_bins_change_nothing(load):
    model = load(COSMOSAC2010, "ethanol water")
    ethanol, water = model.profiles
    wide = np.pad(water.areas, [(0, 0), (15, 15)])
    padded = dataclasses.replace(water, sigmas=sigma_grid(0.04), areas=wide)
    assert COSMOSAC2010([ethanol, padded], parameters="published").gammas() == model.gammas()


def test_dhb_against_plain_substitution(load):
    """Chen 2017's equations 6 to 8 and 19, with its Table 2, written out on the full grid."""
    model = load(COSMOSACDHB, "methylamine water acetone", 320.0, [0.2, 0.5, 0.3])
    areas = np.array([profile.areas.ravel() for profile in model.profiles])
    sigmas, bonding = np.tile(sigma_grid(), 2), np.repeat([False, True], 51)
    energies = (6525.69 + 1.4859e8 / 320**2) * (sigmas[:, None] + sigmas) ** 2
    for m in np.flatnonzero(bonding & (sigmas > 0.0049)):
        for n in np.flatnonzero(bonding & (sigmas < -0.0049)):
            energies[m, n] += 31881.95 * (sigmas[m] - 0.0049) * (sigmas[n] + 0.0049)
            energies[n, m] = energies[m, n]

    def ln_gammas(area):
        gammas = np.ones(102)
        matrix = np.exp(-energies * 4184 / (R * 320)) * area / area.sum()
        for _ in range(3000):
            gammas = np.sqrt(gammas / (matrix @ gammas))
        return np.log(gammas)

    mixed = ln_gammas(model.xs @ areas)
    expected = [area @ (mixed - ln_gammas(area)) / 7.25 for area in areas]
    np.testing.assert_allclose(model.lngamma_parts()["residual"], expected, atol=1e-7)
    np.testing.assert_allclose(model.sigma_potential()[1].ravel(), R * 320 * mixed, atol=0.01)


def test_terms_with_other_exponents_and_weights():
    """A volume exponent, and a dispersion term that depends on area and temperature."""
    rs, qs, xs = np.array([1.0, 2.5, 4.0]), np.array([1.2, 2.0, 3.9]), np.array([0.2, 0.5, 0.3])
    A = np.array([[0, 3.0, -1], [3, 0, 2], [-1, 2, 0]])
    mixture = Mixture(
        Combinatorial(rs, qs, z=0.0, exponent=0.7),
        Residual(qs[:, None], {-1: np.ones((1, 1))}),
        Dispersion(qs, {-0.5: A, 0: A / 9}),
    )

    def energy(T, xs):
        flory = xs @ np.log(rs**0.7 * xs.sum() / (xs @ rs**0.7))
        return flory + (T**-0.5 + 1 / 9) * (xs * qs) @ A @ (xs * qs) / (xs @ qs)

    def gradient(T, xs):
        return np.array([energy(T, xs + 1e-20j * e).imag * 1e20 for e in np.eye(3)])

    isotherm = mixture.at(300.0)
    solved = xs, isotherm.segment_gammas(xs)
    np.testing.assert_allclose(isotherm.evaluate(xs.copy()), gradient(300, xs), rtol=1e-10)
    hessian = [(gradient(300, xs + e) - gradient(300, xs - e)) / 2e-6 for e in 1e-6 * np.eye(3)]
    np.testing.assert_allclose(isotherm.hessian(*solved), hessian, rtol=1e-6)
    slopes = (gradient(300.1, xs) - gradient(299.9, xs)) / 0.2
    np.testing.assert_allclose(isotherm.dlngammas_dT(*solved), slopes, rtol=1e-6)
    assert isotherm.slope(*solved) == pytest.approx(xs @ slopes, rel=1e-6)
    bend = energy(301, xs) - 2 * energy(300, xs) + energy(299, xs)
    assert isotherm.curvature(*solved) == pytest.approx(bend, rel=1e-4)


@pytest.mark.parametrize("cls", [COSMOSAC2002, COSMOSAC2010, COSMOSACDHB])
def test_restoring_energies_give_the_residual_term(cls, load, reference):
    model = load(cls, "chloroform acetone methanol", 310.0, [0.4, 0.6, 0.0])
    solvent = load(cls, "chloroform acetone", 310.0, [0.4, 0.6])
    pure = load(cls, "methanol", 310.0).restoring_energy(0)
    expected = pure + R * 310 * model.lngamma_parts()["residual"][2]
    assert model.restoring_energy(2) == pytest.approx(expected, rel=1e-9)
    outsider = read(reference / "surfaces" / "methanol.cosmo")
    assert solvent.restoring_energy(outsider) == pytest.approx(expected, rel=1e-9)


def test_an_ion_lies_beyond_the_usual_grid_and_keeps_its_area(load):
    points = np.random.default_rng(0).normal(size=(50, 3))
    radius = np.sqrt(1 / (4 * np.pi * 0.04))
    points *= radius / np.linalg.norm(points, axis=1, keepdims=True)
    segments = np.zeros(50, int), points, np.full(50, 0.5), np.full(50, -0.02)
    ion = Surface("Li+", ("Li",), np.zeros((1, 3)), np.array([radius]), *segments, 11.7)
    water = load(COSMOSAC2002, "water")
    assert water.restoring_energy(ion) == pytest.approx(
        25 / 7.5 * water.sigma_potential(-0.04)[1][0, 0]
    )
    brine = COSMOSAC2002.from_surfaces([ion, *water.profiles], xs=[0, 1], parameters="published")
    assert brine.restoring_energy(0) == pytest.approx(water.restoring_energy(ion))


def test_log_kow_is_near_the_measured_values():
    names = ["benzene", "ethanol", "chloroform", "acetone", "1-octanol", "water"]
    model = COSMOSAC2010.from_IDs(names, T=350.0, parameters="b3lyp/6-31+G(d,p)")
    errors = np.array(model.log_Kow()[:5]) - [logP(CAS, method="CRC") for CAS in model.CASs[:5]]
    assert np.sqrt(np.mean(errors**2)) < 0.464  # this model's RMS error in Chen 2017, Table 3
    water, octanol = (model.to_T_xs(298.15, [0] * 4 + xs) for xs in ([0, 1], [0.725, 0.275]))
    ratios = 8.37 * np.array(water.gammas()) / (55.5 * np.array(octanol.gammas()))
    nameless = COSMOSAC2010(model.profiles, parameters=model.parameters)
    np.testing.assert_allclose(nameless.log_Kow(water=5, octanol=4), np.log10(ratios), rtol=1e-10)
    with pytest.raises(InputError, match="water and 1-octanol"):
        nameless.log_Kow()


def test_profiles_that_a_model_cannot_use(load):
    with pytest.raises(InputError, match=r"water is unsplit.*COSMO file.*COSMOSAC2002"):
        load(COSMOSAC2010, "water ethanol", folder="sigma1")
    with pytest.raises(InputError, match=r"geometry.*COSMOSAC2010"):
        load(COSMOSACDHB, "water ethanol", folder="sigma3")
    (water,) = load(COSMOSAC2010, "water").profiles
    for change in ({"volume": 0.0}, {"areas": -water.areas}, {"sigmas": water.sigmas / 2}):
        with pytest.raises(InputError, match="profile of water"):
            COSMOSAC2010([dataclasses.replace(water, **change)])


def test_undefined_dispersion_is_refused_or_dropped_on_request(load):
    names = "dimethyl_sulfoxide water hexane"
    with pytest.raises(MissingDataError, match=r"dimethyl.sulfoxide.*elements.*drop_undefined"):
        load(COSMOSACdsp, names)
    model = load(COSMOSACdsp, names, 300.0, [0.0, 0.0, 1.0], drop_undefined=True)
    binary = load(COSMOSACdsp, "water hexane", 300.0, [0.0, 1.0])
    assert model.lngamma_parts()["dispersion"] == [0.0, *binary.lngamma_parts()["dispersion"]]
    oxygen = dataclasses.replace(model.profiles[2], name="oxygen", dispersion_energy=-11.0549)
    with pytest.raises(MissingDataError, match=r"oxygen.*-11"):
        COSMOSACdsp([oxygen, model.profiles[1]])


# Hsieh, Lin and Vrabec 2014, Table 6: T, ln γ∞ of the 2010 model, and its dispersion term.
HSIEH = [
    ("pentane", "heptane", 293.15, -0.032, 0.0000),
    ("pentane", "tetracosane", 298.15, -0.611, 0.0000),
    ("pentane", "benzene", 298.15, 0.793, 0.0009),
    ("pentane", "1,2-dichloroethane", 298.15, 1.189, 0.0098),
    ("1,1-dichloroethane", "1,1,1-trichloroethane", 328.2, 0.076, 0.0004),
    ("pentane", "acetonitrile", 298.15, 3.200, 0.1095),
    ("pentane", "acetone", 298.15, 1.141, 0.3317),
    ("benzene", "triethylamine", 323.5, 0.201, 0.0799),
    ("1-pentene", "ethyl benzoate", 313.2, 0.079, 0.0514),
    ("isoprene", "2-butanone", 293.15, -0.020, 0.2277),
    ("toluene", "ethyl acetate", 298.2, -0.009, 0.2145),
    ("chloroform", "hexane", 301, 0.291, 0.0224),
    ("acetone", "1-butanol", 298, 0.529, 0.0525),
    ("pentane", "ethanol", 298, 1.736, 0.2845),
    ("benzene", "water", 298, 7.370, 0.7955),
    ("pentane", "water", 298.15, 10.951, 0.7429),
    ("1-octadecanol", "water", 298.15, 22.114, 0.5793),
    ("heptane", "acetic acid", 298, 4.081, -0.8758),
]


@pytest.fixture(scope="module")
def delaware(nist):
    return Database.open(nist / "UD")


@pytest.mark.parametrize(("solute", "solvent", "T", "without", "dispersion"), HSIEH)
def test_table_6_of_hsieh_2014(delaware, solute, solvent, T, without, dispersion):
    model = COSMOSACdsp.from_IDs([solute, solvent], T, [0, 1], database=delaware)
    term = model.lngamma_parts()["dispersion"][0]
    assert model.parameters.name == "published"
    assert term == pytest.approx(dispersion, abs=5e-5)
    assert model.lngammas()[0] - term == pytest.approx(without, abs=0.006)


def test_ions_of_table_5_of_chen_2017(delaware):
    water = COSMOSACDHB.from_IDs(["water"], database=delaware)
    radii = np.array([1.39, 1.69, 2.00, 2.15])
    areas = 4 * np.pi * radii**2
    restoring = areas / 7.25 * water.sigma_potential(-1 / areas)[1][1] / 1000
    expected = [-573.3, -498.5, -419.2, -382.2]
    np.testing.assert_allclose(restoring - 1389.35 / (2 * radii), expected, atol=1.0)
