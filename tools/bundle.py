"""Move compounds from ``to_bundle.csv`` into the bundled set: compute, check, admit.

    python tools/bundle.py --jobs 8    # the whole list, in order; run it again to resume
    python tools/bundle.py --check     # every check on every bundled entry

A compound that fails to compute, or fails a check, is reported and stays on the list.
"""

import argparse
import csv
import io
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from chemicals.identifiers import get_pubchem_db
from rdkit import Chem

from thermo_cosmosac._support import write_atomically
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Database, Entry, compute, encoding, names
from thermo_cosmosac.database.entry import BUNDLED_FOLDER
from thermo_cosmosac.database.stereo import equivalent_keys, smiles_of_geometry
from thermo_cosmosac.database.store import Store, file_name
from thermo_cosmosac.quantum import Molecule
from thermo_cosmosac.quantum.recipe import RECIPE
from thermo_cosmosac.surface import BUNDLED_ORIGIN, Surface

BUNDLED_LIST = BUNDLED_FOLDER.with_suffix(".csv")
WAITING_LIST = Path(__file__).with_name("to_bundle.csv")
MOLECULES_A_ROUND = 200

# Abraham and McGowan's atomic volumes in cm³/mol, from which each bond takes 6.56. They
# do not hold for atoms and diatomics, and fluorine's 10.48 is raised to suit its wide sphere.
MCGOWAN = {
    "H": 8.71, "B": 18.32, "C": 16.35, "N": 14.39, "O": 12.43, "F": 13.0, "Si": 26.83,
    "P": 24.87, "S": 22.91, "Cl": 20.95, "Br": 26.21, "I": 34.53, "Xe": 32.90,
}  # fmt: skip

ISOMERIC_FORMS = {
    "glucose", "fructose", "xylose", "dipropylene glycol", "dipropylene glycol monomethyl ether",
}  # fmt: skip
"""Substances that are a mixture of forms. We bundle the crystal's ring or one of the product's
isomers, and `chemicals` has another, so only the formulas can be compared."""


def surface_faults(entry: Entry, surface: Surface) -> list[str]:
    """The failed checks among those that need no structure: convergence, charge, area, volume."""
    # The divergence theorem gives the volume that the stored segments enclose.
    offsets = surface.segment_positions - surface.coordinates[surface.segment_atoms]
    normals = offsets / surface.radii[surface.segment_atoms, None]
    reach = ((surface.segment_positions - surface.coordinates.mean(axis=0)) * normals).sum(axis=1)
    checks = {
        "converged": entry.record["converged"] is True,
        "record": entry.record.get("recipe") == RECIPE and "pyscf" in entry.record["versions"],
        "origin": surface.origin == BUNDLED_ORIGIN,
        "charge": abs(surface.segment_charges.sum() + entry.charge) < 1e-4,
        "outlying charge": 0.0 < entry.record.get("outlying_charge", 0.0) < 0.1,
        "roundness": 0.99 < surface.area / (36 * np.pi * surface.volume**2) ** (1 / 3) < 2.2,
        "enclosed volume": 0.93 < surface.segment_areas @ reach / 3 / surface.volume < 1.07,
    }
    return [check for check, passed in checks.items() if not passed]


def structure_faults(entry: Entry, surface: Surface) -> list[str]:
    """The failed checks of the identifiers and the geometry against the SMILES."""
    molecule = Molecule.from_smiles(entry.smiles)
    graph = molecule.graph()
    bonds = tuple(tuple(sorted(n.GetIdx() for n in a.GetNeighbors())) for a in graph.GetAtoms())
    shaped = Chem.MolToInchiKey(
        Chem.MolFromSmiles(smiles_of_geometry(molecule, surface.coordinates))
    )
    additive = sum(MCGOWAN.get(e, np.nan) for e in surface.elements) - 6.56 * graph.GetNumBonds()
    checks = {
        "identifiers": (molecule.inchikey, molecule.formula, molecule.charge)
        == (entry.inchikey, entry.formula, entry.charge),
        "equivalents": {entry.inchikey, *entry.equivalents} == equivalent_keys(entry.smiles)[0],
        "elements": surface.elements == tuple(atom.GetSymbol() for atom in graph.GetAtoms()),
        "bonds": surface.neighbours == bonds,
        "stereochemistry": entry.stands_for(shaped)
        or (entry.isomer and not names.has_stereo(entry.inchikey)),
        "additive volume": len(bonds) <= 2 or 0.75 < surface.volume * 0.6022 / additive < 1.25,
    }
    return [check for check, passed in checks.items() if not passed]


