"""A feed divided among phases, as the arrays that the compiled solvers work on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from thermo.phases import Phase

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.solvers.fugacities import Fluid
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.solvers.rachford_rice import ANY_FRACTION
from thermo_cosmosac.equilibrium.solvers.substitution import equilibrate

BALANCED = 1e-11
"""The difference in ln f at which phases count as being in equilibrium."""

_ALIKE = 1e-6


@dataclass(slots=True)
class Split:
    """At most one gas and any number of liquids, at one T and P. Its methods change it.

    Attributes
    ----------
    gas, liquid : Fluid or None
        The kinds of phase that may form.
    rows : ndarray
        For each phase, the gas first, its mole fractions, β and memory. β may be 0.
    plane : ndarray
        ln(f/P) of each component, once the split has settled.
    """

    feed: Feed
    gas: Fluid | None
    liquid: Fluid | None
    P: float
    has_gas: bool
    rows: Floats
    plane: Floats

    @classmethod
    def guess(
        cls,
        feed: Feed,
        T: float,
        P: float,
        gas: Phase | None,
        liquid: Phase | None,
        near: Sequence[Part] = (),
    ) -> "Split":
        """The phases of a state `near` by, or else one of each kind with the feed's composition."""
        gases, liquids = gas and Fluid(feed, gas, T, P), liquid and Fluid(feed, liquid, T, P)
        n, width = len(feed.z), max(gases.width if gases else 0, liquids.width if liquids else 0)
        rows = np.empty((bool(gases) + bool(liquids), n + 1 + width))
        rows[:, :n], rows[:, n:] = feed.z, 1.0
        split = cls(feed, gases, liquids, P, bool(gases), rows, np.empty(n))
        if near and (near := [part for part in near if split._kind_of(part.phase)]):
            split.take(near)
        return split

    @property
    def liquid_rows(self) -> Floats:
        return self.rows[1:] if self.has_gas else self.rows

    @property
    def betas(self) -> list[float]:
        return self.rows[:, len(self.plane)].tolist()

    def gibbs(self) -> float:
        """G/RT of a settled split, from the pure ideal gases."""
        return float(self.feed.z @ self.plane)

    def parts(self) -> list[Part]:
        """The phases as thermo's."""
        n = len(self.plane)
        return [
            Part(self._kind(j).phase(self.P, self.rows[j, :n]), beta)
            for j, beta in enumerate(self.betas)
        ]

    def take(self, parts: Sequence[Part]) -> None:
        """Replace the phases. A component that they lack gets a trace."""
        n, gases = len(self.plane), [part for part in parts if self._kind_of(part[0]) is self.gas]
        parts = gases[:1] + [part for part in parts if self._kind_of(part[0]) is not self.gas]
        self.has_gas, self.rows = bool(gases), np.ones((len(parts), self.rows.shape[1]))
        for row, (phase, beta) in zip(self.rows, parts, strict=True):
            zs = phase.zs
            amounts = [zs[i] or 1e-30 for i in self.feed.present.tolist()]
            total = sum(amounts)
            row[: n + 1] = [*(amount / total for amount in amounts), beta]

    def add(self, fluid: Fluid, x: Floats) -> None:
        """Add a phase that has no moles yet."""
        row = np.ones((1, self.rows.shape[1]))
        row[0, : len(x)], row[0, len(x)] = x, 0.0
        self.rows = np.concatenate((row, self.rows) if fluid is self.gas else (self.rows, row))
        self.has_gas |= fluid is self.gas

    def keep(self, wanted: Sequence[bool]) -> None:
        """Drop the phases that are not `wanted`."""
        if not all(wanted):
            self.has_gas, self.rows = self.has_gas and wanted[0], self.rows[list(wanted)]

    def drop_absent(self) -> None:
        self.keep([beta > 0.0 for beta in self.betas])

    def move(self, T: float, P: float) -> None:
        """Take the phases, as a guess, to other conditions."""
        self.P = P
        if self._kind(0).T != T:
            self.gas = self.gas and Fluid(self.feed, self.gas.template, T, P)
            self.liquid = self.liquid and Fluid(self.feed, self.liquid.template, T, P)
            if self.liquid and self.liquid.width > self.rows.shape[1] - len(self.plane) - 1:
                self.rows = np.pad(self.rows, ((0, 0), (0, self.liquid.width)), constant_values=1)

    def settle(
        self, VF: float = ANY_FRACTION, moves_P: bool = False, goal: float = BALANCED
    ) -> float:
        """Bring the phases to equilibrium, stable or not. See `substitution.equilibrate`."""
        first, last = self._kind(0), self._kind(len(self.rows) - 1)
        excess = equilibrate(
            self.feed.z, first.source, last.source, self.P, VF, moves_P, goal, self.rows, self.plane
        )
        first.check()
        last.check()
        if not math.isnan(excess):
            self.P *= math.exp(excess) if moves_P else 1.0
            if len(self.rows) > 1 + self.has_gas:
                self._merge_alike()
        return excess

    def _merge_alike(self) -> None:
        n, rows = len(self.plane), self.rows
        xs, wanted = rows[:, :n].tolist(), [True] * len(rows)
        for j in range(self.has_gas, len(rows)):
            for k in range(self.has_gas, j):
                if wanted[j] and wanted[k] and math.dist(xs[j], xs[k]) < _ALIKE:
                    if total := rows[j, n] + rows[k, n]:
                        rows[k, :n] += rows[j, n] / total * (rows[j, :n] - rows[k, :n])
                    rows[k, n], wanted[j] = total, False
        self.keep(wanted)

    def _kind(self, row: int) -> Fluid:
        fluid = self.gas if self.has_gas and not row else self.liquid
        assert fluid is not None
        return fluid

    def _kind_of(self, phase: Phase) -> Fluid | None:
        """Where there is no gas, the liquid stands for every phase, as in an equation of state."""
        return self.gas if self.gas and not phase.is_liquid else self.liquid
