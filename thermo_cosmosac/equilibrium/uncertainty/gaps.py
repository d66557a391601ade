"""Whether liquids split, as far as a model's error bars tell."""

from collections.abc import Sequence
from itertools import combinations

import numpy as np
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import mole_fractions, positive
from thermo_cosmosac.equilibrium.components import names_of
from thermo_cosmosac.equilibrium.diagrams.lle import Pair, activity_phase, liquid_split
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.uncertainty.phases import phase_margins
from thermo_cosmosac.equilibrium.uncertainty.response import PhaseErrors, Response, with_error_model
from thermo_cosmosac.equilibrium.uncertainty.results import Doubt, doubts_among, in_half_widths

_LOGITS = np.sinh(np.linspace(-2.6, 2.6, 37))  # ln(x₁/x₂)


def split_doubts(
    model: GibbsExcess, T: float, zs: Sequence[float] | Floats | None = None
) -> list[Doubt]:
    """The liquid splits that are in doubt at T in K: those of a feed, or else those of each pair.

    Raises
    ------
    MissingDataError
        If the parameter set has no error model.
    """
    names, T = names_of(model), positive(T, "T", "K")
    if zs is None:
        with_error_model(model)
        pairs = combinations(range(len(names)), 2)
        return doubts_among(
            {f"a split of {names[i]} + {names[j]}": gap_margin(model, T, (i, j)) for i, j in pairs}
        )
    feed, liquid = Feed(mole_fractions(zs, len(names))), activity_phase(model, T)
    errors = PhaseErrors(feed, liquid)
    parts = [
        Part(liquid.to_TP_zs(T, 1.0, xs), beta) for beta, xs in liquid_split(model, T, feed.zs)
    ]
    margins = phase_margins(Response(errors, parts, ["T", "P"]), None, liquid)
    return doubts_among({subject: margin.value for subject, margin in margins.items()})


def gap_margin(model: GibbsExcess, T: float, pair: Pair = (0, 1)) -> float:
    """By how many half-widths two components fail to mix in some proportion.

    They do so where d ln(a₁/a₂) / d ln(x₁/x₂), which is linear in ln γ, is below 0.
    """
    model, xs = with_error_model(model), np.zeros((len(_LOGITS), model.N))
    xs[:, pair] = 1.0 / (1.0 + np.exp(np.outer(_LOGITS, [-1.0, 1.0])))
    lngammas, errors = model.lngammas_at(T, xs), model.lngamma_errors(T, xs)
    rises = np.diff(_LOGITS + lngammas[:, pair[0]] - lngammas[:, pair[1]])
    changes = np.diff(errors[:, pair[0]] - errors[:, pair[1]], axis=0)
    return float(in_half_widths(-rises, changes).max())
