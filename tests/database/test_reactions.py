import pytest

from thermo_cosmosac import CosmoSacWarning
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database.catalogue import identify
from thermo_cosmosac.database.reactions import reactions, warn_of_reactions


def found(IDs):
    return reactions([identify(ID) for ID in IDs.split(" + ")])


@pytest.mark.parametrize(
    ("IDs", "outcome"),
    [
        ("water + formaldehyde", "formaldehyde adds water"),
        ("formaldehyde + methanol", "hemiacetals"),
        ("HCl + water", "dissociates"),
        ("water + sulfuric acid", "dissociates"),
        ("water + nitric acid", "dissociates"),
        ("water + methanesulfonic acid", "dissociates"),
        ("CO2 + MEA", "carbamate"),
        ("CO2 + ammonia", "carbamate"),
        ("CO2 + MDEA + water", "bicarbonate"),
        ("H2S + MDEA", "salt"),
        ("acetic acid + triethylamine", "salt"),
        ("HCl + pyridine", "salt"),
        ("acetic anhydride + water", "decomposed"),
        ("CC(=O)Cl + ethanol", "reacts"),
        ("CN=C=O + water", "decomposed"),
        ("C[Si](C)(C)Cl + water", "decomposed"),
        ("chlorine + water", "ions"),
        ("butanal + CCCCN", "condense"),
        ("ethylene oxide + MEA", "opened"),
    ],
)
def test_a_pair_that_reacts_is_named(IDs, outcome):
    [text] = found(IDs)
    assert outcome in text


def test_the_usual_solvents_and_gases_do_not_react():
    assert not found(
        "water + ethanol + acetone + DMF + NMP + acetonitrile + pyridine + acetic acid + CO2 + H2S"
        " + THF + DMSO + chloroform + methyl formate + DMC + furfural + phenol + [bmim][BF4]"
    )
    assert not found("CO2 + triethylamine + hexane")
    assert not found("MEA + ammonia + water + ethyl acetate + toluene + formamide")


def test_one_warning_names_every_pair_and_a_CAS_number_is_enough():
    compounds = [Compound("a", "7732-18-5"), Compound("b", "50-00-0"), identify("HCl")]
    with pytest.warns(CosmoSacWarning, match="b adds a.*hydrogen chloride dissociates") as told:
        warn_of_reactions([*compounds, Compound("unknown")])
    assert len(told) == 1
