"""What every model promises, to thermo and to its users."""

import copy
import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest
from fluids.constants import R
from hypothesis import given
from hypothesis import strategies as st
from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas
from thermo.activity import GibbsExcess

from thermo_cosmosac import Database
from thermo_cosmosac.errors import ConvergenceError, FileFormatError, InputError
from thermo_cosmosac.models import MODELS, SigmaModel

pytestmark = pytest.mark.filterwarnings("ignore:The parameter set .* was made for")

NAMES = [
    "ethanol",
    "water",
    "hexane",
    "acetone",
    "methanol",
    "heptane",
    "cyclohexane",
    "pentane",
    "1-propanol",
    "octane",
]


@pytest.fixture(params=MODELS.values(), ids=MODELS, scope="module")
def cls(request):
    return request.param


@cache
def build(cls, N):
    xs = np.random.default_rng(N).dirichlet(np.full(N, 5.0))
    return cls.from_IDs(NAMES[:N], T=330.0, xs=xs.tolist(), database=Database.bundled())


def part(model, indices, xs=None):
    components = [model.components[i] for i in indices]
    return type(model)(components, model.T, xs, parameters=model.parameters)


def difference(function, step):
    """A central difference of fourth order."""
    one, two = (np.subtract(function(h), function(-h)) for h in (step, 2 * step))
    return (8 * one - two) / (12 * step)


def by_T(model, name):
    return difference(lambda h: getattr(model.to_T_xs(model.T + h, model.xs), name)(), 0.1)


def by_x(model, name, moles=False, extensive=False):
    """Differences by each x_j or n_j, with j as the last axis."""

    def value(xs):
        total = xs.sum() if moles else 1.0
        found = getattr(model.to_T_xs(model.T, xs / total), name)()
        return np.multiply(found, total if extensive else 1.0)

    columns = [difference(lambda h, e=e: value(model.xs + h * e), 2e-4) for e in np.eye(model.N)]
    return np.transpose(columns)


def expected_properties(m):
    return {
        "GE": R * m.T * np.dot(m.xs, np.log(m.gammas())),
        "HE": m.GE() - m.T * by_T(m, "GE"),
        "SE": -by_T(m, "GE"),
        "CpE": by_T(m, "HE"),
        "gammas": np.exp(by_x(m, "GE", True, True) / (R * m.T)),
        "d2GE_dT2": by_T(m, "dGE_dT"),
        "d2GE_dTdxs": by_x(m, "dGE_dT"),
        "d2GE_dTdns": by_x(m, "dGE_dT", True),
        "d2nGE_dTdns": by_x(m, "dGE_dT", True, True),
        "d2GE_dxixjs": by_x(m, "dGE_dxs"),
        "d2nGE_dninjs": by_x(m, "dnGE_dns", True),
        "dgammas_dT": by_T(m, "gammas"),
        "dgammas_dns": by_x(m, "gammas", True),
        **{f"d{name}_dT": by_T(m, name) for name in ("GE", "HE", "SE")},
        **{f"d{name}_dxs": by_x(m, name) for name in ("GE", "HE", "SE")},
        **{f"d{name}_dns": by_x(m, name, True) for name in ("GE", "HE", "SE")},
        **{f"dn{name}_dns": by_x(m, name, True, True) for name in ("GE", "HE", "SE")},
    }


@pytest.mark.parametrize("container", [list, np.array])
@pytest.mark.parametrize("N", [1, 2, 3, 10])
def test_every_property_agrees_with_finite_differences(cls, N, container):
    model = build(cls, N)
    model = model.to_T_xs(model.T, container(model.xs))
    expected = expected_properties(model)
    assert set(expected) == set(GibbsExcess._point_properties)
    for name, value in expected.items():
        found = getattr(model, name)()
        assert type(found) is (type(model.xs) if np.ndim(value) else float), name
        margin = 1e-6 * np.abs(value).max() + (1e-6 if N == 1 else 0.0)
        np.testing.assert_allclose(found, value, rtol=0, atol=margin, err_msg=name)


def test_derivatives_hold_where_the_fractions_do_not_sum_to_one(cls):
    model = build(cls, 3).to_T_xs(310.0, [0.5, 0.7, 0.2])
    np.testing.assert_allclose(model.dGE_dxs(), by_x(model, "GE"), rtol=1e-7)
    np.testing.assert_allclose(model.d2GE_dxixjs(), by_x(model, "dGE_dxs"), rtol=1e-6)
    np.testing.assert_allclose(model.d2GE_dTdxs(), by_T(model, "dGE_dxs"), rtol=1e-6)


fractions = st.sampled_from([0.0, 1e-300, 1e-30, 1e-8]) | st.floats(1e-3, 1.0)


@given(T=st.floats(250, 500), amounts=st.lists(fractions, min_size=4, max_size=4))
def test_gibbs_duhem_and_gibbs_helmholtz(cls, T, amounts):
    xs = np.array([*amounts, 0.1]) / (sum(amounts) + 0.1)
    model = build(cls, 5).to_T_xs(T, xs)
    np.testing.assert_allclose(xs / model.gammas() @ model.dgammas_dns(), 0, atol=1e-10)
    assert -R * T**2 * xs @ model.dlngammas_dT() == pytest.approx(model.HE(), abs=1e-6)


