"""The sigma profile of one molecule: its surface area by screening charge density."""

import math
from dataclasses import dataclass, field

from thermo_cosmosac._support import Floats
from thermo_cosmosac.surface import Origin

SIGMA_STEP = 0.001
"""The spacing of the grid of charge densities, in e/Å²."""


@dataclass(frozen=True)
class Averaging:
    """How charge densities are averaged over neighbouring segments (Bell 2020).

    Attributes
    ----------
    radius : float
        The averaging radius r_av, in Å.
    decay : float
        The factor f_decay on the squared distance.
    """

    radius: float
    decay: float


@dataclass(frozen=True, eq=False)
class SigmaProfile:
    """A molecule's area on a grid of charge densities, split by kind of surface.

    Attributes
    ----------
    name : str
    sigmas : ndarray, shape (bins,)
        Charge densities in e/Å², symmetric about 0, covering ±0.025 at the least.
    areas : ndarray, shape (kinds, bins)
        In Å².
    kinds : tuple of str
        What each row of `areas` holds: ``("all",)``, or a split such as ``("NHB", "OH", "OT")``.
    volume : float
        The cavity's volume, in Å³.
    averaging : Averaging or None
        None when a file does not record it.
    dispersion_class : str or None
        The class of Hsieh 2014: ``"NHB"``, ``"HB-ACCEPTOR"``, ``"HB-DONOR-ACCEPTOR"``,
        ``"COOH"`` or ``"H2O"``; or ``"SALT"``. None when unknown.
    dispersion_energy : float or None
        ε/k_B in K. None where Hsieh 2014 does not define it.
    origin : Origin
    """

    name: str
    sigmas: Floats = field(repr=False)
    areas: Floats = field(repr=False)
    kinds: tuple[str, ...]
    volume: float
    averaging: Averaging | None = None
    dispersion_class: str | None = None
    dispersion_energy: float | None = None
    origin: Origin = field(default_factory=Origin)

    @property
    def area(self) -> float:
        """The cavity's area, in Å²."""
        return math.fsum(self.areas.ravel().tolist())  # exact, so that empty bins change no digit
