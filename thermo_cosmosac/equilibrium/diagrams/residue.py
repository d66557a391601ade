"""Residue curves: how the liquid in an open still changes as it boils away.

    d ln x_i / dξ = 1 − K_i

Inside a miscibility gap, x is the liquid as a whole. Every curve runs from an unstable node to a
stable one, but for those that meet a saddle. They are the boundaries, which distillation at total
reflux does not cross.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from numbers import Integral

import numpy as np
from thermo.flash import Flash

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import mole_fractions, require_count
from thermo_cosmosac.equilibrium.diagrams.boiling import BoilingSurface, Bubble
from thermo_cosmosac.equilibrium.diagrams.singular_points import Census, SingularPoint
from thermo_cosmosac.equilibrium.diagrams.ternary import Sweep
from thermo_cosmosac.errors import ConvergenceError, InputError

_SPACING, _ERROR, _NUDGE, _ARRIVED = 0.04, 3e-4, 2e-3, 4e-3  # in mole fraction
_MOST_STEPS = 2000


@dataclass(frozen=True, eq=False)
class ResidueCurve:
    """The liquids along one curve, from the most volatile to the least.

    Attributes
    ----------
    start, end : SingularPoint
        Curves with the same two lie in the same distillation region.
    xs : ndarray, shape (rows, components)
    T, P : ndarray
        The bubble point of each row, in K and Pa.
    """

    start: SingularPoint
    end: SingularPoint
    xs: Floats = field(repr=False)
    T: Floats = field(repr=False)
    P: Floats = field(repr=False)


@dataclass(frozen=True, eq=False)
class ResidueMap:
    """The residue curves of three components, with their boundaries and their liquid gap.

    Attributes
    ----------
    names : list of str
    isobaric : bool
    points : list of SingularPoint
        The pure components and the azeotropes, most volatile first.
    boundaries, curves : list of ResidueCurve
    regions, triangles, plait_points : list of ndarray
        As in `TernaryDiagram`, but with each tie line at its own bubble point.
    vapor_lines : list of ndarray, shape (tie lines, 5)
        T, P and the three mole fractions of the vapour over each tie line of each region.
    """

    names: list[str]
    isobaric: bool
    points: list[SingularPoint]
    boundaries: list[ResidueCurve] = field(repr=False)
    curves: list[ResidueCurve] = field(repr=False)
    regions: list[Floats] = field(repr=False)
    triangles: list[Floats] = field(repr=False)
    plait_points: list[Floats] = field(repr=False)
    vapor_lines: list[Floats] = field(repr=False)


def residue_map(
    flasher: Flash,
    *,
    P: float | None = None,
    T: float | None = None,
    curves: int = 12,
    through: Sequence[Sequence[float]] = (),
) -> ResidueMap:
    """The residue-curve map of a ternary at a pressure in Pa (1 atm by default) or a T in K.

    It has one curve `through` each given liquid, and then more in the emptiest places until
    there are as many as `curves`.
    """
    surface = BoilingSurface(flasher, P, T)
    require_count(surface.names, 3)
    if not isinstance(curves, Integral) or curves < 0:
        raise InputError(f"curves must be a whole number, not {curves!r}.")
    feeds = [np.array(mole_fractions(xs, 3, "Each liquid in `through`")) for xs in through]
    census = Census(surface)
    still = _Still(surface, census.points)
    saddles = [point for point in census.points if point.stability == "saddle"]
    boundaries = [curve for saddle in saddles for curve in still.boundaries(saddle)]
    found = [still.through(feed) for feed in feeds]
    while len(found) < curves:
        found.append(still.through(_emptiest([*boundaries, *found])))

    gaps = Sweep(surface.names, lambda x: surface.at(x).liquids, _edge_gaps(census), 0.03)
    bubbles = [[surface.at(tie.mean(axis=0)) for tie in ties] for ties in gaps.regions]
    return ResidueMap(
        surface.names,
        surface.isobaric,
        census.points,
        boundaries,
        found,
        gaps.regions,
        gaps.triangles,
        gaps.plait_points,
        [np.array([(each.T, each.P, *each.y) for each in line]) for line in bubbles],
    )


class _Still:
    """Follows residue curves between known singular points."""

    def __init__(self, surface: BoilingSurface, points: list[SingularPoint]) -> None:
        self.surface, self.points = surface, points

    def through(self, x: Floats) -> ResidueCurve:
        for point in self.points:
            if np.allclose(x, point.xs, rtol=1e-6, atol=0.0):
                return _curve(point, [], point)
        (before, start), (after, end) = self._follow(x, -1.0), self._follow(x, 1.0)
        return _curve(start, before[:0:-1] + after, end)

    def boundaries(self, saddle: SingularPoint) -> Iterator[ResidueCurve]:
        """The curves that leave or reach a saddle, but for those along the sides."""
        for x, rate in self._ways_from(saddle):
            path, node = self._follow(x, np.sign(rate))
            yield _curve(saddle, path, node) if rate > 0.0 else _curve(node, path[::-1], saddle)

    def _ways_from(self, saddle: SingularPoint) -> Iterator[tuple[Floats, float]]:
        """A liquid a little way along each eigenvector that points inside, and its eigenvalue."""
        x = np.array(saddle.xs)
        if len(saddle.names) == 2:
            absent = x == 0.0
            nudge = _NUDGE * min(1.0, 20.0 * x[~absent].min())
            yield x + nudge * absent, 1.0 - saddle.Ks[absent.argmax()]
        elif len(saddle.names) == 3:
            others, _, slopes = self.surface.slopes(self.surface.at(x))
            rates, vectors = np.linalg.eig(-slopes)
            for rate, move in zip(rates.real, vectors.real.T @ np.eye(3)[others], strict=True):
                yield from ((x * np.exp(way * 0.02 * move), rate) for way in (1.0, -1.0))

    def _follow(self, x: Floats, sign: float) -> tuple[list[Bubble], SingularPoint]:
        """Boil a liquid down (+1), or undo that (−1), until it comes to a node."""
        from scipy.integrate import RK23

        face = tuple(np.flatnonzero(x).tolist())
        rates = [(point, point.rates(face)) for point in self.points]
        nodes = [point for point, each in rates if each is not None and (sign * each < 0.0).all()]
        latest = self.surface.at(x)

        def velocity(_: float, logs: Floats) -> Floats:
            nonlocal latest
            latest = self.surface.within(face, np.exp(np.maximum(logs - logs.max(), -50.0)))
            return sign * (1.0 - np.exp(latest.lnKs[list(face)]))

        path = [latest]
        solver = RK23(velocity, 0.0, np.log(x[list(face)]), np.inf, rtol=1e-4, atol=_ERROR)
        for _ in range(_MOST_STEPS):
            for node in nodes:
                if _has_arrived(latest, node, sign):
                    return path, node
            solver.max_step = _SPACING / max(np.abs(latest.x - latest.y).max(), 1e-9)
            solver.atol = _ERROR / np.sqrt(np.maximum(latest.x[list(face)], 1e-5))
            if solver.step() is not None:
                break
            path.append(latest)  # The method's last evaluation is at the end of its step.
        raise ConvergenceError(
            f"The residue curve of {', '.join(self.surface.names)} through "
            f"{x.round(4).tolist()} reaches no node; it stalls at {latest.x.round(4).tolist()}. "
            "An azeotrope may be about to form there: try a slightly different P or T."
        )


def _has_arrived(bubble: Bubble, node: SingularPoint, sign: float) -> bool:
    """Whether a liquid is close to a node, and has not still to pass it."""
    ahead = sign * ((node.T - bubble.T) / node.T - (node.P - bubble.P) / node.P) > -1e-9
    return ahead and bool(np.abs(bubble.x - node.xs).max() < _ARRIVED)


def _curve(start: SingularPoint, path: list[Bubble], end: SingularPoint) -> ResidueCurve:
    rows = [(start.T, start.P, *start.xs), *((b.T, b.P, *b.x) for b in path)]
    table = np.array([*rows, (end.T, end.P, *end.xs)])
    return ResidueCurve(start, end, table[:, 2:], table[:, 0], table[:, 1])


def _emptiest(curves: list[ResidueCurve]) -> Floats:
    """The liquid that is furthest from the curves and from the sides."""
    lattice = np.array([(i, j - i, 40 - j) for i, j in combinations(range(1, 40), 2)]) / 40.0
    room = 1.5 * lattice.min(axis=1)
    for curve in curves:
        room = np.minimum(room, np.linalg.norm(lattice[:, None] - curve.xs, axis=2).min(axis=1))
    return lattice[room.argmax()]


def _edge_gaps(census: Census) -> list[Floats]:
    """One tie line for each gap in which a pair boils."""
    ties: list[Floats] = []
    for pair in combinations(range(3), 2):
        for bubble in census.samples[pair]:
            tie = np.array([liquid.xs for liquid in bubble.liquids])
            if len(tie) == 2 and not any(np.allclose(tie, known, atol=1e-4) for known in ties):
                ties.append(tie)
    return ties
