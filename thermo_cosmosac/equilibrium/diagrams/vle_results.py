"""What a vapour-liquid diagram of a binary holds."""

from dataclasses import dataclass, field
from itertools import pairwise

from thermo_cosmosac._support import Floats


@dataclass(frozen=True)
class Azeotrope:
    """A mixture that boils without a change in composition.

    Attributes
    ----------
    T, P : float
        In K and Pa.
    y : float
        The mole fraction of the first component in the vapour, and in the liquid as a whole.
    liquids : tuple of float
        Its mole fraction in each liquid phase: one, or two in a heterogeneous azeotrope.
    kind : str
        ``"minimum-boiling"``, ``"maximum-boiling"`` or ``"heterogeneous"``.
    """

    T: float
    P: float
    y: float
    liquids: tuple[float, ...]
    kind: str


@dataclass(frozen=True, eq=False)
class ThreePhaseLine:
    """Where a vapour meets two liquids.

    Attributes
    ----------
    T, P : float
        In K and Pa.
    x_lean, x_rich, y : float
        The mole fraction of the first component in the two liquids and in the vapour.
    gap : ndarray, shape (rows, 4)
        T, P, x_lean and x_rich of the two liquids, from this line into the liquid region.
    """

    T: float
    P: float
    x_lean: float
    x_rich: float
    y: float
    gap: Floats = field(repr=False)


@dataclass(frozen=True)
class CriticalPoint:
    """Where the vapour and the liquid become one, at T in K, P in Pa and a mole fraction x."""

    T: float
    P: float
    x: float


@dataclass(frozen=True, eq=False)
class VLEDiagram:
    """The stable bubble and dew curves of a binary at one pressure or one temperature.

    Attributes
    ----------
    names : list of str
    isobaric : bool
    x, y : ndarray
        Mole fractions of the first component in the liquid as a whole, and in its first bubble.
    T, P : ndarray
        The bubble point of each `x`, in K and Pa. Inside a gap it is the three-phase point.
    azeotropes : list of Azeotrope
    three_phase_lines : list of ThreePhaseLine
    critical_points : tuple of CriticalPoint
        Each is also a row. Near one, x may turn back along the curve.
    breaks : tuple of int
        The rows that start a curve which is not joined to the one before.
    y_uncertainty, T_uncertainty, P_uncertainty : ndarray or None
        On request, the half-width of each row's 90% interval, for its `x`.
    dew_uncertainty : ndarray or None
        That of the dew point of each `y`, in K on an isobar and else in Pa.
    """

    names: list[str]
    isobaric: bool
    x: Floats = field(repr=False)
    y: Floats = field(repr=False)
    T: Floats = field(repr=False)
    P: Floats = field(repr=False)
    azeotropes: list[Azeotrope]
    three_phase_lines: list[ThreePhaseLine]
    critical_points: tuple[CriticalPoint, ...] = ()
    breaks: tuple[int, ...] = ()
    y_uncertainty: Floats | None = field(default=None, repr=False)
    T_uncertainty: Floats | None = field(default=None, repr=False)
    P_uncertainty: Floats | None = field(default=None, repr=False)
    dew_uncertainty: Floats | None = field(default=None, repr=False)

    @property
    def branches(self) -> list[slice]:
        """The rows of each unbroken curve."""
        return [slice(*ends) for ends in pairwise([0, *self.breaks, len(self.x)])]
