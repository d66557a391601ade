"""All azeotropes of a mixture, and whether each is a node or a saddle.

A boiling liquid changes as dx/dξ = x − y, so it stands still at the pure components and at the
azeotropes. These are sought for each set of n components in turn, from the pairs upwards, until
they obey the rule of Zharov and Serafimov:

    Σ 2^k index = 1 − (−1)^n

Here k counts a point's components, and its index is the sign of the product of its eigenvalues.
"""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, pairwise

import numpy as np
from fluids.numerics import brenth
from thermo.flash import Flash

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams import vle
from thermo_cosmosac.equilibrium.diagrams.boiling import BoilingSurface, Bubble, Face
from thermo_cosmosac.equilibrium.diagrams.lle import Liquid
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning

_EDGE = 0.5 - 0.5 * np.cos(np.linspace(0.0, np.pi, 21))[1:-1]
_TOLERANCE = 1e-7  # on ln K
_FIRST_STARTS, _MORE_STARTS = 3, 30
_OUT_OF_REACH = 0.05  # in ln K


@dataclass(frozen=True, eq=False)
class SingularPoint:
    """A liquid that boils without a change in composition: an azeotrope or a pure component.

    Attributes
    ----------
    names : list of str
        The components that are in it.
    T, P : float
        In K and Pa.
    xs : list of float
        The mole fractions of all components in the vapour, and in the liquid as a whole.
    liquids : list of Liquid
        The share and the mole fractions of each liquid phase.
    kind : str
        Among its own components, ``"minimum-boiling"``, ``"maximum-boiling"``,
        ``"intermediate-boiling"``, ``"heterogeneous"`` or ``"pure"``.
    stability : str
        In the whole mixture: an ``"unstable node"`` boils below all liquids near it, a
        ``"stable node"`` above them, and a ``"saddle"`` between them.
    eigenvalues : list of float
        Those of ∂(x − y)/∂x, in the directions of its own components.
    Ks : list of float
        y/x of each component. The eigenvalue towards one that is absent is 1 − K.
    """

    names: list[str]
    T: float
    P: float
    xs: list[float]
    liquids: list[Liquid] = field(repr=False)
    kind: str
    stability: str
    eigenvalues: list[float] = field(repr=False)
    Ks: list[float] = field(repr=False)

    def rates(self, face: Face) -> Floats | None:
        """The eigenvalues in a mixture of only some components; None if it lies outside that."""
        if not set(np.flatnonzero(self.xs).tolist()) <= set(face):
            return None
        return np.array(self.eigenvalues + [1.0 - self.Ks[i] for i in face if not self.xs[i]])


def singular_points(
    flasher: Flash, *, P: float | None = None, T: float | None = None
) -> list[SingularPoint]:
    """The pure components and all azeotropes of any number of components, most volatile first.

    Give a pressure in Pa (1 atm by default) or a temperature in K. A warning says if the points
    break the topological rule, so that one must be missing.
    """
    return Census(BoilingSurface(flasher, P, T)).points


def azeotropes(
    flasher: Flash, *, P: float | None = None, T: float | None = None
) -> list[vle.Azeotrope] | list[SingularPoint]:
    """The azeotropes of a mixture at a pressure in Pa (1 atm by default) or a temperature in K.

    Those of a binary are each an `Azeotrope`, and those of more components a `SingularPoint`.
    """
    if getattr(flasher, "N", 2) <= 2:
        return vle.vle_diagram(flasher, P=P, T=T).azeotropes
    return [point for point in singular_points(flasher, P=P, T=T) if point.kind != "pure"]


def obeys_rule(points: Iterable[SingularPoint], face: Face) -> bool:
    """Whether the nodes and saddles among some components add up as they must."""
    total = sum(
        2 ** len(point.names) * np.prod(np.sign(rates))
        for point in points
        if (rates := point.rates(face)) is not None
    )
    return bool(total == 1 - (-1) ** len(face))


