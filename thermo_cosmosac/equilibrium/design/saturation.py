"""The liquid in which the first component has a given activity.

    ln x + ln γ(x) + A (1 − x)² = ln a

A is a Margules term on top of the model, by which a measurement or an error bar shifts it.
"""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from fluids.numerics import brenth
from thermo.activity import GibbsExcess

from thermo_cosmosac.equilibrium.components import names_of
from thermo_cosmosac.errors import InputError

_LOGITS = (-300.0, -6.0, -4.5, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.5, 6.0, 40.0)


def solution(x: float, shares: Sequence[float]) -> list[float]:
    """The mole fractions of a solute at x in a solvent of these shares."""
    return [x, *((1.0 - x) * share for share in shares)]


def saturate(
    model: GibbsExcess,
    T: float,
    shares: Sequence[float],
    ln_activity: float,
    A: float = 0.0,
    near: float | None = None,
) -> float:
    """Solve for x. Where a miscibility gap gives several roots, the result is the stable one.

    A measurement knows better which that is, so with one it is the root that is `near` it.
    """
    if ln_activity >= 0.0:
        return 1.0

    def state(logit: float) -> GibbsExcess:
        rest = 1.0 / (1.0 + math.exp(logit))
        return model.to_T_xs(T, [rest * math.exp(logit), *(rest * share for share in shares)])

    def excess(logit: float) -> float:
        liquid = state(logit)
        x = liquid.xs[0]
        return math.log(x) + math.log(liquid.gammas()[0]) + A * (1.0 - x) ** 2 - ln_activity

    def solvent_potential(liquid: GibbsExcess) -> float:
        lngamma = float(np.log(liquid.gammas()[1:]) @ shares) + A * liquid.xs[0] ** 2
        return math.log(sum(liquid.xs[1:])) + lngamma

    roots = [
        state(brenth(excess, a, b, fa=fa, fb=fb, xtol=1e-10))
        for (a, fa), (b, fb) in pairwise((logit, excess(logit)) for logit in _LOGITS)
        if fa < 0.0 <= fb
    ]
    if not roots:
        raise InputError(
            f"No {names_of(model)[0]} dissolves at {T:g} K. Check that T and the melting point "
            "are in K, and the enthalpy of fusion in J/mol."
        )
    if near is not None:
        return min((root.xs[0] for root in roots), key=lambda x: abs(math.log(x / near)))
    return (min(roots, key=solvent_potential) if len(roots) > 1 else roots[0]).xs[0]
