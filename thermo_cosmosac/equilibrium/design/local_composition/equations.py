"""The three equations for many liquids at once, as a fit needs them, and as thermo's models."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from thermo import NRTL, UNIQUAC, Wilson
from thermo.activity import GibbsExcess

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.errors import InputError

_KINDS = {"nrtl": NRTL, "wilson": Wilson, "uniquac": UNIQUAC}


def equation_kind(equation: str | type) -> type[GibbsExcess]:
    """thermo's class for an equation that is given by its name or its class."""
    kind = _KINDS.get(getattr(equation, "__name__", str(equation)).lower())
    if kind is None:
        raise InputError(f"There is no equation {equation!r}. Choose NRTL, Wilson or UNIQUAC.")
    return kind


@dataclass(frozen=True, eq=False)
class Equation:
    """An equation, and all of it that is not fitted.

    Its parameters are three stacked matrices a, b and α, where a + b/T is τ of NRTL, ln Λ of
    Wilson or ln τ of UNIQUAC.

    Attributes
    ----------
    kind : type
    alpha : float or None
        NRTL's non-randomness, if it is given.
    sizes : ndarray, shape (2, N), or None
        UNIQUAC's r and q.
    offsets : ndarray, shape (N, N), or None
        The values of a, for a simulator that takes only b.
    """

    kind: type[GibbsExcess]
    alpha: float | None = None
    sizes: Floats | None = None
    offsets: Floats | None = None

    def __post_init__(self) -> None:
        if self.alpha is not None:
            positive(self.alpha, "alpha")

    def subset(self, indices: list[int]) -> Self:
        """The equation of some of the components."""
        sizes = None if self.sizes is None else self.sizes[:, indices]
        offsets = None if self.offsets is None else self.offsets[np.ix_(indices, indices)]
        return replace(self, sizes=sizes, offsets=offsets)

    def lngammas(self, parameters: Floats, T: float, xs: Floats) -> Floats:
        """ln γ of the liquid in each row of `xs`."""
        a, b, alphas = parameters
        if self.kind is NRTL:
            return _nrtl(xs, a + b / T, alphas)
        if self.sizes is None:
            return _wilson(xs, np.exp(a + b / T))
        return _uniquac(xs, np.exp(a + b / T), *self.sizes)

    def arguments(self, parameters: Floats) -> dict[str, list[float] | list[list[float]]]:
        """The keywords of thermo's class."""
        a, b, alphas = parameters.tolist()
        if self.kind is NRTL:
            return {"tau_as": a, "tau_bs": b, "alpha_cs": alphas}
        if self.sizes is None:
            return {"lambda_as": a, "lambda_bs": b}
        return {
            "tau_as": a,
            "tau_bs": b,
            "rs": self.sizes[0].tolist(),
            "qs": self.sizes[1].tolist(),
        }

    def model(self, parameters: Floats, T: float) -> GibbsExcess:
        """thermo's model, at equal mole fractions."""
        N = parameters.shape[1]
        return self.kind(T=T, xs=[1.0 / N] * N, **self.arguments(parameters))


def _nrtl(xs: Floats, taus: Floats, alphas: Floats) -> Floats:
    Gs = np.exp(-alphas * taus)
    sums = xs @ Gs
    means, shares = xs @ (taus * Gs) / sums, xs / sums
    return means + shares @ (taus * Gs).T - (shares * means) @ Gs.T


def _wilson(xs: Floats, lambdas: Floats) -> Floats:
    sums = xs @ lambdas.T
    return 1.0 - np.log(sums) - (xs / sums) @ lambdas


def _uniquac(xs: Floats, taus: Floats, rs: Floats, qs: Floats) -> Floats:
    volumes, areas = rs / (xs @ rs)[:, None], qs / (xs @ qs)[:, None]
    shape = 1.0 - volumes / areas + np.log(volumes / areas)
    return 1.0 - volumes + np.log(volumes) + qs * (_wilson(xs * areas, taus.T) - 5.0 * shape)
