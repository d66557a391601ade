"""The entropy of fusion of an organic solid, estimated from its SMILES.

    ΔS_fus = c_0 + Σ_k c_k n_k

n_k counts the heavy atoms of one kind: a chain gains much entropy on melting, and a rigid ring
little. ``training/melting.py`` fits the c_k.
"""

import json
import re
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

COEFFICIENTS = Path(__file__).with_suffix(".json")

_TOKEN = re.compile(r"\[[^]]*\]|Br|Cl|[BCNOPSFIbcnops]|%[0-9]{2}|[0-9()=#.]")
_BRACKET = re.compile(r"\[[0-9]*([A-Z][a-z]?|[a-z]{1,2})")
_KINDS = ("chain", "branch", "end", "saturated ring", "flat ring", "OH or NH")
_VALENCES = {"N": 3, "O": 2}
_NONMETALS = {"H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "Se", "Br", "I"}
WALDEN = 56.5  # J/(mol K)


def entropy_of_fusion(smiles: str | None) -> float:
    """In J/(mol K). Without a structure it is Walden's constant."""
    if not smiles:
        return WALDEN
    return sum(_coefficients()[kind] * n for kind, n in features(smiles).items())


def is_organic(smiles: str) -> bool:
    """Whether a structure is one molecule of carbon and non-metals, as those of the fit were."""
    elements = {atom.symbol.capitalize() for atom in _atoms(smiles)}
    return "." not in smiles and "C" in elements and elements <= _NONMETALS


def features(smiles: str) -> dict[str, float]:
    """The n_k of a molecule, after a 1 for the constant."""
    counts = Counter(_kind(atom) for atom in _atoms(smiles))
    return {"constant": 1.0, **{kind: counts[kind] for kind in _KINDS}}


def _kind(atom: "_Atom") -> str:
    if atom.valence < _VALENCES.get(atom.symbol, 0):
        return "OH or NH"
    if len(atom.bonds) < 2:
        return "end"
    if atom.in_ring:
        return "saturated ring" if atom.is_saturated else "flat ring"
    return "chain" if len(atom.bonds) == 2 and atom.is_saturated else "branch"


@cache
def _coefficients() -> dict[str, float]:
    return json.loads(COEFFICIENTS.read_text(encoding="utf-8"))["coefficients"]


@dataclass(eq=False)
class _Atom:
    """A heavy atom. `parent` is the one that it follows in the SMILES."""

    symbol: str
    parent: "_Atom | None"
    bonds: "dict[_Atom, int]" = field(default_factory=dict)
    in_ring: bool = False

    @property
    def valence(self) -> int:
        return sum(self.bonds.values())

    @property
    def is_saturated(self) -> bool:
        return not self.symbol.islower() and self.valence == len(self.bonds)

    def lineage(self) -> "list[_Atom]":
        atoms = [self]
        while atoms[-1].parent:
            atoms.append(atoms[-1].parent)
        return atoms


def _atoms(smiles: str) -> list[_Atom]:
    """The graph of a valid SMILES. RDKit would read it too, but is not always installed."""
    atoms: list[_Atom] = []
    branches: list[_Atom | None] = []
    open_rings: dict[str, tuple[_Atom, int]] = {}
    last, order = None, 1
    for token in _TOKEN.findall(smiles):
        if token in ("=", "#"):
            order = 2 if token == "=" else 3
            continue
        if token == "(":
            branches.append(last)
        elif token in (")", "."):
            last = branches.pop() if token == ")" else None
        elif token[-1].isdecimal() and last:
            if token in open_rings:
                first, first_order = open_rings.pop(token)
                _close_ring(first, last, max(order, first_order))
            else:
                open_rings[token] = last, order
        else:
            bracket = _BRACKET.match(token)
            atom = _Atom(bracket[1] if bracket else token, last)
            if last:
                atom.bonds[last] = last.bonds[atom] = order
            atoms.append(last := atom)
        order = 1
    return atoms


def _close_ring(first: _Atom, last: _Atom, order: int) -> None:
    """The ring is the path between two atoms, through their nearest common ancestor."""
    first.bonds[last] = last.bonds[first] = order
    ours, theirs = first.lineage(), last.lineage()
    common = [atom for atom in ours if atom in theirs]
    for atom in {*ours, *theirs}.difference(common[1:]) if common else ():
        atom.in_ring = True
