"""The recommended model: its documented equations, its atom types and well-known mixtures."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from rdkit import Chem
from scipy.spatial.transform import Rotation

from thermo_cosmosac import COSMOSAC, CosmoSacError, CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.equilibrium import azeotropes
from thermo_cosmosac.fitting.activity_curves import activity_curves, coexisting
from thermo_cosmosac.formats import read_file
from thermo_cosmosac.models import DEFAULT_MODEL
from thermo_cosmosac.profiles.atom_types import ACCEPTORS, DONORS, atom_types
from thermo_cosmosac.surface import Origin


def load(name):
    return Database.bundled().find(name).load()


def gap(*names):
    """The mole fractions of the first compound in two liquids at 25 °C, or NaN."""
    return coexisting(next(activity_curves(COSMOSAC.from_IDs(names), [298.15])))


def documented(model):
    """ln γ by the equations of the manual, pair by pair and by plain substitution."""
    p, x, u = model.parameters.values(), np.array(model.xs), 298.15 / model.T
    profiles = model.profiles

    def cooled(t):
        return (1 - t) * u + t * u * u

    def bond(d, sd, a, sa):
        if d not in DONORS or a not in ACCEPTORS or sd > -0.5 or sa < 0:
            return 0.0
        factors = [p.get(f"strength_{d}", 1), p.get(f"strength_{a}", 1), p.get(f"pair_{d}_{a}", 1)]
        t = sum(p.get(f"cooling_{key}", 0) for key in (d, a, f"{d}_{a}"))
        return p["bond"] * np.prod(factors) * (-sd - 0.5) / 1.2 * sa / 1.7 * cooled(t)

    def energy(m, n):
        s = np.array([sigma if kind == "surface" else 0.0 for kind, sigma in (m, n)])
        misfit = p["misfit"] * (s * (1 + p["misfit_growth"] * abs(s))).sum() ** 2 * u
        polar = p["polar"] * np.ptp(np.tanh(abs(s))) ** 2 * cooled(p["cooling_polar"])
        return misfit + polar - bond(*m, *n) - bond(*n, *m)

    rows, bins = np.nonzero(sum(profile.areas for profile in profiles))
    types = [(model.kinds[r], 100 * profiles[0].sigmas[b]) for r, b in zip(rows, bins, strict=True)]
    boltzmann = np.exp([[-energy(m, n) for n in types] for m in types])
    counts = np.array([profile.areas[rows, bins] for profile in profiles]) / p["a_eff"]

    def ln_segments(amounts):
        gammas = np.ones(len(types))
        for _ in range(20_000):
            gammas = np.sqrt(gammas / (boltzmann @ (amounts / amounts.sum() * gammas)))
        return np.log(gammas)

    residual = counts @ ln_segments(x @ counts) - [own @ ln_segments(own) for own in counts]
    water = np.array(model.names) == "water"
    A = np.where(water, p["area_water"], 1) * [profile.area for profile in profiles]
    V = np.where(water, p["volume_water"], 1) * [profile.volume for profile in profiles]
    size, theta = (v / (x @ v) for v in (V ** p["size_exponent"], A))
    first, second = (
        np.diff([sum(p.get(f"{role}_{k}", 0) * v for k, v in c.traits.items()) for c in profiles])
        for role in ("first", "second")
    )
    dispersion = (first**2 + second**2) * A / 100 * (x * theta)[::-1] ** 2
    combinatorial = np.log(size) + 1 - size
    return residual + combinatorial + dispersion * cooled(p["cooling_dispersion"])


@pytest.mark.parametrize(
    "names", [("ethanol", "water"), ("acetone", "chloroform"), ("diethylamine", "methanol")]
)
def test_the_code_follows_the_documented_equations(names):
    model = COSMOSAC.from_IDs(names, T=340.0, xs=[0.3, 0.7], parameters="fit2026")
    np.testing.assert_allclose(model.lngammas(), documented(model), atol=1e-7)


def test_a_model_stored_by_the_first_release_still_opens():
    stored = Path(__file__).parents[2] / "data" / "stored" / "cosmosac-model-v1.json"
    model = COSMOSAC.from_json(json.loads(stored.read_text(encoding="utf-8")))
    fresh = COSMOSAC.from_IDs(["ethanol", "water"], T=350.0, xs=[0.4, 0.6], parameters="fit2026")
    np.testing.assert_allclose(model.lngammas(), documented(fresh), atol=1e-7)


def test_it_is_the_default_and_has_sixty_bounded_parameters():
    parameters = COSMOSAC.from_IDs(["water"]).parameters
    assert DEFAULT_MODEL is COSMOSAC
    assert len(parameters.bounds) == 60
    assert all(
        low <= getattr(parameters, k) <= high for k, (low, high) in parameters.bounds.items()
    )


SMARTS = {
    "H_water": "[#1;$(*[OH2])]",
    "H_alcohol": "[#1;$(*O[CX4])]",
    "H_phenol": "[#1;$(*Oc)]",
    "H_acid": "[#1;$(*OC=O)]",
    "H_amine": "[#1;$(*[NX3;!$(N[#6X3])])]",
    "H_amide": "[#1;$(*[#7][#6X3])]",
    "H_polarised": "[#1;$(*[#6][F,Cl]),$(*C#*)]",
    "O_hydroxyl": "[OH1]",
    "O_ether": "[#8X2H0]",
    "O_carbonyl": "[$(O=C)]",
    "O_nitro": "[$([OX1]~N)]",
    "O_oxide": "[$([OX1]~[S,P])]",
    "N_amine": "[NX3;!$(N[#6X3]);!$(N=O)]",
    "N_imine": "[nX2]",
    "N_nitrile": "[NX1]",
    "C_sp": "[CX2]",
}


@pytest.mark.parametrize(
    "name",
    [
        "water", "lactic acid", "phenol", "ethanolamine", "aniline", "N-methylformamide",
        "chloroform", "1-hexyne", "ethyl acetate", "nitrobenzene", "sulfolane", "triethylamine",
        "pyridine", "acetonitrile", "furfural",
    ],
)  # fmt: skip
def test_atom_types_from_the_geometry_agree_with_smarts(name):
    entry = Database.bundled().find(name)
    graph, types = Chem.AddHs(Chem.MolFromSmiles(entry.smiles)), atom_types(entry.load())
    for kind, smarts in SMARTS.items():
        expected = sorted(atom for (atom,) in graph.GetSubstructMatches(Chem.MolFromSmarts(smarts)))
        assert [atom for atom, found in enumerate(types) if found == kind] == expected, kind


def test_turning_and_renumbering_a_molecule_change_nothing():
    surface = load("ethanolamine")
    turn, last = Rotation.random(random_state=1).apply, len(surface.elements) - 1
    moved = dataclasses.replace(
        surface,
        elements=surface.elements[::-1],
        coordinates=turn(surface.coordinates[::-1].copy()),
        radii=surface.radii[::-1],
        segment_atoms=last - surface.segment_atoms,
        segment_positions=turn(surface.segment_positions),
    )
    model = COSMOSAC.from_surfaces([surface, moved], xs=[0.0, 1.0])
    np.testing.assert_allclose(model.lngammas(), 0.0, atol=1e-9)


def test_every_bundled_compound_is_covered():
    with pytest.warns(CosmoSacWarning, match="Unlike any compound in training"):
        model = COSMOSAC.from_entries(list(Database.bundled()))
    assert np.isfinite(model.dilution_matrix(298.15)).all()


@pytest.mark.parametrize(
    ("names", "x", "boils"),
    [
        (["ethanol", "water"], 0.89, min),
        (["acetone", "chloroform"], 0.35, max),
        (["hexane", "ethanol"], 0.66, min),
    ],
)
def test_well_known_azeotropes(names, x, boils):
    flasher = make_flasher(names)
    [found] = azeotropes(flasher, P=101325.0)
    pure = [curve.solve_property(101325.0) for curve in flasher.correlations.VaporPressures]
    assert found.y == pytest.approx(x, abs=0.08)
    assert boils(found.T, *pure) == found.T


def test_methanol_and_water_have_no_azeotrope():
    assert not azeotropes(make_flasher(["methanol", "water"]), P=101325.0)


def test_well_known_gaps_and_miscible_pairs():
    assert not np.isnan([gap("1-butanol", "water"), gap("methanol", "cyclohexane")]).any()
    assert np.isnan([gap(name, "water") for name in ("ethanol", "acetone", "1-propanol")]).all()
    assert np.isnan(gap("ethanol", "hexane")).all()


@pytest.mark.parametrize("name", ["propyl acetate", "butyl acetate", "2-hexanone"])
def test_wet_esters_and_ketones_hold_little_water(name):
    assert 0.75 < gap(name, "water")[0] < 0.95  # Measured: 0.85 to 0.90.


@pytest.mark.parametrize("alkane", ["pentane", "hexane", "heptane", "octane", "decane"])
def test_water_in_alkanes_within_a_factor_of_three(alkane):
    # At 25 °C these alkanes all dissolve 5e-4 to 6e-4 of water.
    assert 6e-4 / 3 < gap("water", alkane)[1] < 5e-4 * 3


def test_refusals_and_doubts_name_the_fix(reference):
    water = load("water")
    with pytest.raises(CosmoSacError, match=r"geometry.*--model 2010"):
        COSMOSAC.from_surfaces([read_file(reference / "sigma3" / "water.sigma")])
    with pytest.raises(CosmoSacError, match=r"no values for Se.*COSMOSAC2010"):
        COSMOSAC.from_surfaces([dataclasses.replace(water, elements=("Se", "H", "H"))])
    with pytest.raises(CosmoSacError, match="made with other parameters"):
        COSMOSAC([COSMOSAC.profile(water)], parameters=COSMOSAC.parameter_sets[0].derive(donors=1))
    with pytest.warns(CosmoSacWarning, match="cosmosac compute"):
        COSMOSAC.from_surfaces([dataclasses.replace(water, origin=Origin("ORCA", "bp86"))])
