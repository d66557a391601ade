"""The root of a smooth function that rises, in as few evaluations as may be."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from thermo_cosmosac.errors import ConvergenceError

_STEPS = 16


class Lost(ConvergenceError):
    """A quick method has given up, and a safer one must take over."""


@dataclass
class Secant:
    """Secant steps, bent by the point before. The `slope` carries over to the next root."""

    slope: float
    low: float
    high: float
    longest_step: float
    error: float = math.nan
    """The function's value at the latest root."""

    def solve(self, function: Callable[[float], float], x: float, tolerance: float) -> bool:
        """Say whether the last evaluation was at the root, or else at a limit short of it."""
        error, slope, bend = function(x), self.slope, 0.0
        previous = None
        for _ in range(_STEPS):
            if math.isnan(error) or not slope > 0.0:
                break
            if abs(error) <= tolerance:
                self.error = error
                return True
            step = -error / slope * (1.0 + bend if abs(bend) < 0.3 else 1.0)
            step = max(-self.longest_step, min(step, self.longest_step))
            ahead = max(self.low, min(x + step, self.high))
            if ahead == x:
                if x in (self.low, self.high):
                    return False
                break
            found = function(ahead)
            before, slope = slope, (found - error) / (ahead - x)
            if slope > 0.0 and previous is not None and found != previous:
                bend = (slope / before - 1.0) * error / (found - previous)  # of inverse parabola
            if abs(error) > 100.0 * tolerance and slope > 0.0:
                self.slope = slope
            elif not slope > 0.0 and abs(found) < 1e3 * tolerance:  # rounding, and no maximum
                slope = before
            x, previous, error = ahead, error, found
        raise Lost
