"""Where the liquids and azeotropes of a fitted equation are not those of the model."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.components import compounds_of, names_of
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation
from thermo_cosmosac.equilibrium.design.local_composition.samples import (
    Sample,
    edge_liquids,
    lngammas,
    potentials,
    spread_feeds,
)
from thermo_cosmosac.equilibrium.diagrams.lle import Pair, binary_gaps, stable_liquids
from thermo_cosmosac.equilibrium.pure.vapor_pressures import vapor_pressure_of

_NOTICEABLE = 0.02
"""The share of a feed in a liquid, or a shift in mole fraction, that is worth a warning."""

_TANGENT = 1e-3  # An azeotrope that is this pure comes and goes with any error.
_SUSPECTS = 6
_COUNTS = {1: "one liquid", 2: "two liquids", 3: "three liquids"}
_vapor_pressure = lru_cache(vapor_pressure_of)


class Comparison(NamedTuple):
    """Sentences on what differs, and the errors in the mole fractions of coexisting liquids."""

    differences: list[str]
    shifts: list[float]


def compare_pair(
    model: GibbsExcess, equation: Equation, parameters: Floats, pair: Pair, samples: list[Sample]
) -> Comparison:
    """Compare the gaps and the azeotropes of two components, at the temperatures of `samples`."""
    (i, j), Ts = pair, [sample.T for sample in samples]
    binary = equation.subset([i, j]).model(parameters[:, [[i], [j]], [i, j]], Ts[0])
    differences, shifts = _compare_gaps(model, pair, binary, Ts)
    return Comparison(differences + _compare_azeotropes(model, pair, binary, samples), shifts)


def _compare_gaps(
    model: GibbsExcess, pair: Pair, binary: GibbsExcess, Ts: Sequence[float]
) -> Comparison:
    names, fitted = " + ".join(names_of(model)[index] for index in pair), _name(binary)
    counts, moves, shifts = [], [], []
    for T in Ts:
        ours, theirs = binary_gaps(model, T, pair), binary_gaps(binary, T)
        if bool(ours) != bool(theirs):
            two, one = ("the model", fitted)[:: 1 if ours else -1]
            counts.append(f"At {T:g} K, {names} can form two liquids in {two} but not in {one}.")
            continue
        sentence = (
            f"At {T:g} K, {names} splits at x1 = {_ranges(ours)} in the model but at "
            f"{_ranges(theirs)} in {fitted}."
        )
        if len(ours) != len(theirs):
            counts.append(sentence)
        elif ours:
            errors = np.ravel(theirs) - np.ravel(ours)
            shifts += errors.tolist()
            moves.append((np.abs(errors).max(), sentence))
    worst, sentence = max(moves, default=(0.0, ""))
    return Comparison(counts[:1] or [sentence] * bool(worst > _NOTICEABLE), shifts)


def _compare_azeotropes(
    model: GibbsExcess, pair: Pair, binary: GibbsExcess, samples: Sequence[Sample]
) -> list[str]:
    """Find an azeotrope of a pair that only one of the two has, if vapour pressures are known."""
    compounds = [compounds_of(model)[index] for index in pair]
    curves = [_vapor_pressure(compound) for compound in compounds]
    for sample in (each.subset(list(pair)) for each in samples):
        if not all(curve.method and (curve.Tc or np.inf) > sample.T for curve in curves):
            continue
        shift = np.log(curves[0](sample.T) / curves[1](sample.T))
        both = sample.lngammas, lngammas(binary, sample.T, sample.xs)
        ours, theirs = (_roots(sample.xs[:, 0], shift + each @ [1.0, -1.0]) for each in both)
        margins = np.minimum(found := max(ours, theirs, key=len), 1.0 - found)
        if len(ours) != len(theirs) and margins.min() > _TANGENT:
            more, fewer = ("the model", _name(binary))[:: 1 if len(ours) > len(theirs) else -1]
            names = " + ".join(compound.name for compound in compounds)
            return [f"At {sample.T:g} K, {names} has an azeotrope in {more} that {fewer} lacks."]
    return []


def compare_mixture(
    model: GibbsExcess, fitted: GibbsExcess, Ts: Sequence[float], feeds: Floats
) -> Comparison:
    """Compare the liquids of some feeds, and of those that a dense scan finds suspect."""
    counts, moves = [], []
    shifts: list[float] = []
    for T in Ts:
        for index, feed in enumerate([*feeds, *suspect_feeds(model, fitted, T)]):
            ours, theirs = (stable_liquids(each, T, feed) for each in (model, fitted))
            where = f"At {T:g} K, the feed {', '.join(f'{z:.3f}' for z in feed)}"
            if len(ours) != len(theirs):
                a, b = (_COUNTS.get(len(each), f"{len(each)} liquids") for each in (ours, theirs))
                share = min(liquid.beta for liquid in max(ours, theirs, key=len))
                sentence = f"{where} forms {a} in the model but {b} in {_name(fitted)}."
                counts.append((share, sentence))
            elif len(ours) > 1:
                errors = _errors(*(np.array([q.xs for q in each]) for each in (ours, theirs)))
                shifts += errors.tolist() if index < len(feeds) else []
                worst = np.abs(errors).max()
                sentence = (
                    f"{where} forms liquids whose mole fractions differ by {worst:.3f} between "
                    f"the model and {_name(fitted)}."
                )
                moves.append((worst, sentence))
    worst_cases = [max(cases, default=(0.0, "")) for cases in (counts, moves)]
    return Comparison([sentence for size, sentence in worst_cases if size > _NOTICEABLE], shifts)


def suspect_feeds(model: GibbsExcess, fitted: GibbsExcess, T: float) -> Iterator[Floats]:
    """Feeds that lie in a gap of only one of the two, by their tangent planes."""
    feeds = spread_feeds(model.N, 1200, seed=0)
    edges = [edge_liquids(model.N, pair) for pair in combinations(range(model.N), 2)]
    trials = np.vstack([feeds, *edges])
    depths = []
    for each in (model, fitted):
        planes = potentials(trials, lngammas(each, T, trials))
        depths.append((planes[: len(feeds)] @ trials.T - (trials * planes).sum(axis=1)).max(axis=1))
    for one, other in (depths, depths[::-1]):
        excess = np.where(other < 1e-9, one, 0.0)
        # The deepest need not be the one that splits most evenly, so take them from all depths.
        found = np.argsort(-excess)[: np.count_nonzero(excess > 1e-9)]
        chosen = np.unique(np.linspace(0, len(found) - 1, min(len(found), _SUSPECTS)).astype(int))
        yield from feeds[found[chosen]]


def _roots(xs: Floats, values: Floats) -> Floats:
    """Where the line through some points crosses 0."""
    at = np.flatnonzero(values[:-1] * values[1:] < 0.0)
    return xs[at] - values[at] * np.diff(xs)[at] / np.diff(values)[at]


def _errors(ours: Floats, theirs: Floats) -> Floats:
    """The differences between each liquid and the nearest of the others."""
    differences = theirs[None] - ours[:, None]
    nearest = np.abs(differences).sum(axis=2).argmin(axis=1)
    return differences[np.arange(len(ours)), nearest].ravel()


def _name(fitted: GibbsExcess) -> str:
    return f"the fitted {type(fitted).__name__}"


def _ranges(gaps: list[tuple[float, float]]) -> str:
    return " and ".join(f"{lean:.3f} to {rich:.3f}" for lean, rich in gaps)
