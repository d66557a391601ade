"""Predictions for only those pairs of an NRTL, UNIQUAC or Wilson model that have no parameters."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
from thermo import NRTL, UNIQUAC, Wilson
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.components import compounds_of, index_of, model_class, names_of
from thermo_cosmosac.equilibrium.design.correlation import (
    Correlation,
    Temperatures,
    fit_equation,
    warn_of,
)
from thermo_cosmosac.equilibrium.design.local_composition.equations import Equation
from thermo_cosmosac.equilibrium.diagrams.lle import Pair
from thermo_cosmosac.errors import InputError

_FITTED = {
    NRTL: ("tau_as", "tau_bs", "alpha_cs"),
    UNIQUAC: ("tau_as", "tau_bs"),
    Wilson: ("lambda_as", "lambda_bs"),
}


def fill_pairs(
    trusted: GibbsExcess,
    IDs: Sequence[str] | GibbsExcess,
    T: Temperatures | None = None,
    *,
    pairs: Sequence[tuple[str | int, str | int]] | None = None,
    alpha: float | None = None,
    model: str | type | None = None,
    **model_options: Any,
) -> Correlation:
    """Fill the missing pairs of thermo's NRTL, UNIQUAC or Wilson, and keep all others exactly.

    A pair is missing if its interactions are 0 both ways, or if one is NaN. NRTL's α and Wilson's
    ratio of volumes do not count. Each is fitted to our prediction of that binary alone.

    Parameters
    ----------
    trusted : NRTL, UNIQUAC or Wilson
        It is left as it was.
    IDs : list of str, or a model
        Its components in order, of which only those in a missing pair need a surface; or the
        model that predicts them, such as a calibrated one.
    T : float, or a lowest and a highest
        In K. One temperature, by default that of `trusted`, stands for 10 K on either side.
    pairs : list of tuple, optional
        The pairs to fill or replace, by names or indices, in place of the missing ones.
    alpha : float, optional
        NRTL's non-randomness for the new pairs; by default it is fitted.
    model, **model_options
        As in `make_flasher`.

    Returns
    -------
    Correlation
        Its `model` is the complete one, in the state of `trusted`. Its `pairs` are those filled.
    """
    kind = next((kind for kind in _FITTED if isinstance(trusted, kind)), None)
    if kind is None:
        raise InputError(
            f"Expected thermo's NRTL, UNIQUAC or Wilson, not {type(trusted).__name__}."
        )
    labels = _labels(IDs, trusted.N)
    if isinstance(IDs, GibbsExcess) and (model or model_options):
        raise InputError("A model that is already built takes no further options.")
    values = {key: np.array(getattr(trusted, key), float) for key in kind._model_attributes}
    matrices = {key: matrix for key, matrix in values.items() if matrix.ndim == 2}
    chosen = _missing(matrices) if pairs is None else [_pair(pair, labels) for pair in pairs]

    fit = Correlation(trusted, np.empty(0), np.empty(0), None, {}, None)
    if chosen:
        if isinstance(IDs, GibbsExcess):
            source, used = IDs, list(range(trusted.N))
        else:
            used = sorted({index for pair in chosen for index in pair})
            source = model_class(model).from_IDs([IDs[index] for index in used], **model_options)
        sizes = np.array([values["rs"], values["qs"]]) if kind is UNIQUAC else None
        equation = Equation(kind, alpha, sizes).subset(used)
        among_used = [(used.index(i), used.index(j)) for i, j in chosen]
        fit = fit_equation(source, equation, trusted.T if T is None else T, pairs=among_used)
        warn_of(fit.differences)
        new = dict(zip(_FITTED[kind], (fit.a, fit.b, fit.alpha), strict=False))
        for (i, j), (k, m) in zip(chosen, among_used, strict=True):
            for key, matrix in matrices.items():
                fitted = new.get(key)
                matrix[[i, j], [j, i]] = 0.0 if fitted is None else fitted[[k, m], [m, k]]

    for matrix in matrices.values():
        np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal()))
    arguments = {key: each if trusted.vectorized else each.tolist() for key, each in values.items()}
    a, b, *alphas = (values[key].copy() for key in _FITTED[kind])
    complete = kind(T=trusted.T, xs=trusted.xs, **arguments)
    return replace(fit, model=complete, a=a, b=b, alpha=alphas[0] if alphas else None)


def _labels(IDs: Sequence[str] | GibbsExcess, N: int) -> list[list[str | None]]:
    """What each component may be called."""
    if isinstance(IDs, GibbsExcess):
        names_of(IDs, N)
        return [[each.name, each.CAS] for each in compounds_of(IDs)]
    if isinstance(IDs, str) or np.shape(IDs) != (N,):
        raise InputError(f"IDs must name the model's {N} components, in its order; got {IDs!r}.")
    return [[ID] for ID in IDs]


def _missing(matrices: dict[str, Floats]) -> list[Pair]:
    interactions = {key: each for key, each in matrices.items() if not key.startswith("alpha")}
    if (ratios := interactions.get("lambda_as")) is not None:  # ln(Vj/Vi) cancels ln(Vi/Vj)
        interactions["lambda_as"] = (ratios + ratios.T).round(9)
    stack = np.array(list(interactions.values()))
    both_ways = {(i, j): stack[:, [i, j], [j, i]] for i, j in combinations(range(len(stack[0])), 2)}
    return [pair for pair, each in both_ways.items() if np.isnan(each).any() or not each.any()]


def _pair(pair: tuple[str | int, str | int], labels: list[list[str | None]]) -> Pair:
    if isinstance(pair, str) or np.shape(pair) != (2,):
        raise InputError(f"pairs must be a list of pairs, as in [('water', 'THF')], not {pair!r}.")
    numbered = [[*known, str(index)] for index, known in enumerate(labels)]
    i, j = sorted(index_of(str(key), numbered, "pairs") for key in pair)
    if i == j:
        raise InputError(f"A pair needs two different components, not {pair!r}.")
    return i, j
