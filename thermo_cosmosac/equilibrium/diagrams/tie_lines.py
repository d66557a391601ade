"""The tie lines of a binary in the equation of state, followed by continuation.

A point holds ln(x₁/x₂) and ln(u − 1) of each phase, and last a height: ln P on an isotherm, or
10 ln T on an isobar. With the volumes as unknowns there is no root to choose, so the curve stays
smooth up to a critical point, and through every turn in composition.
"""

import math
from collections.abc import Iterator

import numpy as np
import scipy
from fluids.numerics import brenth
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.flash.cubic.parts import intruder, named
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.phases.cubic.equation import STABLE
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid, CubicPhase
from thermo_cosmosac.equilibrium.phases.cubic.state import CubicState
from thermo_cosmosac.equilibrium.pure.cubic import CubicConstants
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.errors import ConvergenceError, InputError

PURE = 18.0
"""A phase whose |ln(x₁/x₂)| is greater counts as pure."""

FRACTIONS, HEIGHT = slice(0, -1, 2), -1

_T_SCALE = 10.0
_COLDEST = 0.15  # of the higher critical temperature, where an isobar ends
_LARGEST_STEP_IN_X, _LARGEST_STEP_IN_HEIGHT = 0.025, 0.15
_SHORTEST_STEP = 1e-5
_MOST_STEPS = 2000
_OPTIONS = {"xtol": 1e-11, "factor": 0.3, "eps": 1e-13}


class TieLines:
    """The equations of coexisting phases of a binary on a path."""

    def __init__(self, template: CubicPhase, path: Path) -> None:
        self.template, self.path = template, path
        self.coldest = _COLDEST * float(template.mixture.pure.Tc.max())

    def conditions(self, point: Floats) -> tuple[float, float]:
        """T and P."""
        height = float(point[HEIGHT])
        return self.path.T or math.exp(height / _T_SCALE), self.path.P or math.exp(height)

    def height(self, T: float, P: float) -> float:
        return math.log(P) if self.path.T else _T_SCALE * math.log(T)

    def point(self, *phases: CubicPhase) -> Floats:
        states = [phase.state for phase in phases]
        rows = [(np.subtract(*np.log(s.x.clip(1e-300))), math.log(s.u - 1.0)) for s in states]
        return np.append(rows, self.height(states[0].T, states[0].P))

    def parts(self, point: Floats) -> list[Part]:
        """The phases of a point in equal amounts, named, from the least dense."""
        T, P = self.conditions(point)
        phases = [
            self.template.as_kind(CubicLiquid, T, P, state.x.tolist()).with_state(state)
            for state in self._states(point)
        ]
        return named([Part(phase, 1.0 / len(phases)) for phase in phases])

    def intruder(self, point: Floats) -> CubicPhase | None:
        """A further phase that makes a tie line unstable, if there is one."""
        return intruder(Feed([0.5, 0.5]), self.parts(point))

    def pure_end(self, index: int) -> Floats | None:
        """The liquid and the gas of a component with a trace of the other, if it can boil."""
        pure, coldest = CubicConstants(*self.template.mixture.rows[index]), self.coldest
        T, P = self.path.T, self.path.P
        if T is None:
            if (
                P is None
                or coldest >= pure.Tc
                or not pure.Psat(coldest) < P < pure.Pc * (1.0 - 1e-4)
            ):
                return None
            T = brenth(lambda T: math.log(pure.Psat(T) / P), coldest, pure.Tc, xtol=1e-10)
        elif not pure.Tc * 0.1 < T < pure.Tc * (1.0 - 1e-5):
            return None
        P, zs = P or float(pure.Psat(T)), [1.0 - index, float(index)]
        liquid, gas = (self.template.as_kind(kind, T, P, zs) for kind in (CubicLiquid, CubicGas))
        lnK = liquid.lnphis()[1 - index] - gas.lnphis()[1 - index]
        guess = self.point(liquid, gas)
        for depth in (1.0, 20.0, 60.0, 200.0):  # An insoluble component needs a fainter trace.
            trace = -PURE - depth - max(lnK, 0.0)
            guess[FRACTIONS] = np.array([trace, trace + lnK]) * (1.0 if index else -1.0)
            point = self.solve(guess, np.eye(5)[0])
            if point is not None and math.dist(point, guess) < 0.1 and not self.intruder(point):
                return point
        return None

    def solve(self, guess: Floats, normal: Floats | None = None) -> Floats | None:
        """The equilibrium near a guess: of three phases, or of two in a plane through the guess."""

        def errors(change: Floats) -> list[float]:
            point = guess + (change - 1.0)
            states = self._states(point)
            lnxs = -np.logaddexp(0.0, np.outer(point[FRACTIONS], [-1.0, 1.0]))
            lnfs = lnxs + [state.untranslated for state in states]
            pressures = [
                (s.B + s.q / (s.u * (s.u + 2.0) - 1.0)) * (s.u - 1.0) - 1.0 for s in states
            ]
            rest = [] if normal is None else [float(normal @ (point - guess))]
            return [*(lnfs[1:] - lnfs[0]).ravel(), *pressures, *rest]

        try:
            # Unknowns near 1 make the solver's relative steps and tolerance absolute.
            found = scipy.optimize.root(errors, np.ones(len(guess)), options=_OPTIONS)
        except (ArithmeticError, InputError):  # a step has left the range of the model
            return None
        return guess + (found.x - 1.0) if np.abs(found.fun).max() < 1e-9 else None

    def follow(self, point: Floats, direction: Floats) -> Iterator[Floats]:
        """The tie lines after one, in steps that are short enough to draw. It has no end."""
        length = 0.01
        for _ in range(_MOST_STEPS):
            direction = direction / np.linalg.norm(direction)
            length = _allowed(point, direction, 2.0 * length)
            guess = point + length * direction
            while not _is_next(new := self.solve(guess, direction), point, guess):
                if (length := 0.4 * length) < _SHORTEST_STEP:
                    raise self._lost(point)
                guess = point + length * direction
            assert new is not None
            point, direction = new, new - point
            yield point
        raise self._lost(point)

    def tangent(self, point: Floats) -> Floats:
        """The direction of the curve at a tie line, towards greater heights."""
        for axis in np.eye(5)[::-1]:
            if (near := self.solve(point + 1e-5 * axis, axis)) is not None:
                return (near - point) * math.copysign(1.0, near[HEIGHT] - point[HEIGHT])
        raise self._lost(point)

    def _states(self, point: Floats) -> list[CubicState]:
        T, P = self.conditions(point)
        return [
            CubicState(self.template.mixture, T, P, fractions([s, -s]), STABLE, 1.0 + math.exp(w))
            for s, w in point[:HEIGHT].reshape(-1, 2).tolist()
        ]

    def _lost(self, point: Floats) -> ConvergenceError:
        T, P = self.conditions(point)
        return ConvergenceError(f"The diagram could not be followed past {T:g} K and {P:g} Pa.")


