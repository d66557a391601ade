"""NRTL, Wilson and UNIQUAC parameters that imitate a model, for simulators with only those."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from thermo import NRTL, UNIQUAC
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.design.local_composition.differences import (
    compare_mixture,
    compare_pair,
)
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation, equation_kind
from thermo_cosmosac.equilibrium.design.local_composition.samples import (
    Sample,
    binary_sample,
    mixture_sample,
    spread_feeds,
)
from thermo_cosmosac.equilibrium.design.local_composition.sizes import uniquac_sizes
from thermo_cosmosac.equilibrium.design.local_composition.stages import fit_pairs, fit_whole
from thermo_cosmosac.equilibrium.diagrams.lle import Pair, check_components
from thermo_cosmosac.errors import CosmoSacWarning, InputError

Temperatures = float | tuple[float, float]

_CHECKS_PER_COMPONENT = 5


class Misfit(NamedTuple):
    """The root-mean-square and the largest error."""

    rms: float
    largest: float


@dataclass(frozen=True, eq=False)
class Correlation:
    """Binary parameters, and how closely they follow the model that they were fitted to.

    ``a[i, j] + b[i, j]/T`` is τ_ij of NRTL, ln Λ_ij of Wilson, or ln τ_ij of UNIQUAC.

    Attributes
    ----------
    model : GibbsExcess
        thermo's `NRTL`, `Wilson` or `UNIQUAC` with these parameters.
    a, b : ndarray, shape (N, N)
        Without a unit, and in K.
    alpha : ndarray, shape (N, N), or None
        NRTL's non-randomness.
    pairs : dict
        The `Misfit` in ln γ of each fitted binary over its stable liquids, by the two names.
    mixture : Misfit or None
        With three or more components, that of liquids with all of them, other than those fitted.
    tie_lines : Misfit or None
        That in the mole fractions of coexisting liquids, where both split a feed.
    differences : list of str
        Where the equation's phases are not the model's. Each was also given as a warning.
    """

    model: GibbsExcess = field(repr=False)
    a: Floats
    b: Floats
    alpha: Floats | None
    pairs: dict[tuple[str, str], Misfit]
    mixture: Misfit | None
    tie_lines: Misfit | None = None
    differences: list[str] = field(default_factory=list)


def correlate(
    model: GibbsExcess,
    equation: str | type = "NRTL",
    T: Temperatures = 298.15,
    *,
    alpha: float | None = None,
    rs: Sequence[float] | None = None,
    qs: Sequence[float] | None = None,
    mixture: bool = True,
) -> Correlation:
    """Fit NRTL, Wilson or UNIQUAC to a model's ln γ and its tie lines.

    Only stable liquids count, so a miscibility gap is fitted by its two sides. A warning says
    where the equation then forms other liquids or azeotropes than the model does.

    Parameters
    ----------
    model : GibbsExcess
    equation : str or class
        ``"NRTL"``, ``"Wilson"`` or ``"UNIQUAC"``.
    T : float, or a lowest and a highest
        In K. One temperature stands for 10 K on either side.
    alpha : float, optional
        NRTL's non-randomness; by default it is fitted, between 0.1 and 0.7.
    rs, qs : list of float, optional
        UNIQUAC's volumes and areas; by default the sums over UNIFAC's groups. The parameters hold
        only with these, so pass those of your simulator.
    mixture : bool
        Whether liquids of three or more components are fitted too. If not, each pair's parameters
        are the best for that pair, and the same in any mixture.
    """
    kind = equation_kind(equation)
    sizes = uniquac_sizes(model, rs, qs) if kind is UNIQUAC else None
    fit = fit_equation(model, Equation(kind, alpha, sizes), T, mixture)
    warn_of(fit.differences)
    return fit


def fit_equation(
    model: GibbsExcess,
    equation: Equation,
    T: Temperatures,
    mixture: bool = True,
    pairs: Sequence[Pair] | None = None,
) -> Correlation:
    """Fit all of a model, or else some of its `pairs`, each on its own."""
    names, Ts = check_components(model), temperatures(T)
    if len(set(names)) < max(2, model.N):
        raise InputError(f"This needs two or more components, each once; got {', '.join(names)}.")
    whole = pairs is None and model.N > 2
    chosen = combinations(range(model.N), 2) if pairs is None else pairs
    binaries = {pair: [binary_sample(model, T, pair) for T in Ts] for pair in chosen}

    parameters = fit_pairs(equation, binaries, model.N)
    if whole and mixture:
        parameters = fit_whole(model, equation, binaries, parameters)

    fitted, overall = equation.model(parameters, Ts[1]), None
    comparisons = [compare_pair(model, equation, parameters, *each) for each in binaries.items()]
    if whole:
        feeds = spread_feeds(model.N, _CHECKS_PER_COMPONENT * model.N, seed=4)
        overall = _misfit_of(equation, parameters, [mixture_sample(model, T, feeds) for T in Ts])
        comparisons.append(compare_mixture(model, fitted, Ts, feeds))
    shifts = [shift for comparison in comparisons for shift in comparison.shifts]
    return Correlation(
        fitted,
        parameters[0],
        parameters[1],
        parameters[2] if equation.kind is NRTL else None,
        {
            (names[i], names[j]): _misfit_of(equation, parameters, samples)
            for (i, j), samples in binaries.items()
        },
        overall,
        _misfit(shifts) if shifts else None,
        [sentence for comparison in comparisons for sentence in comparison.differences],
    )


def temperatures(T: Temperatures) -> list[float]:
    """The ends and the middle of a user's range."""
    if np.shape(T) not in ((), (2,)):
        raise InputError(f"T must be one temperature, or a lowest and a highest; got {T!r}.")
    ends = [positive(end, "T", "K") for end in np.ravel(T).tolist()]
    middle = float(np.mean(ends))
    return (
        [min(ends), middle, max(ends)] if np.ptp(ends) else [middle - 10.0, middle, middle + 10.0]
    )


def warn_of(differences: Sequence[str]) -> None:
    for sentence in differences:
        advice = "Try another equation or a narrower range of T."
        warnings.warn(f"{sentence} {advice}", CosmoSacWarning, stacklevel=3)


def _misfit_of(equation: Equation, parameters: Floats, samples: Sequence[Sample]) -> Misfit:
    errors = [
        (equation.lngammas(parameters, each.T, each.xs) - each.lngammas)[each.weights > 0.0]
        for each in samples
    ]
    return _misfit(np.concatenate(errors))


def _misfit(errors: ArrayLike) -> Misfit:
    return Misfit(float(np.sqrt(np.mean(np.square(errors)))), float(np.abs(errors).max()))
