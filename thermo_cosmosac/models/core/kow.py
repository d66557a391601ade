"""The octanol-water partition coefficient, from any model of activity coefficients."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats

_T = 298.15
_OCTANOL_FRACTION = 0.725
_MOLAR_DENSITY_RATIO = 8.37 / 55.5


def log_Kow(
    lngammas_at: Callable[[ArrayLike, ArrayLike], Floats], water: Floats, octanol: Floats
) -> Floats:
    """log₁₀ Kow of each component, given the compositions of the two pure solvents (Chen 2016)."""
    wet_octanol = _OCTANOL_FRACTION * octanol + (1.0 - _OCTANOL_FRACTION) * water
    in_water, in_octanol = lngammas_at(_T, np.array([water, wet_octanol]))
    return np.log10(_MOLAR_DENSITY_RATIO) + (in_water - in_octanol) / np.log(10.0)
