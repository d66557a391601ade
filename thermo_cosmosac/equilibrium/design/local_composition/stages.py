"""The order of a fit: each pair alone, then all together, then again where that went wrong."""

from dataclasses import replace

import numpy as np
from thermo import NRTL
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.design.local_composition.differences import (
    compare_pair,
    suspect_feeds,
)
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation
from thermo_cosmosac.equilibrium.design.local_composition.regression import fit_mixture, fit_pair
from thermo_cosmosac.equilibrium.design.local_composition.samples import (
    Sample,
    join,
    mixture_sample,
    spread_feeds,
)
from thermo_cosmosac.equilibrium.diagrams.lle import Pair

Binaries = dict[Pair, list[Sample]]
"""The liquids of each pair, at each temperature."""

_FEEDS_PER_COMPONENT = 10
_MIXTURE_WEIGHT = 0.5
_REPEATS, _STRESS = 3, 2.5


def fit_pairs(equation: Equation, binaries: Binaries, N: int) -> Floats:
    """The parameters that suit each pair best, and 0 for pairs that are not given."""
    parameters = np.zeros((3, N, N))
    for (i, j), samples in binaries.items():
        alone = [sample.subset([i, j]) for sample in samples]
        parameters[:, [[i], [j]], [i, j]] = fit_pair(equation.subset([i, j]), alone)
    return parameters


def fit_whole(model: GibbsExcess, equation: Equation, binaries: Binaries, start: Floats) -> Floats:
    """Fit the binaries and the mixture together, from the parameters of `fit_pairs`.

    Feeds whose liquids come out wrong are added. A pair that had the right phases on its own, and
    gives them up for the sake of the mixture, counts for more.
    """
    Ts, weights = [sample.T for sample in binaries[0, 1]], dict.fromkeys(binaries, 1.0)
    feeds = [spread_feeds(model.N, _FEEDS_PER_COMPONENT * model.N, seed) for seed in (1, 2, 3)]
    mixtures = [
        mixture_sample(model, *each, _MIXTURE_WEIGHT) for each in zip(Ts, feeds, strict=True)
    ]

    def fit(starts: list[Floats]) -> Floats:
        edges = [[each.times(weights[pair]) for each in binaries[pair]] for pair in binaries]
        return fit_mixture(equation, list(map(join, zip(*edges, mixtures, strict=True))), starts)

    def is_wrong(pair: Pair, parameters: Floats) -> bool:
        return bool(compare_pair(model, equation, parameters, pair, binaries[pair]).differences)

    starts = [start]
    if equation.kind is NRTL and equation.alpha is None:  # A pair's gap says little about its α.
        starts.append(fit_pairs(replace(equation, alpha=0.2), binaries, model.N))
    parameters = fit(starts)
    for n, T in enumerate(Ts):
        if wrong := list(suspect_feeds(model, equation.model(parameters, T), T)):
            more = mixture_sample(model, T, np.array(wrong), _MIXTURE_WEIGHT)
            mixtures[n] = join([mixtures[n], more])

    sound = [pair for pair in binaries if not is_wrong(pair, start)]
    for repeat in range(_REPEATS):
        spoiled = [pair for pair in sound if is_wrong(pair, parameters)]
        if repeat and not spoiled:
            break
        weights |= {pair: _STRESS * weights[pair] for pair in spoiled}
        parameters = fit([parameters])
    return parameters