def test_a_ternary_without_one_component_is_its_binary(cls):
    ternary = build(cls, 3).to_T_xs(330.0, [0.3, 0.0, 0.7])
    binary = part(ternary, [0, 2], [0.3, 0.7])
    np.testing.assert_allclose(ternary.lngammas()[::2], binary.lngammas(), atol=1e-11)
    for name in ("GE", "HE", "CpE"):
        assert getattr(ternary, name)() == pytest.approx(getattr(binary, name)(), rel=1e-10)


def test_infinite_dilution_is_the_limit(cls):
    model = build(cls, 3)
    dilute = model.to_T_xs(model.T, [1.0, 0.0, 0.0])
    np.testing.assert_allclose(
        model.to_T_xs(model.T, [1.0, 1e-14, 1e-300]).lngammas(), dilute.lngammas(), atol=1e-11
    )
    assert dilute.lngammas()[0] == pytest.approx(0, abs=1e-11)
    np.testing.assert_allclose(
        model.gammas_infinite_dilution(), GibbsExcess.gammas_infinite_dilution(model), rtol=1e-10
    )
    assert dilute.gammas_infinite_dilution()[1:] == pytest.approx(dilute.gammas()[1:])


def test_the_parts_add_up(cls):
    model = build(cls, 3)
    parts = model.lngamma_parts()
    assert list(parts) == ["combinatorial", "residual", "dispersion"]
    np.testing.assert_allclose(np.sum(list(parts.values()), axis=0), np.log(model.gammas()))


def test_many_states_at_once_and_all_pairs(cls):
    model, random = build(cls, 4), np.random.default_rng(0)
    Ts, xs = random.choice([350.0, 300.0, 320.5], 12), random.dirichlet(np.ones(4), 12)
    singly = [model.to_T_xs(T, x).lngammas() for T, x in zip(Ts, xs, strict=True)]
    np.testing.assert_allclose(model.lngammas_at(Ts, xs), singly, atol=1e-12)
    assert model.lngammas_at(Ts, xs[0]).shape == model.lngammas_at(300, xs).shape == (12, 4)
    assert model.lngammas_at([], np.empty((0, 4))).shape == (0, 4)
    matrix = model.dilution_matrix(model.T)
    pairs = [[part(model, [i, j], [0, 1]).lngammas()[0] for j in range(4)] for i in range(4)]
    np.testing.assert_allclose(matrix, pairs, atol=1e-10)
    np.testing.assert_array_equal(model.dilution_matrix(model.T, [3, 1], [2]), matrix[[3, 1], 2:3])


def test_results_depend_neither_on_history_nor_on_threads(cls):
    model, random = build(cls, 3), np.random.default_rng(1)
    states = [(random.choice(np.linspace(150, 900, 20)), random.random(3)) for _ in range(400)]
    with ThreadPoolExecutor(4) as pool:
        shared = list(pool.map(lambda state: model.to_T_xs(*state).lngammas(), states))
    alone = [part(model, range(3)).to_T_xs(*state).lngammas() for state in states[::10]]
    np.testing.assert_array_equal(shared[::10], alone)


@pytest.mark.parametrize("T", [1e-300, 0.1, 5.0, 30.0, 5e4, 1e300])
def test_absurd_temperatures_give_a_finite_result_or_our_error(cls, T):
    model = build(cls, 3).to_T_xs(T, [1e-292, 0.4, 0.6])
    try:
        assert np.isfinite(model.gammas()).all()
    except ConvergenceError:
        assert T < 100


@pytest.mark.parametrize("name", [name for name in MODELS if issubclass(MODELS[name], SigmaModel)])
def test_mixtures_of_bundled_compounds_converge(name):
    cls, random = MODELS[name], np.random.default_rng(2)
    entries = list(Database.bundled())
    entries = [entries[i] for i in random.permutation(len(entries))[:60]]
    changes = {"drop_undefined": True} if name == "dsp" else {}
    pool = cls.from_entries([Database.bundled().find("water"), *entries], **changes)
    for trial in range(100):
        model = part(pool, [0 if trial % 2 else 1, *random.choice(pool.N, 2)])
        xs = random.dirichlet(np.ones(3), 5)
        xs[:4, 0] = 0.0, 1e-300, 1e-12, 1e-4
        for T in (100.0, 180.0, 400.0, 1500.0):
            assert np.isfinite(model.lngammas_at(T, xs)).all()


def through_json(thing):
    return type(thing).from_json(json.loads(json.dumps(thing.as_json(), allow_nan=False)))


def through_pickle(thing):
    return pickle.loads(pickle.dumps(thing))


def through_repr(model):
    return eval(repr(model), {type(model).__name__: type(model)})


