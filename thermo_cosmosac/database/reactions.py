"""Pairs of compounds that react or dissociate as soon as they are mixed.

The rules are model-labelled from general chemistry. Reactions that need a catalyst or heat, such
as esterification, are not among them.
"""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import permutations

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.database import listed
from thermo_cosmosac.database.graphs import Graph, graph_of
from thermo_cosmosac.database.telling import warn

_HALOGENS = {"F", "Cl", "Br", "I"}

_KINDS_BY_FORMULA = {
    "water": "H2O",
    "amine": "H3N H4N2",
    "NH": "H3N H4N2",
    "strong acid": "ClH BrH HI FH HNO3 ClHO4 H3O4P C2HF3O2",
    "acid gas": "H2S O2S CHN",
    "carbon oxide": "CO2 COS",
    "hydrating": "CH2O C2H2O2 C2HCl3O",
    "disproportionating": "Cl2 O2S NO2 N2O4",
    "hydrolysing": "O3S F2 C2H2O",
}

_RULES = [
    ("strong acid", "water", "{} dissociates in {}"),
    ("strong acid", "base", "{} and {} form a salt"),
    ("strong acid", "amine", "{} and {} form a salt"),
    ("carboxylic acid", "amine", "{} and {} form a salt"),
    ("acid gas", "amine", "{} and {} form a salt"),
    ("carbon oxide", "NH", "{} and {} form a carbamate"),
    ("carbon oxide", "wet amine", "{} and {} form a bicarbonate in water"),
    ("hydrating", "water", "{} adds {}, and forms hydrates"),
    ("hydrating", "alcohol", "{} and {} form hemiacetals"),
    ("aldehyde", "NH", "{} and {} condense"),
    ("epoxide", "NH", "{} is opened by {}"),
    ("disproportionating", "water", "{} reacts with {} to ions"),
    ("hydrolysing", "water", "{} is decomposed by {}"),
    ("hydrolysing", "alcohol", "{} reacts with {}"),
    ("hydrolysing", "NH", "{} reacts with {}"),
]


def warn_of_reactions(compounds: Sequence[Compound]) -> None:
    """Warn once if any of these compounds react with each other."""
    if found := reactions(compounds):
        warn(
            f"These components react: {'; '.join(found)}. The models know only physical mixing, so "
            "volatilities and solubilities may be wrong by orders of magnitude."
        )


def reactions(compounds: Sequence[Compound]) -> list[str]:
    """What happens in each pair that is known to react. A SMILES or CAS number tells the kind."""
    kinds = [set(_kinds(_smiles(compound))) for compound in compounds]
    if any("water" in each for each in kinds):
        kinds = [each | {"wet amine"} if "amine" in each else each for each in kinds]
    found: dict[frozenset[int], str] = {}
    for i, j in permutations(range(len(compounds)), 2):
        for first, second, text in _RULES:
            if first in kinds[i] and second in kinds[j]:
                found.setdefault(
                    frozenset([i, j]), text.format(compounds[i].name, compounds[j].name)
                )
    return list(found.values())


def _smiles(compound: Compound) -> str | None:
    if compound.smiles or not compound.CAS:
        return compound.smiles
    return (listed.by_CAS(compound.CAS) or compound).smiles


@lru_cache(maxsize=1024)
def _kinds(smiles: str | None) -> frozenset[str]:
    graph = None if "." in (smiles or "") else graph_of(smiles)
    if graph is None or graph.charge:
        return frozenset()
    named = (
        kind for kind, formulas in _KINDS_BY_FORMULA.items() if graph.formula in formulas.split()
    )
    groups = (kind for atom in range(len(graph.elements)) for kind in _groups(graph, atom))
    return frozenset([*named, *groups])


def _groups(graph: Graph, atom: int) -> Iterator[str]:
    """The functional groups that are centred on an atom."""
    element, hydrogens, others = graph.elements[atom], graph.hydrogens[atom], graph.neighbours[atom]
    around = {graph.elements[other] for other in others}
    partners = _partners(graph, atom)
    saturated = around == {"C"} and all(_partners(graph, other) == 4 for other in others)
    if element == "N" and around == {"C"}:
        acylated = any(_has_oxo(graph, other) for other in others)
        if saturated and partners == 3:
            yield from ["amine", "NH"] if hydrogens else ["amine"]
        elif partners in (2, 3) and not acylated:
            yield "base"
    elif element == "O" and hydrogens and others:
        if saturated:
            yield "alcohol"
        elif around == {"S"} or (around == {"C"} and _has_oxo(graph, others[0])):
            yield "strong acid" if around == {"S"} else "carboxylic acid"
    elif element == "O" and len(others) == 2:
        if saturated and others[0] in graph.neighbours[others[1]]:
            yield "epoxide"
        elif around == {"C"} and all(_has_oxo(graph, other) for other in others):
            yield "hydrolysing"  # An anhydride.
    elif element == "C" and _has_oxo(graph, atom):
        if around & _HALOGENS or (partners == 2 and "N" in around):
            yield "hydrolysing"  # An acid halide or an isocyanate.
        elif hydrogens and around <= {"C", "O"} and _count(graph, atom, "O") == 1:
            yield "aldehyde"
    elif element in ("B", "Si", "P", "S") and around & (_HALOGENS - {"F"}):
        yield "hydrolysing"


def _partners(graph: Graph, atom: int) -> int:
    return graph.hydrogens[atom] + len(graph.neighbours[atom])


def _count(graph: Graph, atom: int, element: str) -> int:
    return sum(graph.elements[other] == element for other in graph.neighbours[atom])


def _has_oxo(graph: Graph, atom: int) -> bool:
    return any(
        graph.elements[o] == "O" and _partners(graph, o) == 1 for o in graph.neighbours[atom]
    )
