"""Measured properties of one mixture, and what an activity model predicts for them."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, ClassVar, Protocol, Self

import numpy as np
from fluids.constants import R
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.fitting.activity_curves import activity_curves, coexisting, saturated
from thermo_cosmosac.fitting.held_out import compounds_held_out
from thermo_cosmosac.models.core.kow import log_Kow


class Predictor(Protocol):
    """All that is asked of a model of a system's compounds."""

    def lngammas_at(self, Ts: ArrayLike, xs: ArrayLike) -> Floats: ...


@dataclass(frozen=True, eq=False)
class System:
    """All measurements of one property for one mixture. Each array has a row a point.

    Attributes
    ----------
    compounds : tuple of Compound
        Each has a `name`, and where known a `CAS`, `smiles` and `inchikey`.
    T : ndarray
        In K.
    measured : ndarray
        The property, in the form that `predict` returns.
    datasets : ndarray of str
        The set or source that each point came from; empty where the table names none.
    """

    kind: ClassVar[str]

    compounds: tuple[Compound, ...]
    T: Floats = field(repr=False)
    measured: Floats = field(repr=False)
    datasets: Any = field(repr=False)

    def __len__(self) -> int:
        return len(self.T)

    @property
    def name(self) -> str:
        """The names of the pair, as "ethanol + water"."""
        return " + ".join(compound.name for compound in self.compounds[:2])

    @property
    def held_out(self) -> bool:
        """Whether the pair belongs to the fifth that no fit may see, whatever the property."""
        return compounds_held_out(self.compounds[:2])

    def take(self, rows: ArrayLike) -> Self:
        """The same system with only some points, chosen by index or by a mask."""
        arrays = {f.name: getattr(self, f.name) for f in fields(self) if f.name != "compounds"}
        return replace(self, **{name: array[rows] for name, array in arrays.items()})

    def predict(self, model: Predictor) -> Floats:
        """What a model of `compounds`, in their order, gives in place of `measured`."""
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class Dilution(System):
    """ln γ∞ of the first compound in the second."""

    kind = "idac"

    def predict(self, model: Predictor) -> Floats:
        return model.lngammas_at(self.T, [0.0, 1.0])[:, 0]


@dataclass(frozen=True, eq=False)
class BubblePoints(System):
    """Columns of pressure in Pa and of y₁, which is NaN where it was not measured.

    The vapour is an ideal gas: y_i P = x_i γ_i Psat_i.

    Attributes
    ----------
    x : ndarray
        The mole fraction of the first compound in the liquid.
    Psats : ndarray, shape (points, 2)
        The vapour pressures of the pure liquids, in Pa.
    """

    kind = "vle"

    x: Floats = field(repr=False)
    Psats: Floats = field(repr=False)

    def predict(self, model: Predictor) -> Floats:
        xs = np.column_stack([self.x, 1.0 - self.x])
        partial = xs * np.exp(model.lngammas_at(self.T, xs)) * self.Psats
        P = partial.sum(axis=1)
        return np.column_stack([P, partial[:, 0] / P])


@dataclass(frozen=True, eq=False)
class TwoLiquids(System):
    """Columns of x₁ in the richer and in the poorer phase.

    A phase that was not measured is NaN, and so are both where a model predicts one liquid.
    """

    kind = "lle"

    def predict(self, model: Predictor) -> Floats:
        Ts, rows = np.unique(self.T, return_inverse=True)
        return np.array([coexisting(curve) for curve in activity_curves(model, Ts)])[rows]


@dataclass(frozen=True, eq=False)
class ExcessEnthalpy(System):
    """HE in J/mol.

    Attributes
    ----------
    x : ndarray
        The mole fraction of the first compound.
    """

    kind = "he"

    x: Floats = field(repr=False)

    def predict(self, model: Predictor) -> Floats:
        xs, step = np.column_stack([self.x, 1.0 - self.x]), 0.05
        change = model.lngammas_at(self.T + step, xs) - model.lngammas_at(self.T - step, xs)
        return -R * self.T**2 * (xs * change).sum(axis=1) / (2 * step)


@dataclass(frozen=True, eq=False)
class Solubility(System):
    """The mole fraction of the first compound, a solid, in the saturated liquid.

    Attributes
    ----------
    ln_activity : ndarray
        ln(x γ) at saturation, from the solid's melting point and enthalpy of fusion.
    """

    kind = "sle"

    ln_activity: Floats = field(repr=False)

    def predict(self, model: Predictor) -> Floats:
        pairs = zip(activity_curves(model, self.T), self.ln_activity, strict=True)
        return np.array([saturated(curve, target) for curve, target in pairs])


@dataclass(frozen=True, eq=False)
class Partition(System):
    """log₁₀ Kow at 25 °C. The compounds are the solute, water and 1-octanol.

    The pair that decides `held_out` is the solute with water.
    """

    kind = "kow"

    @property
    def name(self) -> str:
        return self.compounds[0].name

    def predict(self, model: Predictor) -> Floats:
        return np.full(len(self), log_Kow(model.lngammas_at, *np.eye(3)[1:])[0])


KINDS: dict[str, type[System]] = {
    kind.kind: kind
    for kind in (Dilution, BubblePoints, TwoLiquids, ExcessEnthalpy, Solubility, Partition)
}
