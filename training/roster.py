"""The compounds of the measurements, each with its physics and its descriptors."""

import csv
import warnings
from functools import cache
from pathlib import Path

import numpy as np
from rdkit import Chem, rdBase

from thermo_cosmosac import COSMOSAC, CosmoSacWarning, Database
from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import Entry
from thermo_cosmosac.profiles.descriptors import Descriptors, size_features
from thermo_cosmosac.surface import Salt, Surface

PHYSICS = "fit2026"


class Roster:
    """Numbers the compounds as they are asked for. A key is an InChIKey; a salt's is its ions'.

    Attributes
    ----------
    keys : list of tuple of str
    compounds : list of Compound
    """

    def __init__(self, data: Path, database: Database) -> None:
        self.keys: list[tuple[str, ...]] = []
        self.compounds: list[Compound] = []
        self._numbers: dict[tuple[str, ...], int] = {}
        self._profiles: list[object] = []
        self._listed = {
            row["inchikey"]: row
            for file in sorted(data.glob("*/compounds.csv"))
            for row in csv.DictReader(file.read_text(encoding="utf-8").splitlines())
        }
        entries = list(database)
        # A key with other stereochemistry is measured on much the same liquid.
        self._entries = {_loose(e.inchikey): e for e in reversed(entries) if e.inchikey}
        self._entries |= {key: e for e in entries for key in (*e.equivalents, e.inchikey) if key}
        self._by_CAS = {entry.CAS: entry.inchikey for entry in entries}
        self._surface = cache(lambda key: self._entries[key].load())
        self.descriptors = cache(lambda key: Descriptors.of(self._surface(key)))

    def number(self, *keys: str) -> int | None:
        """That of a molecule, or of the salt of some ions; None if a surface is missing."""
        entries = [self._entries.get(key) or self._entries.get(_loose(key)) for key in keys]
        found = tuple(entry.inchikey for entry in entries if entry and entry.inchikey)
        if len(found) < len(keys) or sum(entry.charge for entry in entries if entry):
            return None
        if found not in self._numbers:
            surfaces: list[Surface] = list(map(self._surface, found))
            source = surfaces[0] if len(found) == 1 else Salt("salt", tuple(surfaces))
            self._numbers[found] = len(self.keys)
            self.keys.append(found)
            self.compounds.append(self._identity([self._entries[key] for key in found], keys[0]))
            self._profiles.append(COSMOSAC.profile(source, PHYSICS))
        return self._numbers[found]

    def by_CAS(self, CAS: str) -> str:
        """The key of a compound with a surface, or an empty text."""
        return self._by_CAS.get(CAS) or ""

    def physics(self, numbers: tuple[int, ...]) -> COSMOSAC:
        """The model that the network adds to."""
        with warnings.catch_warnings(action="ignore", category=CosmoSacWarning):
            return COSMOSAC([self._profiles[number] for number in numbers], parameters=PHYSICS)

    def matches(self, number: int, smarts: str) -> bool:
        """Whether a compound has a group."""
        with rdBase.BlockLogs():
            graph = Chem.MolFromSmiles(self.compounds[number].smiles)
        return bool(graph.HasSubstructMatch(Chem.MolFromSmarts(smarts)))

    def arrays(self) -> dict[str, Floats]:
        """The network's input for all compounds. Molecules and ions are its parts."""
        parts = list(dict.fromkeys(key for keys in self.keys for key in keys))
        described, place = (
            list(map(self.descriptors, parts)),
            {key: n for n, key in enumerate(parts)},
        )
        members = [(n, place[key]) for n, keys in enumerate(self.keys) for key in keys]
        owners, held = np.array(members).T

        def total(values: list[float]) -> Floats:
            return np.bincount(owners, np.array(values)[held])

        areas, volumes = total([d.area for d in described]), total([d.volume for d in described])
        wholes = np.zeros((len(self.keys), len(described[0].whole)))
        np.add.at(wholes, owners, np.array([d.area * d.whole for d in described])[held])
        return {
            "atoms": np.concatenate([d.atoms for d in described]),
            "atom_weights": np.concatenate([d.weights for d in described]),
            "atom_parts": np.repeat(np.arange(len(parts)), [len(d.weights) for d in described]),
            "parts": held,
            "part_owners": owners,
            "total_weights": total([d.weights.sum() for d in described]),
            "wholes": np.hstack(
                [wholes / areas[:, None], list(map(size_features, areas, volumes))]
            ),
            "areas": areas,
        }

    def _identity(self, entries: list[Entry], key: str) -> Compound:
        if len(entries) > 1:
            smiles = ".".join(str(entry.smiles) for entry in entries)
            return Compound(smiles, smiles=smiles)
        [entry], row = entries, self._listed.get(key, {})
        CAS = entry.CAS or row.get("cas") or None
        return Compound(
            row.get("name") or entry.name, CAS, entry.smiles, entry.inchikey, entry.formula
        )


@cache
def key_of(smiles: str) -> str:
    """The InChIKey of a structure."""
    return str(Chem.MolToInchiKey(Chem.MolFromSmiles(smiles)))


def _loose(key: str) -> str:
    return key[:14] + key[-1:]