@pytest.mark.parametrize("container", [list, np.array])
@pytest.mark.parametrize("route", [through_json, through_pickle, through_repr, copy.deepcopy])
def test_a_stored_model_comes_back_equal(cls, route, container):
    model = build(cls, 3).to_T_xs(345.0, container([0.2, 0.5, 0.3]))
    enthalpy = model.HE()
    twin = route(model)
    assert twin == model
    assert hash(twin) == hash(model)
    assert (twin.names, twin.CASs, twin.parameters) == (model.names, model.CASs, model.parameters)
    assert twin.HE() == enthalpy
    assert twin.vectorized == (model.vectorized and route is not through_repr)


def test_models_differ_by_state_components_and_parameters(cls):
    model = build(cls, 2)
    changed = model.parameters.derive(q0=60.0)
    others = [
        model.to_T_xs(331.0, model.xs),
        model.to_T_xs(model.T, model.xs[::-1]),
        part(model, [1, 0], model.xs),
        cls(model.components, model.T, model.xs, parameters=changed, CASs=model.CASs),
    ]
    assert len({model, *others}) == 5
    assert [other.model_hash() == model.model_hash() for other in others] == [1, 1, 0, 0]
    assert model != [model]
    assert through_repr(others[-1]).parameters == changed
    assert [other.model_id for other in MODELS.values()].count(model.model_id) == 1


def test_newer_and_damaged_json_is_refused(cls):
    data = build(cls, 2).as_json()
    data["pyid_0"]["_stored"]["version"] += 1
    with pytest.raises(FileFormatError, match="version 3"):
        cls.from_json(data)
    for key in data["pyid_0"]["_stored"]:
        data = build(cls, 2).as_json()
        del data["pyid_0"]["_stored"][key]
        with pytest.raises(FileFormatError):
            cls.from_json(data)


@pytest.fixture(scope="module")
def packages():
    return ChemicalConstantsPackage.from_IDs(["ethanol", "water"])


def test_inside_a_phase_and_a_flasher(cls, packages):
    constants, correlations = packages
    model = cls.from_constants(constants)
    assert model.CASs == constants.CASs
    shared = {"HeatCapacityGases": correlations.HeatCapacityGases, "zs": [0.5, 0.5]}
    liquid = GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        GibbsExcessModel=model,
        **shared,
    )
    flasher = FlashVL(constants, correlations, gas=IdealGas(**shared), liquid=liquid)
    bubble = flasher.flash(T=350.0, VF=0.0, zs=[0.4, 0.6])
    gammas = model.to_T_xs(350.0, [0.4, 0.6]).gammas()
    raoult = np.dot([0.4, 0.6], np.multiply(gammas, bubble.liquid0.Psats()))
    assert raoult == pytest.approx(bubble.P)
    assert repr(model) in repr(liquid)
    for route in (through_json, through_pickle):
        assert route(liquid) == liquid
        twin = route(flasher)
        assert twin == flasher
        assert twin.flash(T=350.0, VF=0.0, zs=[0.4, 0.6]).H() == pytest.approx(bubble.H(), 1e-12)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ({"xs": [1.0]}, "each of the 2 components"),
        ({"xs": 0.5}, "each of the 2 components"),
        ({"xs": [-0.1, 1.1]}, "negative"),
        ({"xs": [np.nan, 0.5]}, "finite"),
        ({"xs": [40, 60]}, "sum to 100"),
        ({"xs": ["a", "b"]}, "list of mole fractions"),
        ({"T": 0}, "above 0"),
        ({"T": -20.0}, "above 0"),
        ({"T": np.nan}, "above 0"),
        ({"T": "25C"}, "in K"),
        ({"CASs": ["64-17-5"]}, "one entry for each"),
    ],
)
def test_bad_states_at_construction(cls, state, message):
    with pytest.raises(InputError, match=message):
        cls(build(cls, 2).components, **state)


@pytest.mark.parametrize("method", ["gammas", "GE", "HE", "d2GE_dxixjs"])
@pytest.mark.parametrize(
    ("T", "xs"),
    [
        (300, [1]),
        (300, [0.25] * 4),
        (300, [0, 0]),
        (300, [-0.1, 1.1]),
        (300, [np.nan, 1]),
        (-1, [1, 0]),
    ],
)
def test_bad_states_later(cls, T, xs, method):
    with pytest.raises(InputError):
        getattr(build(cls, 2).to_T_xs(T, xs), method)()


def test_other_bad_arguments(cls):
    model = build(cls, 2)
    for call in (
        lambda: cls.from_IDs("ethanol"),
        lambda: cls.from_IDs([]),
        lambda: cls(["ethanol", "water"]),
        lambda: model.lngammas_at([300, 310, 320], [[0.5, 0.5]] * 2),
        lambda: model.lngammas_at(300, [0.2, 0.3, 0.5]),
        lambda: model.lngammas_at([300, np.nan], [0.5, 0.5]),
        lambda: model.dilution_matrix(300, [2]),
        lambda: model.dilution_matrix(300, ["water"]),
    ):
        with pytest.raises(InputError):
            call()
