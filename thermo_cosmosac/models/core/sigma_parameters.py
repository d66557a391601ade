"""The parameters that all COSMO-SAC variants share."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, TypeVar

from thermo_cosmosac.models.core.parameters import Parameters
from thermo_cosmosac.sigma_profile import Averaging


@dataclass(frozen=True, kw_only=True)
class SigmaParameters(Parameters):
    """The values that every COSMO-SAC variant has.

    Attributes
    ----------
    a_eff : float
        The area of a contact between segments, in Å².
    r_av, f_decay : float
        The averaging radius in Å, and the factor on the squared distance.
    q0, r0, z : float
        The standard area in Å², the standard volume in Å³ and the coordination number.
    """

    a_eff: float
    r_av: float
    f_decay: float
    q0: float = 79.53
    r0: float = 66.69
    z: float = 10.0

    positive: ClassVar[tuple[str, ...]] = ("a_eff", "r_av", "f_decay", "q0", "r0")

    shaping: ClassVar[tuple[str, ...]] = ("r_av", "f_decay")
    """The fields that the profiles depend on."""

    @property
    def averaging(self) -> Averaging:
        """The averaging that profiles for this set need."""
        return Averaging(self.r_av, self.f_decay)

    @cached_property
    def shape(self) -> tuple[float, ...]:
        """The values of `shaping`. Sets that agree in them make the same profiles."""
        return tuple(getattr(self, name) for name in self.shaping)


SigmaSet = TypeVar("SigmaSet", bound=SigmaParameters)
