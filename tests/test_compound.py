import pytest
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from thermo_cosmosac import COSMOSAC2010, FSAC, Database, make_flasher
from thermo_cosmosac.compound import Compound


@pytest.mark.parametrize(
    ("smiles", "formula", "charge", "salt"),
    [
        ("CCO", None, 0, False),
        ("C[N+](=O)[O-]", None, 0, False),
        ("[O-][Cl+3]([O-])([O-])[O-]", None, -1, False),
        ("C[N+](C)(C)CCO.[Cl-]", None, 0, True),
        ("CCO.O", None, 0, False),
        (None, "O4S-2", -2, False),
        (None, "C5H14NO+", 1, False),
    ],
)
def test_charges_and_salts(smiles, formula, charge, salt):
    compound = Compound("any", smiles=smiles, formula=formula)
    assert (compound.charge, compound.is_salt) == (charge, salt)


@pytest.mark.parametrize("cls", [COSMOSAC2010, FSAC])
def test_a_model_hands_on_the_identity_that_the_database_found(cls):
    IDs = ["EtOH", "n-hexane"]
    assert cls.from_IDs(IDs).compounds == [Database.bundled().find(ID).compound for ID in IDs]


def test_a_model_of_thermo_gets_our_names():
    unifac = UNIFAC.from_subgroups(
        300.0, [0.5, 0.5], [{27: 1, 78: 2}, {16: 1}], DOUFSG, DOUFIP2016, version=1
    )
    assert make_flasher(["THF", "water"], model=unifac).constants.CASs == ["109-99-9", "7732-18-5"]