class Census:
    """The singular `points` of a boiling surface, and the `samples` of it that led to them."""

    def __init__(self, surface: BoilingSurface) -> None:
        self.surface = surface
        pures = [surface.pure(index) for index in range(surface.N)]
        self.samples: dict[Face, list[Bubble]] = {(n,): [pure] for n, pure in enumerate(pures)}
        self.points = [self._classify(pure) for pure in pures]
        for count in range(2, surface.N + 1):
            for face in combinations(range(surface.N), count):
                (self._scan_edge if count == 2 else self._search_face)(face)
                if not obeys_rule(self.points, face):
                    self._warn(face)
        self.points.sort(key=lambda point: point.T if surface.isobaric else -point.P)

    def _scan_edge(self, edge: Face) -> None:
        first, second = edge

        def ln_alpha(bubble: Bubble) -> float:
            return float(bubble.lnKs[first] - bubble.lnKs[second])

        def at(x: float) -> Bubble:
            return self.surface.within(edge, [x, 1.0 - x])

        self.samples[edge] = [at(x) for x in _EDGE]
        for a, b in pairwise(self.samples[second,] + self.samples[edge] + self.samples[first,]):
            fa, fb = ln_alpha(a), ln_alpha(b)
            if (fa > 0.0) != (fb > 0.0) and abs(fa - fb) > 1e-12:
                ends = a.x[first], b.x[first]
                x = brenth(lambda x: ln_alpha(at(x)), *ends, fa=fa, fb=fb, xtol=1e-14, rtol=1e-11)
                self.points.append(self._classify(at(x)))

    def _search_face(self, face: Face) -> None:
        self.samples[face] = [self.surface.within(face, np.ones(len(face)))]
        if self._out_of_reach(face) and obeys_rule(self.points, face):
            return
        self.samples[face] += [self.surface.within(face, moles) for moles in self._starts(face)]
        starts = sorted(self.samples[face], key=_imbalance)
        more = np.random.default_rng(0).dirichlet(np.ones(len(face)), _MORE_STARTS)
        for tries, start in enumerate([*starts, *more]):
            if tries >= _FIRST_STARTS and obeys_rule(self.points, face):
                return
            bubble = start if isinstance(start, Bubble) else self.surface.within(face, start)
            if (found := self._settle(bubble)) is not None:
                self.points.append(self._classify(found))

    def _out_of_reach(self, face: Face) -> bool:
        """Whether no blend of the volatilities seen so far comes near to making all K equal."""
        from scipy.optimize import nnls

        seen = (self.samples[part] for part in self.samples if set(part) <= set(face))
        lnKs = np.array([bubble.lnKs for bubbles in seen for bubble in bubbles]).T[list(face)]
        rows = np.vstack([lnKs - lnKs.mean(axis=0), np.full(lnKs.shape[1], 100.0)])
        return bool(nnls(rows, np.r_[np.zeros(len(face)), 100.0])[1] > _OUT_OF_REACH)

    def _starts(self, face: Face) -> Iterator[Floats]:
        """Liquids towards each corner and each side, and beside the azeotropes on the sides."""
        corners = np.eye(len(face))
        yield from 0.15 + corners
        yield from 1.15 - corners
        for point in self.points:
            if len(point.names) == len(face) - 1 and point.rates(face) is not None:
                xs = np.take(point.xs, face)
                yield xs + 0.03 * (xs == 0.0)

    def _settle(self, bubble: Bubble) -> Bubble | None:
        """Newton's way to an azeotrope, unless it leads to a known one or off the face."""
        present = bubble.x > 0.0
        known = np.array([p.xs for p in self.points if (np.greater(p.xs, 0.0) == present).all()])
        for _ in range(25):
            if bubble.x[present].min() < 1e-9 or any(_alike(bubble.x, xs) for xs in known):
                return None
            if _imbalance(bubble) < _TOLERANCE:
                return bubble
            others, main, slopes = self.surface.slopes(bubble)
            step = np.linalg.lstsq(slopes, bubble.lnKs[main] - bubble.lnKs[others])[0]
            if (better := self._descend(bubble, others, step)) is None:
                return None
            bubble = better
        return None

    def _descend(self, bubble: Bubble, others: list[int], step: Floats) -> Bubble | None:
        """Take as much of a step in ln x as brings the K closer together."""
        step = step / max(1.0, -step.min() / 4.0, (step * bubble.x[others]).max() / 0.5)
        for share in (1.0, 0.4, 0.1, 0.02):
            moles = bubble.x.copy()
            moles[others] *= np.exp(share * step.clip(max=0.0)) + share * step.clip(min=0.0)
            try:
                moved = self.surface.at(moles)
            except ConvergenceError:  # The rule tells whether this loses an azeotrope.
                continue
            if _imbalance(moved) < (1.0 - 0.01 * share) * _imbalance(bubble):
                return moved
        return None

    def _classify(self, bubble: Bubble) -> SingularPoint:
        present, Ks = bubble.x > 0.0, np.exp(bubble.lnKs)
        own = np.sort(np.linalg.eigvals(-self.surface.slopes(bubble)[2]).real)
        kind = _by_signs(own, ["minimum-boiling", "maximum-boiling", "intermediate-boiling"])
        return SingularPoint(
            [name for name, there in zip(self.surface.names, present, strict=True) if there],
            bubble.T,
            bubble.P,
            bubble.x.tolist(),
            bubble.liquids,
            "pure" if not len(own) else "heterogeneous" if len(bubble.liquids) > 1 else kind,
            _by_signs(np.r_[own, 1.0 - Ks[~present]], ["unstable node", "stable node", "saddle"]),
            own.tolist(),
            Ks.tolist(),
        )

    def _warn(self, face: Face) -> None:
        warnings.warn(
            f"The nodes and saddles of {' + '.join(self.surface.names[i] for i in face)} break the "
            "topological rule, so an azeotrope is missing or is about to vanish. Try a slightly "
            f"different {'pressure' if self.surface.isobaric else 'temperature'}.",
            CosmoSacWarning,
            stacklevel=4,
        )


def _imbalance(bubble: Bubble) -> float:
    return float(np.std(bubble.lnKs[bubble.x > 0.0]))


def _alike(x: Floats, other: Floats) -> bool:
    return bool(np.allclose(x, other, rtol=0.02, atol=0.0))


def _by_signs(eigenvalues: Floats, words: Sequence[str]) -> str:
    """The first word if all are positive, the second if all are negative, or else the third."""
    return words[0 if (eigenvalues > 0.0).all() else 1 if (eigenvalues < 0.0).all() else 2]
