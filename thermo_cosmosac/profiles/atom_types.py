"""The type of each atom, from its element and its neighbours alone."""

from thermo_cosmosac.surface import Surface

HALOGENS = ("F", "Cl", "Br", "I")

DONORS = ("H_water", "H_alcohol", "H_phenol", "H_acid", "H_amine", "H_amide", "H_polarised")
"""The hydrogens that can give a hydrogen bond. The last is on a halogenated or sp carbon."""

ACCEPTORS = (
    "O_water", "O_hydroxyl", "O_ether", "O_carbonyl", "O_nitro", "O_oxide",
    "N_amine", "N_imine", "N_nitrile",
)  # fmt: skip
"""The atoms that can take one. An oxide is on S or P, and an imine includes pyridine's N."""


def atom_types(surface: Surface) -> list[str]:
    """Name each atom's type: one of `DONORS` or `ACCEPTORS`, another variety, or its element.

    The other varieties are ``H_alkyl``, ``H_aryl`` (on any sp² carbon), ``C_sp3``, ``C_sp2``,
    ``C_sp`` and ``N_planar`` (amides, anilines, nitro groups). N₂ and O₂ are plain ``N`` and ``O``.
    """
    typer = _Typer(surface)
    rules = {"H": typer.hydrogen, "C": typer.carbon, "N": typer.nitrogen, "O": typer.oxygen}
    if surface.elements in (("N", "N"), ("O", "O")):
        return list(surface.elements)
    return [
        rules[element](atom) if element in rules and surface.neighbours[atom] else element
        for atom, element in enumerate(surface.elements)
    ]


class _Typer:
    def __init__(self, surface: Surface) -> None:
        self.elements, self.neighbours = surface.elements, surface.neighbours

    def hydrogen(self, atom: int) -> str:
        parent = self.neighbours[atom][0]
        others = [other for other in self.neighbours[parent] if other != atom]
        conjugated = any(map(self._is_sp2, others))
        match self.elements[parent]:
            case "O" if self.oxygen(parent) == "O_water":
                return "H_water"
            case "O" if any(map(self._has_oxo, others)):
                return "H_acid"
            case "O":
                return "H_phenol" if conjugated else "H_alcohol"
            case "N":
                return "H_amide" if conjugated or len(others) != 2 else "H_amine"
            case element if element in HALOGENS:
                return "H_acid"
            case "C" if len(others) == 1 or any(self.elements[o] in HALOGENS for o in others):
                return "H_polarised"
        return "H_aryl" if self._is_sp2(parent) else "H_alkyl"

    def carbon(self, atom: int) -> str:
        return {1: "C_sp", 2: "C_sp", 3: "C_sp2"}.get(len(self.neighbours[atom]), "C_sp3")

    def nitrogen(self, atom: int) -> str:
        bonded = self.neighbours[atom]
        if len(bonded) < 3:
            return "N_nitrile" if len(bonded) == 1 else "N_imine"
        flattening = (self._is_sp2(o) or self.elements[o] in ("S", "P") for o in bonded)
        return "N_planar" if self._has_oxo(atom) or any(flattening) else "N_amine"

    def oxygen(self, atom: int) -> str:
        bonded = [self.elements[other] for other in self.neighbours[atom]]
        if "H" in bonded:
            return "O_water" if bonded == ["H", "H"] else "O_hydroxyl"
        if len(bonded) > 1:
            return "O_ether"
        return {"N": "O_nitro", "O": "O_nitro", "S": "O_oxide", "P": "O_oxide"}.get(
            bonded[0], "O_carbonyl"
        )

    def _is_sp2(self, atom: int) -> bool:
        return self.elements[atom] == "C" and len(self.neighbours[atom]) == 3

    def _has_oxo(self, atom: int) -> bool:
        bonded = self.neighbours[atom]
        return any(self.elements[o] == "O" and len(self.neighbours[o]) == 1 for o in bonded)
