import dataclasses
import json
import warnings
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermo_cosmosac import COSMOSAC2002, COSMOSAC2010, COSMOSACdsp, CosmoSacWarning
from thermo_cosmosac.errors import CosmoSacError, FileFormatError, InputError
from thermo_cosmosac.formats import read_file
from thermo_cosmosac.models import MODELS, ActivityModel
from thermo_cosmosac.models.core.parameters import find_parameters
from thermo_cosmosac.surface import BUNDLED_ORIGIN, Origin

STORED = Path(__file__).parents[2] / "data" / "stored"
PUBLISHED = find_parameters(COSMOSAC2010.parameter_sets, "published")
DMOL3, PM6 = Origin("DMol3"), Origin("Gaussian", "pm6")


@pytest.fixture(scope="module")
def water(reference):
    return read_file(reference / "surfaces" / "water.cosmo")


def chosen(cls, sources, parameters=None):
    """The name of the set that a model takes, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        model = cls.from_surfaces(sources, parameters=parameters)
    assert all(w.category is CosmoSacWarning and w.filename == __file__ for w in caught)
    return model.parameters.name, [str(w.message) for w in caught]


def of(source, *origins):
    return [dataclasses.replace(source, origin=origin) for origin in origins]


def test_the_19_sets_of_chen_2016(water):
    for cls, count in ((COSMOSAC2002, 11), (COSMOSAC2010, 8)):
        sets = [each for each in cls.parameter_sets if each.name.startswith("chen2016:")]
        assert len({each.name for each in sets}) == count
        for each in sets:
            model = cls.from_surfaces(of(water, each.origins[0]), parameters=each.name)
            assert model.profiles[0].averaging.radius ** 2 * 3.14159265 == pytest.approx(each.a_eff)
            assert "10.1021/acs.iecr.6b02345" in each.citation
    # Equation 7 gives Bell's α′/2 when f_pol is Bell's 0.64 and not Chen's 0.6916.
    original = find_parameters(COSMOSAC2002.parameter_sets, "VWN-BP/DNP-original")
    assert original.c_ES * 0.64 / 0.6916 == pytest.approx(16466.72 / 2, rel=1e-4)


def test_chens_sets_are_those_printed_in_the_paper(shared):
    text = (shared / "papers" / "chen-2016-quantum-methods.txt").read_text(encoding="utf-8")
    for each in COSMOSAC2010.parameter_sets:
        if each.name.startswith("chen2016:"):
            row = f"\t{each.a_eff:.4f}\t{each.A_ES:.2f}\t{each.B_ES:.4E}\t{each.c_OH_OH:.2f}"
            assert f"{row}\t{each.c_OT_OT:.2f}\t{each.c_OH_OT:.2f}" in text
    for each in COSMOSAC2002.parameter_sets:
        if each.name.startswith("chen2016:"):
            f_pol = each.c_ES * 2 * 2.395e-4 / (0.3 * each.a_eff**1.5)
            assert f"\t{f_pol:.4f}\t{each.a_eff:.4f}\t{each.c_hb:.0f}" in text


def test_named_sets_keep_their_values():
    frozen = json.loads((STORED / "named_sets.json").read_text(encoding="utf-8"))
    assert frozen.keys() == MODELS.keys() - {"fsac"}
    for model, sets in frozen.items():
        assert sets.keys() == {each.name for each in MODELS[model].parameter_sets}
        for name, values in sets.items():
            now = find_parameters(MODELS[model].parameter_sets, name).values()
            assert {key: now[key] for key in values} == pytest.approx(values, rel=1e-14)


@pytest.mark.parametrize("cls", [COSMOSAC2002, COSMOSAC2010, COSMOSACdsp])
def test_the_origin_picks_the_set(cls, water):
    assert chosen(cls, of(water, DMOL3, DMOL3)) == ("published", [])
    assert chosen(cls, of(water, PM6)) == ("chen2016:PM6", [])
    name, doubts = chosen(cls, of(water, BUNDLED_ORIGIN))
    assert BUNDLED_ORIGIN in find_parameters(cls.parameter_sets, name).origins
    assert not doubts


@pytest.mark.parametrize(
    ("origins", "parameters", "name", "advice"),
    [
        ([PM6, PM6], "VWN-BP/DNP", "chen2016:VWN-BP/DNP", "Use parameters='chen2016:PM6'"),
        ([PM6, DMOL3, BUNDLED_ORIGIN], None, "chen2016:PM6", "mixed origin"),
        ([Origin("Turbomole", "bp86/TZVP")] * 2, None, "published", "parameters='published'"),
        ([Origin("MOPAC", "pm6")], None, "published", "No set of this model"),
        ([Origin("Gaussian")], None, "published", "do not record their quantum method"),
    ],
)
def test_one_warning_says_what_to_use(water, origins, parameters, name, advice):
    found, (doubt,) = chosen(COSMOSAC2010, of(water, *origins), parameters)
    assert found == name
    assert advice in doubt


def test_no_warning_where_the_user_has_decided_or_nothing_is_known(water, reference):
    assert chosen(COSMOSAC2010, of(water, PM6, BUNDLED_ORIGIN), "published") == ("published", [])
    assert chosen(COSMOSAC2010, of(water, Origin("Gaussian")), "PM6") == ("chen2016:PM6", [])
    assert chosen(COSMOSAC2010, [read_file(reference / "sigma3" / "water.sigma")]) == (
        "published",
        [],
    )


def test_a_ready_profile_keeps_to_its_averaging(water, reference):
    split = read_file(reference / "sigma3" / "water.sigma")
    assert "Give the COSMO file" in chosen(COSMOSAC2010, [split], "PM6")[1][0]
    assert "Give the COSMO file" in chosen(COSMOSAC2002, [split])[1][0]
    made = COSMOSAC2010.profile(*of(water, DMOL3), "VWN-BP/DNP")
    assert chosen(COSMOSAC2010, [made]) == ("chen2016:VWN-BP/DNP", [])


@pytest.mark.parametrize("cls", MODELS.values())
def test_every_set_survives_a_file(cls, tmp_path):
    for each in cls.parameter_sets:
        each.save(tmp_path / "sät.json")
        assert find_parameters(cls.parameter_sets, tmp_path / "sät.json") == each


def test_a_derived_set_changes_the_result_and_leaves_its_source(reference):
    paths = [reference / "sigma3" / f"{name}.sigma" for name in ("water", "hexane")]
    weaker = PUBLISHED.derive("weaker", c_OH_OH=2000)
    assert weaker.values() == PUBLISHED.values() | {"c_OH_OH": 2000.0}
    assert PUBLISHED.derive(z=8).derive(z=6).name == "published (changed)"
    gammas = COSMOSAC2010.from_files(paths, parameters=weaker).gammas()
    assert gammas[0] < COSMOSAC2010.from_files(paths).gammas()[0]
    assert gammas == COSMOSAC2010.from_files(paths, c_OH_OH=2000).gammas()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: PUBLISHED.derive(c_hb=1.0), "no parameter 'c_hb'.*c_OH_OH"),
        (lambda: PUBLISHED.derive(a_eff=0), "above 0"),
        (lambda: PUBLISHED.derive(A_ES=float("nan")), "must be a number"),
        (lambda: PUBLISHED.derive(A_ES="6525"), "must be a number"),
        (lambda: find_parameters(COSMOSAC2010.parameter_sets, "pm7"), "chen2016:PM6"),
        (lambda: find_parameters(COSMOSAC2010.parameter_sets, ""), "neither a file"),
        (lambda: find_parameters(COSMOSAC2002.parameter_sets, PUBLISHED), "for the 2010 model"),
    ],
)
def test_bad_choices(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 3}, "Upgrade"),
        ({"form": "dhb"}, "for the dhb model"),
        ({"values": {"a_eff": 7}}, "A_ES"),
        ({"values": PUBLISHED.values() | {"typo": 1}}, "typo"),
    ],
)
def test_bad_files_are_named(tmp_path, change, message):
    path = tmp_path / "mine.json"
    path.write_text(json.dumps(PUBLISHED.to_dict() | change))
    with pytest.raises(FileFormatError, match=rf"mine\.json.*{message}"):
        type(PUBLISHED).load(path)


JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=3)
    ),
    max_leaves=4,
)


@pytest.mark.parametrize("key", PUBLISHED.to_dict())
@given(junk=JUNK)
def test_a_damaged_set_gives_our_error_or_the_same_values(key, junk):
    try:
        values = type(PUBLISHED).from_dict(PUBLISHED.to_dict() | {key: junk}).values()
    except CosmoSacError:
        return
    assert values == PUBLISHED.values()


def test_files_of_the_first_release_still_open():
    assert type(PUBLISHED).load(STORED / "parameters_v1.json").c_OH_OH == 3800.0
    model = ActivityModel.from_json(json.loads((STORED / "model_v1.json").read_text()))
    assert type(model) is COSMOSACdsp
    # The sum of cCOSMO's three terms for this state.
    assert model.lngammas() == pytest.approx([0.1807350769, 0.0041616340], abs=1e-8)
