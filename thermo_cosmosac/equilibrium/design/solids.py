"""Pure solids in equilibrium with a liquid: solubility and eutectics."""

import math
import warnings
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from fluids.numerics import brenth
from thermo.activity import GibbsExcess

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.checks import mole_fractions, positive
from thermo_cosmosac.equilibrium.components import compounds_of, index_of
from thermo_cosmosac.equilibrium.diagrams.lle import activity_phase, liquid_split
from thermo_cosmosac.equilibrium.flash.present_components import Feed
from thermo_cosmosac.equilibrium.flash.stability import Trial, nearest_liquid
from thermo_cosmosac.equilibrium.pure.melting import Melting, melting_of
from thermo_cosmosac.errors import ConvergenceError, CosmoSacWarning, InputError

_LOGITS = (-300.0, -6.0, -4.5, -3.0, -2.0, -1.0, 0.0, 1.0, 2.0, 3.0, 4.5, 6.0, 40.0)
_COLDEST = 20.0  # K


class Saturated(NamedTuple):
    """A liquid in equilibrium with solids: T in K, and its mole fractions."""

    T: float
    xs: list[float]


def solubility(
    model: GibbsExcess,
    T: float = 298.15,
    solvent: Sequence[float] | None = None,
    *,
    melting: Melting | None = None,
) -> float:
    """The mole fraction of a model's first component in a liquid saturated with its pure solid.

    It solves ln(x γ) = −(ΔH_fus/R)(1/T − 1/T_m). Where a miscibility gap gives that several
    roots, the result is the stable one.

    Parameters
    ----------
    model : GibbsExcess
        Of the solute and then the solvents.
    T : float
        In K, below the melting point.
    solvent : list of float, optional
        The mole fractions of a mixed solvent, without the solute.
    melting : Melting, optional
        The solute's melting data; by default from `chemicals`.
    """
    solute, *solvents = _compounds(model)
    T = positive(T, "T", "K")
    shares = mole_fractions([1.0] if solvent is None else solvent, len(solvents), "solvent")
    melting = _melting(solute, melting)
    if melting.Tm <= T:
        raise InputError(
            f"{solute.name} melts at {melting.Tm:g} K, so it is no solid at {T:g} K. For a liquid "
            "solute use liquid_split or binary_lle (cosmosac lle)."
        )
    ln_activity = melting.ln_activity(T)

    def state(logit: float) -> GibbsExcess:
        rest = 1.0 / (1.0 + math.exp(logit))
        return model.to_T_xs(T, [rest * math.exp(logit), *(rest * share for share in shares)])

    def excess(logit: float) -> float:
        liquid = state(logit)
        return math.log(liquid.xs[0]) + math.log(liquid.gammas()[0]) - ln_activity

    def solvent_potential(liquid: GibbsExcess) -> float:
        return math.log(sum(liquid.xs[1:])) + float(np.log(liquid.gammas()[1:]) @ shares)

    roots = [
        state(brenth(excess, a, b, fa=fa, fb=fb, xtol=1e-10))
        for (a, fa), (b, fb) in pairwise((logit, excess(logit)) for logit in _LOGITS)
        if fa < 0.0 <= fb
    ]
    if not roots:
        raise InputError(
            f"No {solute.name} dissolves at {T:g} K. Check that T is in K and {melting}."
        )
    saturated = min(roots, key=solvent_potential)
    if len(solvents) > 1 and len(liquid_split(model, T, saturated.xs)) > 1:
        warnings.warn(
            f"The solution of {solute.name} splits into two liquids, so this solubility is that of "
            "a liquid that is not stable. Find the solvent's phases with liquid_split "
            "(cosmosac lle -z) and take each in turn.",
            CosmoSacWarning,
            stacklevel=2,
        )
    return saturated.xs[0]


def eutectic(model: GibbsExcess, melting: Mapping[str, Melting] | None = None) -> Saturated:
    """The coldest liquid of any number of components that crystallise as pure solids.

    `melting` holds, by name, the melting data that should replace that of `chemicals`.
    """
    compounds = _compounds(model)
    labels = [(compound.name, compound.CAS) for compound in compounds]
    given = {index_of(name, labels, "melting"): data for name, data in (melting or {}).items()}
    solids = [_melting(compound, given.get(index)) for index, compound in enumerate(compounds)]
    feed = Feed([1.0 / model.N] * model.N)

    def lowest(T: float) -> Trial:
        """The liquid that is closest to forming from the solids."""
        plane = np.array([solid.ln_activity(T) for solid in solids])
        return nearest_liquid(feed, plane, activity_phase(model, T))

    warm = cold = min(solid.Tm for solid in solids) + 1e-6
    while lowest(cold).distance < 0.0:
        warm, cold = cold, 0.85 * cold
        if cold < _COLDEST:
            raise ConvergenceError(
                f"The liquid is still stable at {warm:.0f} K. Components that attract each other "
                "this strongly form a compound, which the model of pure solids leaves out."
            )
    T = brenth(lambda T: lowest(T).distance, cold, warm, xtol=1e-9)
    return Saturated(T, lowest(T).phase.zs)


def _compounds(model: GibbsExcess) -> list[Compound]:
    compounds = compounds_of(model)
    if len(compounds) < 2:
        raise InputError(f"A solution needs a second component besides {compounds[0].name}.")
    return compounds


def _melting(compound: Compound, given: Melting | None) -> Melting:
    if given is not None and not isinstance(given, Melting):
        raise InputError(f"Give melting data as Melting(Tm, Hfus), not {given!r}.")
    return given or melting_of(compound)
