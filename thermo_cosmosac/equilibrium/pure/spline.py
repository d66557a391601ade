"""A cubic spline in plain lists, which JSON holds and a scalar evaluates quickly."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from thermo_cosmosac._support import Floats


class Spline(NamedTuple):
    """Cubics from one knot to the next, and a straight line beyond each end."""

    knots: list[float]
    pieces: list[list[float]]  # each has its origin, and then the coefficients from the lowest

    @classmethod
    def through(cls, xs: Floats, ys: Floats, last_slope: float | None = None) -> "Spline":
        """The spline through points. Its ends are straight, unless the last has a given slope."""
        h = np.diff(xs)
        chords = np.diff(ys) / h
        matrix = np.diag(2.0 * (np.r_[h, 0.0] + np.r_[0.0, h]))
        matrix += np.diag(np.r_[0.0, h[1:]], 1) + np.diag(h, -1)
        kinks = np.r_[0.0, np.diff(chords), 0.0]
        if last_slope is None:
            matrix[-1, -2] = 0.0
        else:
            kinks[-1] = last_slope - chords[-1]
        c = np.linalg.solve(matrix, 3.0 * kinks)
        b = chords - h * (2.0 * c[:-1] + c[1:]) / 3.0
        cubics = np.column_stack([xs[:-1], ys[:-1], b, c[:-1], np.diff(c) / (3.0 * h)])
        before = [xs[0], ys[0], b[0], 0.0, 0.0]
        after = [xs[-1], ys[-1], b[-1] + h[-1] * (c[-2] + c[-1]), 0.0, 0.0]
        return cls(xs.tolist(), np.vstack([before, cubics, after]).tolist())


def spline_at(knots: list[float], pieces: list[list[float]], x: float) -> tuple[float, ...]:
    """A spline's value and its first two derivatives."""
    origin, a, b, c, d = pieces[bisect_right(knots, x)]
    t = x - origin
    return a + t * (b + t * (c + t * d)), b + t * (2.0 * c + 3.0 * t * d), 2.0 * c + 6.0 * t * d
