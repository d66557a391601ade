"""What all kinds of measurement share."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from thermo_cosmosac._support import Floats
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.fitting.activity_curves import Predictor
from thermo_cosmosac.fitting.held_out import compounds_held_out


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
        The set or source that each point came from, or else its table.
    """

    kind: ClassVar[str]

    table: ClassVar[str]
    """The kind of table that holds such points."""

    quantities: ClassVar[tuple[str, ...]]
    """What each column of `measured` is."""

    through_eos: ClassVar[bool] = False
    """Whether a model enters by the mixing rule of an equation of state."""

    by_lngammas: ClassVar[bool] = True
    """Whether a `Predictor` is enough, in place of a whole model."""

    compounds: tuple[Compound, ...]
    T: Floats = field(repr=False)
    measured: Floats = field(repr=False)
    datasets: Any = field(repr=False)

    def __len__(self) -> int:
        return len(self.T)

    @property
    def subjects(self) -> tuple[Compound, ...]:
        """The compounds that the measurement is about, without those of a reference."""
        return self.compounds

    @property
    def name(self) -> str:
        """The names of the compounds, as "ethanol + water"."""
        return " + ".join(compound.name for compound in self.subjects)

    @property
    def pairs(self) -> list[tuple[int, int]]:
        """The pairs of `compounds` that the measurement teaches about."""
        return list(combinations(range(len(self.compounds)), 2))

    @classmethod
    def holds_out(cls, compounds: Sequence[Compound]) -> bool:
        """`held_out` of a system of these compounds."""
        return compounds_held_out(compounds)

    @property
    def held_out(self) -> bool:
        """Whether the system belongs to the fifth that no fit may see before it is scored."""
        return self.holds_out(self.compounds)

    def take(self, rows: ArrayLike) -> Self:
        """The same system with only some points, chosen by index or by a mask."""
        arrays: dict[str, Any] = {k: v for k, v in vars(self).items() if isinstance(v, np.ndarray)}
        return replace(self, **{name: array[rows] for name, array in arrays.items()})

    def thinned(self, most: int | None) -> Self:
        """The same system with at most so many points, spread evenly over x and T."""
        if most is None or len(self) <= most:
            return self
        order = np.lexsort((self.T, self.abscissa[1]))
        return self.take(order[((np.arange(most) + 0.5) * len(self) / most).astype(int)])

    @property
    def abscissa(self) -> tuple[str, Floats]:
        """The name and values of what best tells the points apart."""
        return "T/K", self.T

    def predict(self, model: Predictor) -> Floats:
        """What a model of `compounds`, in their order, gives in place of `measured`."""
        raise NotImplementedError

    def misfit(self, model: Predictor) -> Floats:
        """Residuals that are smooth in the model, in units of a good measurement's error.

        There is a row a point, with NaN for what was not measured or has no solution.
        """
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class OfLiquids(System):
    """A property of liquids of given compositions.

    Attributes
    ----------
    x : ndarray
        The mole fraction of the first compound; in a ternary, columns of the first two.
    """

    x: Floats = field(repr=False)

    @property
    def xs(self) -> Floats:
        """The mole fractions of all compounds."""
        return completed(self.x)

    @property
    def abscissa(self) -> tuple[str, Floats]:
        return "x1", self.xs[:, 0]


def completed(x: Floats) -> Floats:
    """Mole fractions with the last one added."""
    given = np.column_stack([x])
    return np.column_stack([given, (1.0 - given.sum(axis=1)).clip(0.0)])
