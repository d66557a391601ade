"""Which of many liquids are so far from splitting that they need no stability test.

The height of a liquid w over the tangent plane at x is Σ w ln(w/x) + GE(w)/RT − Σ w ln γ(x). GE is
evaluated on one lattice for all x. A liquid passes if every height keeps a fair share of its first,
ideal term. That margin is several times what a minimum between the lattice's points can hide.
"""

from collections.abc import Callable
from functools import cache
from itertools import combinations_with_replacement
from math import ceil

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import NDArray

from thermo_cosmosac._support import Floats

_DIVISIONS = {1: 1, 2: 16, 3: 10, 4: 8}
_SHARE, _NEAR = 0.15, 0.02
_SPACING = 35.0  # K, at which a polynomial in T follows GE/RT to 3e-4


def may_split(
    rough_lngammas: Callable[[float, Floats], Floats], Ts: Floats, xs: Floats, lngammas: Floats
) -> NDArray[np.bool_]:
    """Whether each liquid needs the test. The function gives ln γ of some liquids at one T."""
    if xs.shape[1] not in _DIVISIONS or not len(xs):
        return np.ones(len(xs), dtype=bool)
    lattice, middle, half = _lattice(xs.shape[1]), 0.5 * (Ts.max() + Ts.min()), 0.5 * np.ptp(Ts)
    degree = ceil(2.0 * half / _SPACING)
    nodes = chebyshev.chebpts1(degree + 1)
    energies = [(lattice * rough_lngammas(T, lattice)).sum(axis=1) for T in middle + half * nodes]
    series = np.linalg.solve(chebyshev.chebvander(nodes, degree), energies)
    excess = chebyshev.chebvander((Ts - middle) / (half or 1.0), degree) @ series
    ideal = (lattice * np.log(lattice)).sum(axis=1) - np.log(xs + 1e-300) @ lattice.T
    heights = ideal + excess - lngammas @ lattice.T
    return ~((heights > _SHARE * np.minimum(ideal, 1.0)) | (ideal < _NEAR)).all(axis=1)


@cache
def _lattice(N: int) -> Floats:
    """Liquids evenly spaced in √x, in which an ideal minimum is equally wide everywhere."""
    draws = combinations_with_replacement(range(N), _DIVISIONS[N])
    squares = np.array([np.bincount(draw, minlength=N) ** 2.0 for draw in draws])
    return squares / squares.sum(axis=1, keepdims=True) + 1e-30
