"""The OH groups on a molecule's carbon atoms, read from its SMILES without RDKit."""

import re
from typing import NamedTuple

_TOKEN = re.compile(r"\[[^\]]*\]|Cl|Br|%\d\d|.")
_ELEMENT = re.compile(r"\[?\d*([A-Za-z][a-z]?)")


class Hydroxyls(NamedTuple):
    """How many groups of each kind a molecule has. Phenols count as alcohols."""

    acids: int
    alcohols: int


def hydroxyls(smiles: str | None) -> Hydroxyls:
    """Count the carboxylic acid and the alcohol groups."""
    atoms, bonds = _graph(smiles or "")
    hosts: dict[bool, list[int]] = {True: [], False: []}  # of =O, and of −OH
    for index, atom in enumerate(atoms):
        if atom in ("O", "[O]", "[OH]") and len(bonds[index]) == 1:
            [(host, double)] = bonds[index]
            if (element := _ELEMENT.match(atoms[host])) and element[1] in ("C", "c"):
                hosts[double].append(host)
    acids = sum(host in hosts[True] for host in hosts[False])
    return Hydroxyls(acids, len(hosts[False]) - acids)


def _graph(smiles: str) -> tuple[list[str], list[list[tuple[int, bool]]]]:
    """The atoms, and for each its neighbours and whether the bond to them is double."""
    atoms: list[str] = []
    bonds: list[list[tuple[int, bool]]] = []
    branches: list[int] = []
    rings: dict[str, int] = {}
    last, double = -1, False

    def join(other: int) -> None:
        if other >= 0:
            bonds[last].append((other, double))
            bonds[other].append((last, double))

    for token in _TOKEN.findall(smiles):
        if token == "(":
            branches.append(last)
        elif token in ").":
            last = branches.pop() if token == ")" and branches else -1
        elif token[-1].isdigit() and token in rings:
            join(rings.pop(token))
        elif token[-1].isdigit():
            rings[token] = last
        elif token[0] == "[" or token.isalpha():
            atoms.append(token)
            bonds.append([])
            previous, last = last, len(atoms) - 1
            join(previous)
        double = token == "="
    return atoms, bonds
