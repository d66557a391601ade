"""The stable states all along an isobar or an isotherm of the equation of state.

Near a critical point the two-phase part of a path may be short, and be entered and left through
the same kind of boundary. It then holds either the point where the feed turns dense, or that where
another phase comes closest to forming. Both are sought, and so is every change of phases.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy

from thermo_cosmosac.equilibrium.flash.cubic.parts import others_on_roots
from thermo_cosmosac.equilibrium.flash.paths import P_RANGE, Path
from thermo_cosmosac.equilibrium.phases.cubic.equation import CRITICAL_U
from thermo_cosmosac.equilibrium.solvers.present_components import Part
from thermo_cosmosac.errors import ConvergenceError

_ENTHALPY = 8.0  # of vaporisation, over R Tc
_HOTTEST = 3000.0  # K
_RESOLUTION = 1e-5
_JUMP = 0.1  # in b/v of the least dense phase, which may hide a sliver of three phases


@dataclass(frozen=True)
class CubicPath(Path):
    """A path whose positions suit a feed's mean critical temperature, or a `span` of it."""

    Tc: float = 500.0
    span: tuple[float, float] | None = None

    def conditions(self, position: float) -> tuple[float, float]:
        return self.T or -_ENTHALPY * self.Tc / position, self.P or math.exp(-position)

    def position(self, T: float, P: float) -> float:
        return -math.log(P) if self.T else -_ENTHALPY * self.Tc / T

    def limits(self) -> tuple[float, float]:
        ends = self.position(0.1 * self.Tc, P_RANGE[1]), self.position(_HOTTEST, P_RANGE[0])
        return self.span or ends

    def landmarks(self, highest_Tc: float) -> list[float]:
        """Positions that cover all states of several phases, closely where any may be critical."""
        if self.T:
            Ps = [*np.geomspace(P_RANGE[1], 1e5, 32), *10.0 ** (5.0 - np.arange(1, 10) ** 2 / 2.0)]
            return [-math.log(P) for P in Ps]
        Ts = [*self.Tc * np.array([0.15, 0.22, 0.3]), *np.geomspace(0.4 * self.Tc, highest_Tc, 32)]
        return [self.position(T, 1.0) for T in [*Ts, 1.1 * highest_Tc, 1.5 * highest_Tc]]


class Station(NamedTuple):
    """The stable state at a position, with its phases from the least dense."""

    position: float
    parts: list[Part]

    @property
    def has_gas(self) -> bool:
        return self.parts[0].phase.is_gas

    @property
    def VF(self) -> float:
        return self.parts[0].beta if self.has_gas else 0.0

    @property
    def is_split(self) -> bool:
        return len(self.parts) > 1

    @property
    def is_dense(self) -> bool:
        return self.parts[0].phase.state.u < CRITICAL_U

    def is_like(self, other: "Station") -> bool:
        """Whether no phase is likely to come or go between two stations."""
        if len(self.parts) != len(other.parts):
            return False
        if not self.is_split:
            return self.is_dense == other.is_dense
        jump = 1.0 / self.parts[0].phase.state.u - 1.0 / other.parts[0].phase.state.u
        return self.has_gas == other.has_gas and abs(jump) < _JUMP

    def remoteness(self, VF: float) -> float:
        """How far this is from a vapour fraction; or above 1, how far from splitting at all."""
        if self.is_split:
            return abs(self.VF - VF)
        if distances := [distance for distance, _ in others_on_roots(self.parts)]:
            return 1.0 + math.tanh(min(distances))
        state = self.parts[0].phase.state  # With no other phase in sight, the spinodal must tell.
        curvature = np.sqrt(np.outer(state.x, state.x)) * state.dlnphis_dns
        return 3.0 + float(np.linalg.eigvalsh(curvature)[0])


class Survey:
    """The states of one feed on one path, from a function that flashes at a position."""

    def __init__(self, flash: Callable[[float], list[Part]]) -> None:
        self._flash = flash
        self._stations: dict[float, Station] = {}

    def stations(self, positions: list[float], VF: float) -> list[Station]:
        """States in order, between which no change of phases and no turn towards VF is hidden."""
        # A model may fail far below any melting point, which must not hide the rest of the path.
        for position in positions:
            with suppress(ConvergenceError):
                self._visit(position)
        self._find_changes()
        self._find_turns(VF)
        self._find_changes()
        return self._in_order()

    def _visit(self, position: float) -> Station:
        if (position := float(position)) not in self._stations:
            self._stations[position] = Station(position, self._flash(position))
        return self._stations[position]

    def _in_order(self) -> list[Station]:
        return [self._stations[position] for position in sorted(self._stations)]

    def _find_changes(self) -> None:
        pairs = list(pairwise(self._in_order()))
        while pairs:
            low, high = pairs.pop()
            if not low.is_like(high) and high.position - low.position > _RESOLUTION:
                with suppress(ConvergenceError):
                    middle = self._visit(0.5 * (low.position + high.position))
                    pairs += [(low, middle), (middle, high)]

    def _find_turns(self, VF: float) -> None:
        row = self._in_order()
        values = [station.remoteness(VF) for station in row]
        for k, (low, middle, high) in enumerate(zip(row, row[1:], row[2:], strict=False)):
            alike = low.is_split == middle.is_split == high.is_split
            crossed = middle.is_split and (low.VF - VF) * (high.VF - VF) < 0.0
            if alike and not crossed and values[k + 1] < min(values[k], values[k + 2]) - 1e-9:
                with suppress(ConvergenceError):
                    scipy.optimize.minimize_scalar(
                        lambda position: self._visit(position).remoteness(VF),
                        bounds=(low.position, high.position),
                        options={"xatol": 10.0 * _RESOLUTION},
                    )
