"""The settings that define our surfaces. Parameters are fitted to them, so they never change."""

RECIPE = "gfn2-alpb/b3lyp/6-31+G(d,p)/cpcm/1"
"""The name that stored surfaces carry. Other settings need another name."""

FUNCTIONAL = "b3lyp"
BASIS = "6-31+G(d,p)"
HEAVY_BASIS = dict.fromkeys(["Br", "Kr", "I", "Xe"], "def2-svpd")
"""The basis of similar size for elements that 6-31+G(d,p) lacks."""
CORE_POTENTIALS = dict.fromkeys(["I", "Xe"], "def2-svp")
LEBEDEV_ORDER = 17

RADII = {
    "H": 1.30, "B": 2.05, "C": 2.00, "N": 1.83, "O": 1.72, "F": 1.72,
    "Si": 2.48, "P": 2.12, "S": 2.16, "Cl": 2.05, "Br": 2.16, "I": 2.32,
    "He": 1.64, "Ne": 1.80, "Ar": 2.20, "Kr": 2.36, "Xe": 2.53,
}  # fmt: skip
"""Cavity radii in Å: Klamt's, and 1.17 times Bondi's radius for the noble gases."""

SMALLEST_SEGMENT = 1e-3
"""Segments of less area, in Å², are buried in the cavity's seams and are left out."""

MAX_HEAVY_ATOMS = 40
MAX_BASIS_FUNCTIONS = 950
