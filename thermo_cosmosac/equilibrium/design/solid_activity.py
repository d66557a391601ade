"""What is known of a solid's activity, and how surely, at each of three levels of knowledge.

The errors of the melting data and of the model are linear in independent normal variables z:

    ln x + ln γ(x) + (1 − x)² g·z = ln a(T) + s·z

s holds the modes of the melting data, and g those of the model's ln γ∞ in the solvent. With no
measured solubility z is 0 on average. Each measurement is one such equation in z, and conditions
it. So a prediction passes through the measurements, and leans on those in similar solvents.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest
from typing import NamedTuple

import numpy as np
from fluids.constants import R
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.design.saturation import saturate, solution
from thermo_cosmosac.equilibrium.pure.melting import Melting
from thermo_cosmosac.errors import InputError
from thermo_cosmosac.models.core.distances import T0
from thermo_cosmosac.models.core.uncertainty import HALF_WIDTH

TYPICAL = "typical"
"""The source of a melting point that only stands in until the measurements are applied."""

# Standard deviations, rounded from the likelihood of the solids outside the held-out fifth.
# `benchmarks/solubility.py` scores the intervals that they give.
_TM, _TYPICAL_TM = 2.0, 120.0  # K
_HFUS, _ESTIMATED_HFUS = 0.12, 0.25  # as a share of the value
_DCP = 0.4  # as a share of the entropy of fusion
_EVERY_SOLVENT, _ONE_SOLVENT, _WATER = 0.3, 0.3, 1.2  # of ln γ∞, beyond what liquids show
_WITHOUT_ERROR_MODEL = 0.5  # of ln γ∞ in one solvent
_PROPORTIONAL = 0.15  # as a share of ln γ∞
_COOLING = 3.0  # the error in ln γ∞ for a unit of T0/T, over that at T0
_MEASUREMENT = 0.02  # of ln x

_STEP = 0.05  # in ln a


class Point(NamedTuple):
    """A measured solubility x at T. The solvent has these shares of the components after the first.

    A model may have further components, which are absent.
    """

    T: float
    x: float
    shares: Sequence[float]


class Interval(NamedTuple):
    """A solubility as a mole fraction, and the ends of its 90% interval if those were wanted."""

    x: float
    low: float | None = None
    high: float | None = None


@dataclass(frozen=True)
class Solid:
    """The melting data of the first component of a model, and its measured solubilities."""

    name: str
    melting: Melting
    points: tuple[Point, ...] = ()

    @property
    def basis(self) -> str:
        """``"melting data"``, ``"melting point"`` or ``"measured solubility"``."""
        if self.points:
            return "measured solubility"
        return "melting point" if self.melting.is_estimated else "melting data"

    def check_solid_at(self, T: float) -> None:
        """Raise if the solid has melted at T."""
        if self.melting.Tm <= T and self.melting.Tm_source != TYPICAL:
            raise InputError(
                f"{self.name} melts at {self.melting.Tm:g} K, so it is no solid at {T:g} K. For a "
                "liquid solute use liquid_split or binary_lle (cosmosac lle)."
            )

    def solubility(
        self, model: GibbsExcess, T: float, shares: Sequence[float], uncertainty: bool = False
    ) -> Interval:
        """The solubility in a solvent that has these shares of the model's other components."""
        self.check_solid_at(T)
        mean, covariance = np.zeros(2), np.zeros((2, 2))
        if self.points or uncertainty:
            mean, covariance = self._shifts(model, [Point(T, 0.0, shares)])

        near = self._measured_near(T, shares)

        def shifted(shifts: Floats) -> float:
            solid, margules = shifts.tolist()
            return saturate(model, T, shares, self.melting.ln_activity(T) + solid, margules, near)

        def end(sign: float, x: float) -> float:
            for _ in range(2):  # The model's error matters less as x grows.
                slopes = np.array([1.0, -((1.0 - x) ** 2)])
                along = covariance @ slopes
                x = shifted(mean + sign * HALF_WIDTH * along / math.sqrt(slopes @ along))
                if x == 1.0:
                    break
            return x

        x = shifted(mean)
        if x == 1.0:
            raise InputError(
                f"By its measured solubilities {self.name} has melted at {T:g} K. Check their "
                "units, or give its melting point."
            )
        if not uncertainty:
            return Interval(x)
        return Interval(x, min(end(-1.0, x), x), max(end(1.0, x), x))

    def surprises(self, model: GibbsExcess) -> Floats:
        """How many standard deviations each measurement is from what all else would predict."""
        residuals, rows, _ = self._equations(model, [])
        precision = np.linalg.inv(rows @ rows.T + _MEASUREMENT**2 * np.eye(len(rows)))
        return precision @ residuals / np.sqrt(np.diag(precision))

    def ratio_uncertainty(self, model: GibbsExcess, start: Point, end: Point) -> float:
        """The 90% half-width of ln(X_end/X_start) for two predictions, where X = x/(1 − x)."""
        mean, covariance = self._shifts(model, [start, end])
        slopes = []
        for sign, (T, x, shares), (solid, A) in zip(
            (-1.0, 1.0), (start, end), mean.reshape(2, 2).tolist(), strict=True
        ):
            less = saturate(model, T, shares, self.melting.ln_activity(T) + solid - _STEP, A, x)
            slope = sign * math.log(x / less * (1.0 - less) / (1.0 - x)) / _STEP
            slopes += [slope, -slope * (1.0 - x) ** 2]
        return HALF_WIDTH * math.sqrt(max(float(slopes @ covariance @ slopes), 0.0))

    def _measured_near(self, T: float, shares: Sequence[float]) -> float | None:
        """The coldest solubility that was measured in this very solvent, at T or above."""
        for point in sorted(self.points):
            pairs = zip_longest(point.shares, shares, fillvalue=0.0)
            if T < point.T + 1.0 and all(abs(own - other) < 0.01 for own, other in pairs):
                return point.x
        return None

    def _shifts(self, model: GibbsExcess, points: list[Point]) -> tuple[Floats, Floats]:
        """The mean and the covariance of s·z and g·z at each point, given the measurements."""
        residuals, rows, modes = self._equations(model, points)
        wanted = modes.reshape(2 * len(points), -1)
        crossed = rows @ wanted.T
        gains = np.linalg.solve(rows @ rows.T + _MEASUREMENT**2 * np.eye(len(rows)), crossed)
        return residuals @ gains, wanted @ wanted.T - crossed.T @ gains

    def _equations(self, model: GibbsExcess, more: list[Point]) -> tuple[Floats, Floats, Floats]:
        """Each measurement's residual and its row of z; and s and g at `more` points."""
        points, count = [*self.points, *more], len(self.points)
        Ts, xs = np.array([(point.T, point.x) for point in points]).T
        solvents = np.zeros((len(points), model.N))
        for row, point in zip(solvents, points, strict=True):
            row[1 : 1 + len(point.shares)] = point.shares
        solid, liquid = self._melting_modes(Ts), _model_modes(model, Ts, solvents)
        modes = np.zeros((len(points), 2, solid.shape[1] + liquid.shape[1]))
        modes[:, 0, : solid.shape[1]], modes[:, 1, solid.shape[1] :] = solid, liquid
        residuals = [
            math.log(x * model.to_T_xs(T, solution(x, row[1:].tolist())).gammas()[0])
            - self.melting.ln_activity(T)
            for (T, x, _), row in zip(self.points, solvents, strict=False)
        ]
        rows = modes[:, 0] - (1.0 - xs[:, None]) ** 2 * modes[:, 1]
        return np.array(residuals), rows[:count], modes[count:]

    def _melting_modes(self, Ts: Floats) -> Floats:
        """s at each T, for the melting point, the enthalpy and the heat capacity of fusion."""
        melting = self.melting
        entropy, ratios = melting.Hfus / (R * melting.Tm), melting.Tm / Ts
        modes = [
            (_TYPICAL_TM if melting.Tm_source == TYPICAL else _TM) / Ts,
            (_ESTIMATED_HFUS if melting.is_estimated else _HFUS) * (ratios - 1.0),
            _DCP * (0.3 if melting.dCp else 1.0) * (ratios - 1.0 - np.log(ratios)),
        ]
        return entropy * np.transpose(modes)


def _model_modes(model: GibbsExcess, Ts: Floats, solvents: Floats) -> Floats:
    """g in each solvent."""
    known = getattr(model, "has_uncertainty", False)
    waters = [formula == "H2O" for formula in getattr(model, "formulas", [None] * model.N)]
    own = np.where(waters, _WATER, _ONE_SOLVENT if known else _WITHOUT_ERROR_MODEL)
    states = zip(Ts.tolist(), solvents.tolist(), strict=True)
    lngammas = np.log([model.to_T_xs(T, xs).gammas()[0] for T, xs in states])
    modes = np.c_[np.full(len(Ts), _EVERY_SOLVENT), own * solvents]
    modes = np.c_[modes, modes * _COOLING * (T0 / Ts[:, None] - 1.0), _PROPORTIONAL * lngammas]
    return np.c_[modes, model.lngamma_errors(Ts, solvents)[:, 0] / HALF_WIDTH] if known else modes
