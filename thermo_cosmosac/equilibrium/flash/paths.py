"""The line along which a flash looks for its state, when only T or only P is given."""

import math
from dataclasses import dataclass

_ENTHALPY_OVER_R = 4000.0  # K; a typical liquid's, of vaporisation
_T_RANGE = (10.0, 3000.0)
P_RANGE = (1e-40, 1e9)

LONGEST_STEP = 1.5


@dataclass(frozen=True)
class Path:
    """An isobar or an isotherm, on which a position is about the logarithm of volatility."""

    T: float | None = None
    P: float | None = None

    def conditions(self, position: float) -> tuple[float, float]:
        """T and P at a position."""
        return self.T or -_ENTHALPY_OVER_R / position, self.P or math.exp(-position)

    def position(self, T: float, P: float) -> float:
        return -math.log(P) if self.T else -_ENTHALPY_OVER_R / T

    def limits(self) -> tuple[float, float]:
        """The first and the last position."""
        return self.position(_T_RANGE[0], P_RANGE[1]), self.position(_T_RANGE[1], P_RANGE[0])

    def limited(self, step: float, position: float) -> float:
        """A safe step. Only towards a vacuum may it be long: models fail at the other ends."""
        if self.T:
            return max(step, -LONGEST_STEP)
        longest = max(LONGEST_STEP, -0.12 * position)
        return max(-longest, min(step, longest))

    def __str__(self) -> str:
        if self.T:
            return f"at {self.T:g} K between {P_RANGE[0]:g} and {P_RANGE[1]:g} Pa"
        return f"at {self.P:g} Pa between {_T_RANGE[0]:g} and {_T_RANGE[1]:g} K"