def fractions(logarithms: ArrayLike) -> Floats:
    """x₁ from ln(x₁/x₂)."""
    return scipy.special.expit(logarithms)


def width(point: Floats) -> float:
    """How unlike the two phases of a tie line are."""
    return math.dist(point[:2], point[2:4])


def critical_point(before: Floats, last: Floats) -> Floats:
    """Where two narrow tie lines lead. Their middles and heights are even in their width."""
    share = width(last) ** 2 / (width(before) ** 2 - width(last) ** 2)
    end = last + share * (last - before)
    return np.r_[np.tile(0.5 * (end[:2] + end[2:4]), 2), end[HEIGHT]]


def _allowed(point: Floats, direction: Floats, length: float) -> float:
    """Shorten a step until it can be drawn as a line, and cannot pass a critical point."""
    length = min(length, 3.0)
    while True:
        new = point + length * direction
        if (
            np.abs(fractions(new[FRACTIONS]) - fractions(point[FRACTIONS])).max()
            < _LARGEST_STEP_IN_X
            and abs(new[HEIGHT] - point[HEIGHT]) < _LARGEST_STEP_IN_HEIGHT
            and width(new - point) < 0.4 * width(point)
        ):
            return length
        length *= 0.8


def _is_next(new: Floats | None, point: Floats, guess: Floats) -> bool:
    """Whether a solution lies on the same curve as the point, and not on the trivial one."""
    if new is None or width(new) < 0.4 * width(point):
        return False
    return math.dist(new, guess) < 0.4 * math.dist(guess, point)
