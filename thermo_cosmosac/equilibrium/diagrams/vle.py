"""Vapour-liquid diagrams and azeotropes of binary mixtures."""

from fluids.constants import atm
from thermo import FlashVL

from thermo_cosmosac.equilibrium.checks import point_count, positive, require_count
from thermo_cosmosac.equilibrium.diagrams.bubble_curve import BubbleCurve
from thermo_cosmosac.equilibrium.diagrams.cubic_curve import cubic_diagram
from thermo_cosmosac.equilibrium.diagrams.vle_errors import with_uncertainty
from thermo_cosmosac.equilibrium.diagrams.vle_results import (
    Azeotrope,
    CriticalPoint,
    ThreePhaseLine,
    VLEDiagram,
)
from thermo_cosmosac.equilibrium.flash.doubts import component_names
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicPhase
from thermo_cosmosac.errors import InputError

__all__ = [
    "Azeotrope",
    "CriticalPoint",
    "ThreePhaseLine",
    "VLEDiagram",
    "azeotropes",
    "pxy",
    "txy",
    "vle_diagram",
]


def txy(
    flasher: FlashVL, P: float = atm, points: int = 101, *, uncertainty: bool = False
) -> VLEDiagram:
    """The T-x-y diagram of a binary at a pressure in Pa.

    It has `points` evenly spaced liquids, more where y changes quickly, and the ends of any gap.
    Where only some liquids boil, as beside a critical point, it is the part that exists.
    With `uncertainty`, each row has error bars.
    """
    return _diagram(flasher, Path(P=positive(P, "P", "Pa")), point_count(points), uncertainty)


def pxy(flasher: FlashVL, T: float, points: int = 101, *, uncertainty: bool = False) -> VLEDiagram:
    """The P-x-y diagram of a binary at a temperature in K; see `txy`."""
    return _diagram(flasher, Path(T=positive(T, "T", "K")), point_count(points), uncertainty)


def azeotropes(
    flasher: FlashVL, *, P: float | None = None, T: float | None = None
) -> list[Azeotrope]:
    """The azeotropes of a binary at a pressure in Pa (1 atm by default) or a temperature in K."""
    return vle_diagram(flasher, P=P, T=T).azeotropes


def vle_diagram(
    flasher: FlashVL,
    P: float | None = None,
    T: float | None = None,
    points: int = 101,
    *,
    uncertainty: bool = False,
) -> VLEDiagram:
    """`pxy` if T is given, else `txy`."""
    if T is None:
        return txy(flasher, atm if P is None else P, points, uncertainty=uncertainty)
    if P is not None:
        raise InputError("Give either T or P: at an azeotrope the other follows from it.")
    return pxy(flasher, T, points, uncertainty=uncertainty)


def _diagram(flasher: FlashVL, path: Path, points: int, uncertainty: bool) -> VLEDiagram:
    if not isinstance(flasher, FlashVL):
        raise InputError(f"Expected a flasher from make_flasher, not {type(flasher).__name__}.")
    require_count(names := component_names(flasher), 2)
    if isinstance(flasher.gas, CubicPhase):
        diagram = cubic_diagram(names, flasher.gas, path, points)
    else:
        diagram = BubbleCurve(flasher, path).diagram(points)
    return with_uncertainty(diagram, flasher) if uncertainty else diagram
