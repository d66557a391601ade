"""A molecule's dispersion energy and class, from its atoms and bonds (Hsieh 2014)."""

from thermo_cosmosac.surface import Surface

# ε/k_B in K, by element and number of bonds.
_HEAVY_ATOMS = {
    ("C", 4): 115.7023,
    ("C", 3): 117.4650,
    ("C", 2): 66.0691,
    ("O", 2): 95.6184,
    ("O", 1): -11.0549,
    ("N", 3): 15.4901,
    ("N", 2): 84.6268,
    ("N", 1): 109.6621,
    ("F", 1): 52.9318,
    ("Cl", 1): 104.2534,
}
_WATER_HYDROGEN = 58.3301
_HYDROGEN_ON = {"O": 19.3477, "N": 141.1709}


def dispersion_energy(surface: Surface) -> float | None:
    """ε/k_B in K, the mean over the atoms that have a value; None if the paper lacks an atom."""
    energies = []
    for atom, element in enumerate(surface.elements):
        bonded = _bonded_elements(surface, atom)
        if element != "H":
            bonds = 1 if element in ("F", "Cl") and bonded else len(bonded)
            if (element, bonds) not in _HEAVY_ATOMS:
                return None
            energies.append(_HEAVY_ATOMS[element, bonds])
        elif _is_water(surface):
            energies.append(_WATER_HYDROGEN)
        else:
            energies += [value for other, value in _HYDROGEN_ON.items() if other in bonded][:1]
    return sum(energies) / len(energies) if energies else None


def dispersion_class(surface: Surface) -> str:
    """The class that decides the sign of a pair's dispersion term."""
    if _is_water(surface):
        return "H2O"
    polar = [atom for atom, element in enumerate(surface.elements) if element in ("N", "O", "F")]
    if any(_is_acid_hydroxyl(surface, atom) for atom in polar):
        return "COOH"
    if any("H" in _bonded_elements(surface, atom) for atom in polar):
        return "HB-DONOR-ACCEPTOR"
    return "HB-ACCEPTOR" if polar else "NHB"


def _bonded_elements(surface: Surface, atom: int) -> list[str]:
    return sorted(surface.elements[other] for other in surface.neighbours[atom])


def _is_water(surface: Surface) -> bool:
    return len(surface.elements) == 3 and sorted(surface.elements) == ["H", "H", "O"]


def _is_acid_hydroxyl(surface: Surface, atom: int) -> bool:
    if surface.elements[atom] != "O" or _bonded_elements(surface, atom) != ["C", "H"]:
        return False
    carbon = next(other for other in surface.neighbours[atom] if surface.elements[other] == "C")
    around = _bonded_elements(surface, carbon)
    return len(around) == 3 and around.count("O") == 2
