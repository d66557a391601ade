"""The bubble points of all liquids of a mixture, at one pressure or one temperature."""

from typing import NamedTuple

import numpy as np
from fluids.constants import atm
from thermo import EquilibriumState
from thermo.flash import Flash

from thermo_cosmosac._support import Floats
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.diagrams.lle import Liquid, accepted_by, liquids_of
from thermo_cosmosac.equilibrium.flash.doubts import component_names
from thermo_cosmosac.errors import InputError

Face = tuple[int, ...]
"""The indices of some components: a corner, an edge or a face of the composition space."""


class Bubble(NamedTuple):
    """A liquid as a whole, at its stable bubble point.

    K = y/x refers to the whole too, and has its limit for a component that is absent.
    """

    x: Floats
    T: float
    P: float
    lnKs: Floats
    liquids: list[Liquid]

    @property
    def y(self) -> Floats:
        return self.x * np.exp(self.lnKs)


class BoilingSurface:
    """Asks a flasher for bubble points, each time starting from the last."""

    def __init__(self, flasher: Flash, P: float | None, T: float | None) -> None:
        if not isinstance(flasher, Flash):
            raise InputError(f"Expected a flasher from make_flasher, not {type(flasher).__name__}.")
        if P is not None and T is not None:
            raise InputError("Give either T or P: at a bubble point the other follows from it.")
        self.flasher, self.names, self.isobaric = flasher, component_names(flasher), T is None
        self.N = len(self.names)
        if T is None:
            self.condition = {"P": atm if P is None else positive(P, "P", "Pa")}
        else:
            self.condition = {"T": positive(T, "T", "K")}
        self._last: EquilibriumState | None = None

    def at(self, moles: Floats) -> Bubble:
        x = moles / moles.sum()
        zs = accepted_by(getattr(self.flasher.liquids[0], "GibbsExcessModel", None), x.tolist())
        state = self.flasher.flash(zs=zs, VF=0.0, hot_start=self._last, **self.condition)
        self._last = state
        betas, gas = state.liquids_betas, np.array(state.gas.lnphis())
        # x/y is the sum of β φ(gas)/φ(liquid) over the liquids.
        terms = np.array([gas - liquid.lnphis() for liquid in state.liquids])
        lnKs = -terms.max(axis=0) - np.log(betas @ np.exp(terms - terms.max(axis=0)))
        liquids = liquids_of(x.tolist(), zip(state.liquids, betas, strict=True))
        return Bubble(x, state.T, state.P, lnKs, liquids)

    def within(self, face: Face, moles: Floats | list[float]) -> Bubble:
        """The bubble point of a liquid with only some of the components."""
        return self.at(moles @ np.eye(self.N)[list(face)])

    def pure(self, index: int) -> Bubble:
        try:
            return self.within((index,), [1.0])
        except InputError as error:
            [(name, value)] = self.condition.items()
            raise InputError(
                f"Pure {self.names[index]} has no boiling point at {name} = {value:g} "
                f"{'Pa' if self.isobaric else 'K'}. Leave out components that are supercritical, "
                "dissolved gases or not volatile."
            ) from error

    def slopes(self, bubble: Bubble) -> tuple[list[int], int, Floats]:
        """∂ln(K_i/K_main)/∂ln(x_j/x_main), after the indices i and that of the main component."""
        main = int(bubble.x.argmax())
        others = [index for index in np.flatnonzero(bubble.x).tolist() if index != main]
        slopes = np.empty((len(others), len(others)))
        for column, index in enumerate(others):
            moles, step = bubble.x.copy(), min(1e-4 / np.sqrt(bubble.x[index]), 0.05)
            moles[index] *= np.exp(step)
            change = self.at(moles).lnKs - bubble.lnKs
            slopes[:, column] = (change[others] - change[main]) / step
        return others, main, slopes
