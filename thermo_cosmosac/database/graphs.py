"""A molecule as atoms and bonds alone, from a SMILES or from a geometry, without RDKit.

Bond orders and the places of charges are left out, so all resonance forms have one graph.
So do stereoisomers.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Self

from thermo_cosmosac.database.names import charge_suffix, hill_formula
from thermo_cosmosac.surface import Surface

_TOKEN = re.compile(
    r"\[[0-9]*(?P<symbol>[A-Z][a-z]?|se|as|[bcnops])@{0,2}(?P<H>H[0-9]?)?"
    r"(?P<charge>[+-][0-9]|\+*|-*)(?::[0-9]+)?\]"
    r"|(?P<plain>Cl|Br|[BCNOPSFIbcnops])|(?P<ring>%[0-9]{2}|[0-9])|(?P<mark>.)",
    re.DOTALL,
)
_ORDERS = {"-": 1, "/": 1, "\\": 1, ":": 1, "=": 2, "#": 3}
# An aromatic carbon spends one of its four bonds on the ring's π system.
_VALENCES = {"B": (3,), "C": (4,), "N": (3, 5), "O": (2,), "P": (3, 5), "S": (2, 4, 6), "c": (3,)}
_VALENCES |= dict.fromkeys(["F", "Cl", "Br", "I"], (1,))


@dataclass(frozen=True)
class Graph:
    """The heavy atoms of a molecule or ion, each with its hydrogens and its neighbours."""

    elements: tuple[str, ...]
    hydrogens: tuple[int, ...]
    neighbours: tuple[tuple[int, ...], ...]
    charge: int

    @classmethod
    def of_surface(cls, surface: Surface) -> Self:
        """The graph of a geometry."""
        bonds = [list(atoms) for atoms in surface.neighbours]
        return cls.of_atoms(list(surface.elements), [0] * len(bonds), bonds, surface.charge)

    @classmethod
    def of_atoms(
        cls, elements: list[str], hydrogens: list[int], bonds: list[list[int]], charge: int
    ) -> Self:
        """Count the hydrogens that are listed as atoms to the heavy atoms that bear them."""
        borne = {
            atom
            for atom, others in enumerate(bonds)
            if elements[atom] == "H" and len(others) == 1 and elements[others[0]] != "H"
        }
        kept = {atom: n for n, atom in enumerate(sorted(set(range(len(bonds))) - borne))}
        return cls(
            tuple(elements[atom] for atom in kept),
            tuple(hydrogens[atom] + len(borne.intersection(bonds[atom])) for atom in kept),
            tuple(tuple(kept[other] for other in bonds[atom] if other in kept) for atom in kept),
            charge,
        )

    @cached_property
    def formula(self) -> str:
        """In Hill's order, ending in the charge."""
        counts = Counter(self.elements) + Counter(H=sum(self.hydrogens))
        atoms = "".join(f"{symbol}{count}" for symbol, count in counts.items())
        return (hill_formula(atoms) or atoms) + charge_suffix(self.charge)

    def is_same(self, other: "Graph") -> bool:
        """Whether two graphs differ only in the order of their atoms."""
        return self.formula == other.formula and self._fingerprint == other._fingerprint

    @cached_property
    def _fingerprint(self) -> list[int]:
        """Each atom is told by what lies at each distance from it, refined three times over.

        Nearest neighbours alone would not tell decalin from bicyclopentyl.
        """
        distances = [self._distances(atom) for atom in range(len(self.elements))]
        labels = list(map(hash, zip(self.elements, self.hydrogens, strict=True)))
        for _ in range(3):
            labels = [
                hash(tuple(sorted((steps, labels[other]) for other, steps in row.items())))
                for row in distances
            ]
        return sorted(labels)

    def _distances(self, start: int) -> dict[int, int]:
        steps, queue = {start: 0}, [start]
        for atom in queue:
            for other in self.neighbours[atom]:
                if other not in steps:
                    steps[other] = steps[atom] + 1
                    queue.append(other)
        return steps


@lru_cache(maxsize=1024)
def graph_of(smiles: str | None) -> Graph | None:
    """The graph of a SMILES; None if it is malformed. Valences are not checked."""
    reader = _Reader()
    try:
        for token in _TOKEN.finditer(smiles or ""):
            reader.read(token)
        return reader.finish()
    except (LookupError, ValueError):
        return None


class _Reader:
    """Reads a SMILES token by token. A misplaced token raises `LookupError` or `ValueError`."""

    def __init__(self) -> None:
        self._symbols: list[str] = []
        self._stated_hydrogens: dict[int, int] = {}
        self._bonds: list[dict[int, int]] = []
        self._charge = 0
        self._last: list[int] = []  # The atom that the next one is bonded to, if there is one.
        self._order = 0
        self._branches: list[int] = []
        self._rings: dict[str, tuple[int, int]] = {}

    def read(self, token: re.Match[str]) -> None:
        if mark := token["mark"]:
            if mark == "(":
                self._branches.append(self._last[0])
            elif mark in ").":
                self._last = [self._branches.pop()] if mark == ")" else []
            else:
                self._order = _ORDERS[mark]
            return
        if token["ring"] in self._rings:
            other, order = self._rings.pop(token["ring"])
            self._join(other, self._last[0], max(order, self._order))
        elif token["ring"]:
            self._rings[token["ring"]] = self._last[0], self._order
        else:
            self._add_atom(token)
        self._order = 0

    def finish(self) -> Graph:
        if self._rings or self._branches or self._order or not self._last:
            raise ValueError("The SMILES is incomplete.")
        return Graph.of_atoms(
            [symbol.title() for symbol in self._symbols],
            [self._hydrogens(atom) for atom in range(len(self._symbols))],
            [list(bonds) for bonds in self._bonds],
            self._charge,
        )

    def _add_atom(self, token: re.Match[str]) -> None:
        atom = len(self._symbols)
        self._symbols.append(token["plain"] or token["symbol"])
        self._bonds.append({})
        if token["symbol"]:
            self._stated_hydrogens[atom] = int(token["H"][1:] or 1) if token["H"] else 0
            sign = token["charge"]
            self._charge += int(sign) if sign[-1:].isdigit() else sign.count("+") - sign.count("-")
        for other in self._last:
            self._join(other, atom, self._order)
        self._last = [atom]

    def _join(self, first: int, second: int, order: int) -> None:
        self._bonds[first][second] = self._bonds[second][first] = order or 1

    def _hydrogens(self, atom: int) -> int:
        used = sum(self._bonds[atom].values())
        free = (valence - used for valence in _VALENCES.get(self._symbols[atom], ()))
        return self._stated_hydrogens.get(atom, next((n for n in free if n >= 0), 0))
