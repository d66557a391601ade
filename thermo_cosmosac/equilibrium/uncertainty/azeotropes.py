"""The error bars of azeotropes, and which of them are in doubt.

A pair has an azeotrope if its ln α takes both signs. One of more components enters from an
azeotrope on its side, when ln K of the missing component passes 0 there, and leaves the same way.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from thermo import EquilibriumState
from thermo.flash import Flash

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.diagrams.boiling import BoilingSurface, Face
from thermo_cosmosac.equilibrium.diagrams.singular_points import SingularPoint, azeotropes
from thermo_cosmosac.equilibrium.diagrams.vle import Azeotrope, VLEDiagram, vle_diagram
from thermo_cosmosac.equilibrium.solvers.present_components import TINY
from thermo_cosmosac.equilibrium.uncertainty.phases import SECOND_LIQUID, are_alike, phase_margins
from thermo_cosmosac.equilibrium.uncertainty.response import Response, model_in, with_error_model
from thermo_cosmosac.equilibrium.uncertainty.results import (
    Doubt,
    Interval,
    doubts_among,
    in_half_widths,
)
from thermo_cosmosac.errors import InputError

_TRACE = 1e-30
_PROBES = np.array([0.0, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 1.0])


@dataclass(frozen=True)
class AzeotropeIntervals:
    """The 90% intervals of an azeotrope, given that it exists.

    Attributes
    ----------
    azeotrope : Azeotrope or SingularPoint
    T, P : Interval
        In K and Pa.
    xs : list of Interval
        The mole fraction of each component in the vapour, and in the liquid as a whole.
    """

    azeotrope: Azeotrope | SingularPoint
    T: Interval
    P: Interval
    xs: list[Interval]


@dataclass(frozen=True)
class AzeotropeUncertainty:
    """What the error bars say of a mixture's azeotropes.

    Attributes
    ----------
    intervals : list of AzeotropeIntervals
        In the order of `azeotropes`.
    doubts : list of Doubt
        The azeotropes that may be missing or may not exist, and those that may have one liquid
        more or less.
    """

    intervals: list[AzeotropeIntervals]
    doubts: list[Doubt]


def azeotrope_uncertainty(
    flasher: Flash, *, P: float | None = None, T: float | None = None
) -> AzeotropeUncertainty:
    """The azeotropes at a pressure in Pa (1 atm by default) or a T in K, with their error bars.

    Vapour pressures count as exact.

    Raises
    ------
    MissingDataError
        If the parameter set has no error model.
    """
    judge = Judge(flasher, P=P, T=T)
    if flasher.N == 2:
        return judge.binary(vle_diagram(flasher, P=P, T=T, points=41))
    return judge.mixture(azeotropes(flasher, P=P, T=T))


class Judge:
    """Puts error bars on what has been found at one pressure or temperature."""

    def __init__(self, flasher: Flash, P: float | None = None, T: float | None = None) -> None:
        surface = BoilingSurface(flasher, P, T)
        self.flasher, self.names, self.condition = flasher, surface.names, surface.condition
        with_error_model(model_in(flasher.liquids[0]))

    def binary(self, diagram: VLEDiagram) -> AzeotropeUncertainty:
        """The azeotropes of a diagram, which need not reach the pure components."""
        margin = self._pair_margin((0, 1), _probes(diagram), bool(diagram.azeotropes))
        return self._judge(diagram.azeotropes, {(0, 1): margin})

    def mixture(self, found: Sequence[Azeotrope | SingularPoint]) -> AzeotropeUncertainty:
        """Those of three or more components."""
        faces = [_face(_composition(each)) for each in found]
        pairs = combinations(range(len(self.names)), 2)
        return self._judge(found, {p: self._pair_margin(p, _PROBES, p in faces) for p in pairs})

    def boiling_split(self, diagram: VLEDiagram) -> list[Doubt]:
        """The doubt, if any, about whether some liquid of a diagram boils as two."""
        middles = [0.5 * (line.x_lean + line.x_rich) for line in diagram.three_phase_lines]
        states = self._bubbles((0, 1), middles or _probes(diagram)[1:-1])
        margin = max((self._split_margin(Response.of(each)) for each in states), default=-np.inf)
        return doubts_among({"a split of the boiling liquid": margin})

    def _judge(
        self, found: Sequence[Azeotrope | SingularPoint], pairs: dict[Face, float]
    ) -> AzeotropeUncertainty:
        intervals, splits = [], {}
        leaving: dict[Face, float] = defaultdict(float)
        entering: dict[Face, float] = defaultdict(lambda: -np.inf)
        for azeotrope in found:
            xs = _composition(azeotrope)
            face, present = _face(xs), xs > 0.0
            state = self._bubble(np.maximum(xs, _TRACE))
            response = Response.of(state, present)
            errors = xs[:, None] * response.lnxs[0]
            T, P = map(Interval.of_positive, (azeotrope.T, azeotrope.P), response.conditions)
            shares = list(map(Interval.of_share, xs, errors))
            intervals.append(AzeotropeIntervals(azeotrope, T, P, shares))

            leaving[face] = max(leaving[face], in_half_widths(xs, errors)[present].min())
            margins = -np.abs(in_half_widths(np.log(response.xs[0] / state.zs), response.lnxs[0]))
            for absent in np.flatnonzero(~present).tolist():
                larger = tuple(sorted([*face, absent]))
                entering[larger] = max(entering[larger], margins[absent])
            own = response if present.all() else Response.of(self._bubble(xs), present[present])
            splits[f"{SECOND_LIQUID} in the azeotrope of {self._named(face)}"] = self._split_margin(
                own
            )
        for face, margin in leaving.items():  # It must near a side, and that side must let it go.
            leaving[face] = max(margin, -entering[face]) if face in entering else margin
        faces = {**pairs, **entering, **leaving, **pairs}
        subjects = {f"an azeotrope of {self._named(face)}": each for face, each in faces.items()}
        return AzeotropeUncertainty(intervals, doubts_among(subjects | splits))

    def _pair_margin(self, pair: Face, xs: Floats, predicted: bool) -> float:
        margins = []
        for state in self._bubbles(pair, xs):
            response = Response.of(state)
            lnKs = np.log(response.xs[0] / response.errors.feed.z)
            errors, phases = response.lnxs[0], [state.liquid0, state.gas]
            if are_alike(phases):  # Were they let move, they would reach α = 1 by merging.
                errors = np.subtract(*response.errors.of(phases))
            margins.append(in_half_widths(lnKs[0] - lnKs[1], errors[0] - errors[1]))
        if not margins:
            return np.inf
        margin = float(min(max(margins), -min(margins)))
        return max(margin, TINY) if predicted else min(margin, 0.0)

    def _split_margin(self, response: Response) -> float:
        margin = phase_margins(response, None, self.flasher.liquids[0]).get(SECOND_LIQUID)
        return -np.inf if margin is None else margin.value

    def _bubbles(self, pair: Face, xs: Sequence[float] | Floats) -> Iterator[EquilibriumState]:
        """The bubble points of those liquids of a pair that have one."""
        for x in xs:
            zs = np.zeros(len(self.names))
            zs[list(pair)] = max(x, _TRACE), max(1.0 - x, _TRACE)
            with suppress(InputError):
                yield self._bubble(zs)

    def _bubble(self, zs: Floats) -> EquilibriumState:
        return self.flasher.flash(zs=zs.tolist(), VF=0.0, **self.condition)

    def _named(self, face: Face) -> str:
        return " + ".join(self.names[index] for index in face)


def _probes(diagram: VLEDiagram) -> Floats:
    """Liquids from all over a diagram, short of its critical points."""
    critical = [point.x for point in diagram.critical_points]
    low, high = diagram.x.min(), diagram.x.max()
    xs = low + _PROBES * (high - low)
    return xs[[all(abs(x - other) > 0.02 * (high - low) for other in critical) for x in xs]]


def _composition(azeotrope: Azeotrope | SingularPoint) -> Floats:
    if isinstance(azeotrope, Azeotrope):
        return np.array([azeotrope.y, 1.0 - azeotrope.y])
    return np.array(azeotrope.xs)


def _face(xs: Floats) -> Face:
    return tuple(np.flatnonzero(xs).tolist())
