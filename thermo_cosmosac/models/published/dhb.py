"""COSMO-SAC(DHB): hydrogen bonds only along lone pairs and donor bonds."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.models.core.origins import FIT_2026_LABELS
from thermo_cosmosac.models.core.parameters import Bounds
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.core.terms import PowerSeries
from thermo_cosmosac.models.published.cosmosac2002 import bond_overlap
from thermo_cosmosac.models.published.cosmosac2010 import PUBLISHED, MisfitParameters
from thermo_cosmosac.profiles.directions import DIRECTIONAL_KINDS, directional_profile
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Surface


@dataclass(frozen=True, kw_only=True)
class ParametersDHB(MisfitParameters):
    """A parameter set of COSMO-SAC(DHB).

    Attributes
    ----------
    c_hb : float
        The hydrogen-bond coefficient, in kcal Å⁴/(mol e²).
    sigma_hb : float
        The charge density beyond which segments bond, in e/Å².
    r_cut : float
        The distance from a hydrogen-bond centre within which segments bond, in Å.
    """

    c_hb: float
    sigma_hb: float
    r_cut: float

    form: ClassVar[str] = "dhb"
    positive: ClassVar[tuple[str, ...]] = (*MisfitParameters.positive, "r_cut")
    shaping: ClassVar[tuple[str, ...]] = (*MisfitParameters.shaping, "r_cut")
    # r_cut is left out: segments cross it one by one, so it has no useful derivative.
    bounds: ClassVar[Bounds] = {
        **MisfitParameters.bounds,
        "c_hb": (0.0, 1e5),
        "sigma_hb": (0.0, 0.012),
    }


class COSMOSACDHB(SigmaModel[SigmaProfile, ParametersDHB]):
    """COSMO-SAC with directional hydrogen bonds (Chen and Lin 2017, doi:10.1039/c7cp02317k).

    It needs surfaces, since ready profiles have no geometry.
    `thermo_cosmosac.profiles.hydrogen_bond_centres` shows where a surface can bond.
    """

    __slots__ = ()

    model_id = 2017
    kinds = DIRECTIONAL_KINDS
    parameter_sets = (
        ParametersDHB(
            name="published",
            citation="Chen and Lin, Phys. Chem. Chem. Phys. 2017, doi:10.1039/c7cp02317k",
            origins=PUBLISHED.origins,
            a_eff=PUBLISHED.a_eff,
            r_av=PUBLISHED.r_av,
            f_decay=PUBLISHED.f_decay,
            A_ES=PUBLISHED.A_ES,
            B_ES=PUBLISHED.B_ES,
            c_hb=31881.95,
            sigma_hb=0.0049,
            r_cut=1.5934,
        ),
        ParametersDHB(
            **FIT_2026_LABELS,
            a_eff=5.7624,
            r_av=1.1575,
            f_decay=3.57,
            A_ES=5601.7,
            B_ES=0.0,
            c_hb=26792.0,
            sigma_hb=0.0085837,
            r_cut=1.5934,
        ),
    )

    @classmethod
    def _profile(cls, surface: Surface, parameters: ParametersDHB) -> SigmaProfile:
        return directional_profile(surface, parameters.averaging, parameters.r_cut)

    @classmethod
    def _exchange(cls, sigmas: Floats, kinds: Ints, parameters: ParametersDHB) -> PowerSeries:
        overlap = np.outer(kinds, kinds) * bond_overlap(sigmas, parameters.sigma_hb)
        return parameters.exchange(sigmas, parameters.c_hb * overlap)