def label_faults(compound: Compound) -> list[str]:
    """Which of a name and a CAS number mean another structure in `chemicals`."""
    known = get_pubchem_db()
    records = {
        "CAS number": compound.CAS and known.search_CAS(compound.CAS),
        "name": known.search_name(compound.name.lower()),
    }
    if compound.name in ISOMERIC_FORMS:
        formula = Molecule.from_smiles(compound.smiles).formula
        records["name"] = records["name"].formula != formula and records["name"]
    return ["check digit"] * bool(compound.CAS and not names.is_CAS(compound.CAS)) + [
        label
        for label, record in records.items()
        if record and record.InChI_key and record.InChI_key[:14] != compound.inchikey[:14]
    ]


def faults(entry: Entry) -> list[str]:
    """Every check that an entry fails."""
    surface = entry.load()
    return [
        *surface_faults(entry, surface),
        *structure_faults(entry, surface),
        *label_faults(entry.compound),
    ]


def read_list(path: Path) -> list[Compound]:
    with path.open(encoding="utf-8", newline="") as stream:
        return [
            Compound(row["name"], row["CAS"] or None, row["SMILES"], row["InChIKey"])
            for row in csv.DictReader(stream)
        ]


def write_list(path: Path, compounds: list[Compound]) -> None:
    text = io.StringIO()
    rows = [(c.name, c.CAS, c.smiles, c.inchikey) for c in compounds]
    csv.writer(text, lineterminator="\n").writerows([("name", "CAS", "SMILES", "InChIKey"), *rows])
    write_atomically(path, text.getvalue().encode())


def admit(work: Store) -> dict[Compound, list[str]]:
    """Bundle the waiting compounds that a store holds. Return those that fail, with their faults.

    The files come first and the waiting list last, so a run that was killed loses nothing.
    """
    listed, waiting, rejected = read_list(BUNDLED_LIST), [], {}
    taken = {label for each in listed for label in _labels(each)}
    for compound in read_list(WAITING_LIST):
        if {compound.inchikey, names.fold(compound.name)} <= taken:
            continue
        if (computed := work.get(compound.inchikey)) is None:
            waiting.append(compound)
            continue
        entry = replace(computed, name=compound.name, CAS=compound.CAS)
        labels = {*_labels(entry.compound), *entry.equivalents}
        if found := faults(entry) + ["duplicate"] * bool(labels & taken):
            rejected[compound] = found
            waiting.append(compound)
            continue
        header, packed = encoding.split(Path(entry.source).read_bytes(), entry.source)
        content = encoding.join(header | {"name": entry.name, "CAS": entry.CAS}, packed)
        molecule = Molecule.from_smiles(entry.smiles, entry.name, entry.CAS)
        write_atomically(BUNDLED_FOLDER / file_name(molecule), content)
        listed.append(entry.compound)
        taken |= labels
    write_list(BUNDLED_LIST, listed)
    write_list(WAITING_LIST, waiting)
    print(f"{len(listed)} bundled, {len(waiting)} waiting", flush=True)
    return rejected


def _labels(compound: Compound) -> set[str]:
    return set(filter(None, [compound.inchikey, compound.CAS, names.fold(compound.name)]))


def bundle(work: Store, count: int | None, jobs: int) -> dict[Compound, list[str]]:
    """Compute and admit the first `count` waiting compounds. Return the failures."""
    failures = admit(work)
    todo = [each for each in read_list(WAITING_LIST) if each not in failures][:count]
    for start in range(0, len(todo), MOLECULES_A_ROUND):
        compounds = todo[start : start + MOLECULES_A_ROUND]
        molecules = [Molecule.from_smiles(c.smiles, c.name, c.CAS) for c in compounds]
        outcomes = compute(molecules, work.folder, jobs=jobs)
        failures |= {c: [o.reason] for c, o in zip(compounds, outcomes, strict=True) if o.reason}
        failures |= admit(work)
    return failures


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--jobs", type=int, default=1, help="molecules at once")
    parser.add_argument("--count", type=int, help="compute at most this many; 0 only admits")
    parser.add_argument("--store", default="dist/surfaces", help="where to compute into")
    parser.add_argument("--check", action="store_true", help="check the bundled set instead")
    args = parser.parse_args()
    if args.check:
        failures = {e.compound: found for e in Database.bundled() if (found := faults(e))}
    else:
        failures = bundle(Store(args.store), args.count, args.jobs)
    for compound, reasons in failures.items():
        print(f"failed: {compound.name} ({compound.smiles}): {', '.join(reasons)}")
    return int(bool(failures))


if __name__ == "__main__":
    sys.exit(main())
