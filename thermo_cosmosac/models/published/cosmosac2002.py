"""COSMO-SAC 2002: one sigma profile, with hydrogen bonds beyond a cutoff in σ."""

import dataclasses
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.models.core.origins import DMOL3
from thermo_cosmosac.models.core.parameters import Bounds
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.core.sigma_parameters import SigmaParameters
from thermo_cosmosac.models.core.terms import PowerSeries
from thermo_cosmosac.models.published import chen2016
from thermo_cosmosac.profiles import MULLINS, single_profile
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Surface

_R = 0.001987  # kcal/(mol K), as rounded in the programs that the parameters were fitted with


@dataclass(frozen=True, kw_only=True)
class Parameters2002(SigmaParameters):
    """A parameter set of COSMO-SAC 2002.

    Attributes
    ----------
    c_ES, c_hb : float
        The misfit coefficient α′/2 and the hydrogen-bond coefficient, in kcal Å⁴/(mol e²).
    sigma_hb : float
        The charge density beyond which segments bond, in e/Å².
    """

    c_ES: float
    c_hb: float
    sigma_hb: float = 0.0084

    form: ClassVar[str] = "2002"
    bounds: ClassVar[Bounds] = {
        "a_eff": (3.0, 12.0),
        "c_ES": (2e3, 2e4),
        "c_hb": (0.0, 2e5),
        "sigma_hb": (0.0, 0.015),
    }


def bond_overlap(sigmas: Floats, sigma_hb: float) -> Floats:
    """max(0, σ_acc − σ_hb) min(0, σ_don + σ_hb) for all pairs of segments, in e²/Å⁴."""
    acceptors = np.maximum(np.maximum.outer(sigmas, sigmas) - sigma_hb, 0.0)
    return acceptors * np.minimum(np.minimum.outer(sigmas, sigmas) + sigma_hb, 0.0)


class COSMOSAC2002(SigmaModel[SigmaProfile, Parameters2002]):
    """COSMO-SAC 2002 of Lin and Sandler, as Bell 2020 defines it (doi:10.1021/acs.jctc.9b01016).

    It is the only variant that works with unsplit profiles, such as those of VT-2005.
    """

    __slots__ = ()

    model_id = 2002
    kinds = ("all",)
    parameter_sets = (
        Parameters2002(
            name="published",
            citation="Bell et al., J. Chem. Theory Comput. 2020, doi:10.1021/acs.jctc.9b01016",
            origins=(DMOL3,),
            a_eff=7.5,
            r_av=MULLINS.radius,
            f_decay=MULLINS.decay,
            c_ES=16466.72 / 2,
            c_hb=85580.0,
        ),
        *(Parameters2002(**fields) for fields in chen2016.SETS_2002),
    )

    @classmethod
    def _profile(cls, surface: Surface, parameters: Parameters2002) -> SigmaProfile:
        return single_profile(surface, parameters.averaging)

    @classmethod
    def _adapt(cls, profile: SigmaProfile) -> SigmaProfile:
        return dataclasses.replace(profile, kinds=cls.kinds, areas=profile.areas.sum(axis=0)[None])

    @classmethod
    def _exchange(cls, sigmas: Floats, kinds: Ints, parameters: Parameters2002) -> PowerSeries:
        misfit = parameters.c_ES * np.add.outer(sigmas, sigmas) ** 2
        return {-1: (misfit + parameters.c_hb * bond_overlap(sigmas, parameters.sigma_hb)) / _R}
