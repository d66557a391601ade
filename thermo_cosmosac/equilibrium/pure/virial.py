"""Second virial coefficients by Tsonopoulos's correlation, AIChE J. 20 (1974) 263.

B Pc / R Tc = f0(Tr) + ω f1(Tr) + a/Tr⁶ − b/Tr⁸, where a and b belong to polar molecules.
"""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from fluids.constants import R, atm

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.pure.hydroxyls import hydroxyls

POWERS = np.array([0.0, 1.0, 2.0, 3.0, 6.0, 8.0])
"""B is a sum of terms in T to the minus these."""

_SIMPLE = np.array([0.1445, -0.330, -0.1385, -0.0121, 0.0, -0.000607])
_ACENTRIC = np.array([0.0637, 0.0, 0.331, -0.423, 0.0, -0.008])
_WATER_AND_NONPOLAR = 0.3  # k_ij; every other pair has 0
_POLAR_ABOVE = 1.0  # D


class Fluid(NamedTuple):
    """What the correlation takes, in K, Pa and debye. Any of it may be unknown."""

    Tc: float | None = None
    Pc: float | None = None
    omega: float | None = None
    dipole: float | None = None
    smiles: str | None = None


class _Known(NamedTuple):
    Tc: float
    Pc: float
    omega: float
    polar: Floats | None  # the terms of a and b
    is_water: bool

    @property
    def Zc(self) -> float:
        return max(0.291 - 0.08 * self.omega, 0.15)


def virial_terms(fluids: Sequence[Fluid]) -> Floats:
    """The coefficients of B_ij in m³/mol, with shape (powers, N, N).

    A fluid without critical constants is an ideal gas that mixes ideally with the others. So is a
    carboxylic acid, as its dimers stand for all of its attraction.
    """
    known = [_known(fluid) for fluid in fluids]
    pures = [_pair(each, each) if each else np.zeros(len(POWERS)) for each in known]
    terms = np.empty((len(POWERS), len(fluids), len(fluids)))
    for (i, one), (j, other) in product(enumerate(known), repeat=2):
        terms[:, i, j] = _pair(one, other) if one and other else 0.5 * (pures[i] + pures[j])
    return terms


def _known(fluid: Fluid) -> _Known | None:
    Tc, Pc, omega, dipole, smiles = fluid
    acids, alcohols = hydroxyls(smiles)
    if not Tc or not Pc or omega is None or acids:
        return None
    # The fits end at a reduced dipole moment of about 300, that of acetonitrile.
    reduced = min(1e5 * (dipole or 0.0) ** 2 * Pc / atm / Tc**2, 300.0)
    if smiles == "O":
        a, b = -0.0109, 0.0
    elif smiles in ("CO", "OC"):
        a, b = -0.0121, 0.0439  # fitted to the saturated vapour in CoolProp
    elif alcohols and dipole:
        a, b = 0.0878, 0.00908 + 0.0006957 * reduced
    elif (dipole or 0.0) < _POLAR_ABOVE:
        return _Known(Tc, Pc, omega, None, False)
    elif any(atom in (smiles or "") for atom in ("F", "Cl", "Br", "I", "S")):
        a, b = -2.188e-11 * reduced**4 - 7.831e-21 * reduced**8, 0.0
    else:
        a, b = -2.14e-4 * reduced - 4.308e-21 * reduced**8, 0.0
    return _Known(Tc, Pc, omega, np.array([0.0, 0.0, 0.0, 0.0, a, -b]), smiles == "O")


def _pair(one: _Known, other: _Known) -> Floats:
    """The terms of B_ij, from the mean constants of the two."""
    shape = _SIMPLE + 0.5 * (one.omega + other.omega) * _ACENTRIC
    Tc = (one.Tc * other.Tc) ** 0.5
    if one.polar is not None and other.polar is not None:
        shape = shape + 0.5 * (one.polar + other.polar)
    elif one.is_water or other.is_water:
        Tc *= 1.0 - _WATER_AND_NONPOLAR
    size = sum((each.Zc * R * each.Tc / each.Pc) ** (1 / 3) for each in (one, other)) / 2.0
    return size**3 / (0.5 * (one.Zc + other.Zc)) * shape * Tc**POWERS
