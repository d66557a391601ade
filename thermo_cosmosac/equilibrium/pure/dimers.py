"""How strongly carboxylic acids pair up in the vapour.

K = p_dimer / p_monomer² = exp(ΔS/R − ΔH/RT). The values are those of J. Chem. Eng. Data 44 (1999)
48 for formic to valeric acid. Every other acid gets those of acetic acid.
"""

import math

import numpy as np
from fluids.constants import R, bar

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.pure.hydroxyls import hydroxyls

DIMER_ENTHALPY = -58500.0  # J/mol
_FORMIC_ENTROPY, _ENTROPY = -149.0, -136.0  # J/(mol K), with K in 1/bar


def dimer_factor(compound: Compound) -> float:
    """K at infinite temperature in 1/Pa, or 0 for a compound that is no carboxylic acid."""
    smiles = compound.smiles or ""
    if compound.is_salt or compound.charge or not hydroxyls(smiles).acids:
        return 0.0
    formic = sum(map(smiles.count, "CcO")) == 3
    return math.exp((_FORMIC_ENTROPY if formic else _ENTROPY) / R) / bar


def dimer_constant(compound: Compound, T: float | Floats) -> float | Floats:
    """K in 1/Pa at T in K, or 0 for a compound that is no carboxylic acid."""
    return dimer_factor(compound) * np.exp(-DIMER_ENTHALPY / (R * T))
