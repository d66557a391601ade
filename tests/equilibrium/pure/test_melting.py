"""Melting data: where they come from, and the estimate from a melting point alone."""

import numpy as np
import pytest
from rdkit import Chem

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import catalogue
from thermo_cosmosac.equilibrium.pure import fusion_entropy, melting
from thermo_cosmosac.equilibrium.pure.melting import (
    Melting,
    estimated_melting,
    melting_data,
    melting_of,
)
from thermo_cosmosac.errors import InputError, MissingDataError


def test_shipped_values_come_first_and_then_those_of_chemicals():
    ibuprofen = melting_of(Compound("mine", inchikey="HEFNNWSXXWATRW-UHFFFAOYSA-N"))
    assert (ibuprofen.Tm, ibuprofen.Hfus) == pytest.approx((349.0, 25500.0), rel=0.05)
    assert (ibuprofen.Hfus_source, ibuprofen.is_estimated) == ("COSMOPharm", False)
    assert melting_data("15687-27-1") == ibuprofen
    benzene = melting_data("71-43-2")
    assert (benzene.Tm, benzene.Hfus) == pytest.approx((278.7, 9870.0), rel=1e-3)
    assert benzene.Hfus_source == "chemicals CRC"


def test_an_enantiomer_does_not_get_the_data_of_its_racemate():
    with pytest.raises(MissingDataError, match="No melting point or enthalpy"):
        melting_of(Compound("dexibuprofen", inchikey="HEFNNWSXXWATRW-JTQLQIEISA-N"))


def test_an_estimate_says_so_and_is_made_only_where_it_is_allowed():
    aspirin = catalogue.identify("aspirin")
    estimate = melting_of(aspirin)
    assert estimate.is_estimated and estimate.Tm == pytest.approx(408.0, abs=2.0)
    assert estimate.Hfus == pytest.approx(29800.0, rel=0.25)
    given = melting_of(aspirin, Hfus=29800.0)
    assert (given.Hfus, given.Hfus_source, given.Tm) == (29800.0, "given", estimate.Tm)
    with pytest.raises(MissingDataError, match="No enthalpy of fusion"):
        melting_data(aspirin.CAS)  # chemicals has only Joback's
    for smiles in ("C[N+](C)(C)C.[Cl-]", "O=[Ca]", "ClP(Cl)Cl"):
        with pytest.raises(MissingDataError, match="No enthalpy of fusion"):
            melting_of(Compound("mine", smiles=smiles), Tm=400.0)


def test_bad_values_are_refused():
    with pytest.raises(InputError, match="positive"):
        Melting(-20.0, 1e4)
    with pytest.raises(InputError, match="Tm must be"):
        estimated_melting(Compound("mine"), float("nan"))


def test_only_values_that_may_be_passed_on_are_shipped():
    rows = melting._shipped().values()
    sources = {row[f"{q}_source"].partition(":")[0] for row in rows for q in ("Tm", "Hfus")}
    assert sources == {"", "ThermoML", "Jain", "OCHEM", "COSMOPharm", "Bao2024", "Bradley"}


def test_the_graph_of_a_smiles_is_that_of_rdkit():
    for compound in catalogue.bundled_list()[::7]:
        graph = Chem.MolFromSmiles(compound.smiles)
        if "." in compound.smiles or any(atom.GetSymbol() == "H" for atom in graph.GetAtoms()):
            continue
        [smiles] = Chem.MolToRandomSmilesVect(graph, 1, randomSeed=1)
        ours = [(len(atom.bonds), atom.in_ring) for atom in fusion_entropy._atoms(smiles)]
        theirs = [(a.GetDegree(), a.IsInRing()) for a in Chem.MolFromSmiles(smiles).GetAtoms()]
        assert ours == theirs, smiles


def test_the_estimate_beats_waldens_rule():
    names = ["naphthalene", "benzoic acid", "paracetamol", "stearic acid", "urea", "phenol"]
    compounds = [catalogue.identify(name) for name in names]
    measured = np.array([each.Hfus / each.Tm for each in map(melting_of, compounds)])
    estimated = np.array([fusion_entropy.entropy_of_fusion(each.smiles) for each in compounds])
    errors = np.abs(np.log(estimated / measured))
    assert errors.mean() < 0.5 * np.abs(np.log(56.5 / measured)).mean()
