"""COSMO-SAC 2010: hydroxyl and other hydrogen bonds, and a misfit that depends on temperature."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from thermo_cosmosac._support import Floats, Ints
from thermo_cosmosac.models.core.origins import DMOL3, FIT_2026_LABELS
from thermo_cosmosac.models.core.parameters import Bounds
from thermo_cosmosac.models.core.sigma_model import SigmaModel
from thermo_cosmosac.models.core.sigma_parameters import SigmaParameters
from thermo_cosmosac.models.core.terms import PowerSeries
from thermo_cosmosac.models.published import chen2016
from thermo_cosmosac.profiles import HSIEH, split_profile
from thermo_cosmosac.profiles.binning import SPLIT_KINDS
from thermo_cosmosac.sigma_profile import SigmaProfile
from thermo_cosmosac.surface import Surface

R_KCAL = 1.38064903e-23 * 6.022140758e23 / 4184
"""The gas constant in kcal/(mol K), with the digits of Bell 2020, Table 2."""


@dataclass(frozen=True, kw_only=True)
class MisfitParameters(SigmaParameters):
    """A set whose misfit coefficient is A_ES + B_ES/T².

    Attributes
    ----------
    A_ES : float
        In kcal Å⁴/(mol e²).
    B_ES : float
        In kcal Å⁴ K²/(mol e²).
    """

    A_ES: float
    B_ES: float

    bounds: ClassVar[Bounds] = {
        "a_eff": (3.0, 12.0),
        "r_av": (0.5, 3.0),
        "A_ES": (0.0, 15e3),
        "B_ES": (0.0, 6e8),
    }

    def exchange(self, sigmas: Floats, bonds: Floats) -> PowerSeries:
        """ΔW/RT from the misfit and from the energies of hydrogen bonds, in kcal/mol."""
        misfit = np.add.outer(sigmas, sigmas) ** 2
        return {-1: (self.A_ES * misfit + bonds) / R_KCAL, -3: self.B_ES / R_KCAL * misfit}


@dataclass(frozen=True, kw_only=True)
class Parameters2010(MisfitParameters):
    """A parameter set of COSMO-SAC 2010.

    Attributes
    ----------
    c_OH_OH, c_OT_OT, c_OH_OT : float
        The hydrogen-bond coefficients, in kcal Å⁴/(mol e²).
    sigma_0 : float
        The width of the probability of bonding, in e/Å².
    """

    c_OH_OH: float
    c_OT_OT: float
    c_OH_OT: float
    sigma_0: float = 0.007

    form: ClassVar[str] = "2010"
    positive: ClassVar[tuple[str, ...]] = (*SigmaParameters.positive, "sigma_0")
    shaping: ClassVar[tuple[str, ...]] = (*SigmaParameters.shaping, "sigma_0")
    bounds: ClassVar[Bounds] = {
        **MisfitParameters.bounds,
        **dict.fromkeys(["c_OH_OH", "c_OT_OT", "c_OH_OT"], (0.0, 1e4)),
        "sigma_0": (0.003, 0.02),
    }


PUBLISHED = Parameters2010(
    name="published",
    citation="Hsieh, Sandler and Lin 2010, as in Bell et al. 2020, doi:10.1021/acs.jctc.9b01016",
    origins=(DMOL3,),
    a_eff=7.25,
    r_av=HSIEH.radius,
    f_decay=HSIEH.decay,
    A_ES=6525.69,
    B_ES=1.4859e8,
    c_OH_OH=4013.78,
    c_OT_OT=932.31,
    c_OH_OT=3016.43,
)


class COSMOSAC2010(SigmaModel[SigmaProfile, Parameters2010]):
    """COSMO-SAC 2010 of Hsieh, Sandler and Lin, as Bell 2020 defines it.

    Examples
    --------
    >>> model = COSMOSAC2010.from_IDs(["ethanol", "water"], T=350.0, xs=[0.4, 0.6])
    >>> gammas, enthalpy = model.gammas(), model.HE()
    """

    __slots__ = ()

    model_id = 2010
    kinds = SPLIT_KINDS
    parameter_sets: ClassVar[tuple[Parameters2010, ...]] = (
        PUBLISHED,
        *(Parameters2010(**fields) for fields in chen2016.SETS_2010),
        Parameters2010(
            **FIT_2026_LABELS,
            a_eff=6.4812,
            r_av=1.4673,
            f_decay=3.57,
            A_ES=6741.5,
            B_ES=310.22,
            c_OH_OH=2311.7,
            c_OT_OT=344.35,
            c_OH_OT=1792.8,
            sigma_0=0.0062388,
        ),
    )

    @classmethod
    def _profile(cls, surface: Surface, parameters: Parameters2010) -> SigmaProfile:
        return split_profile(surface, parameters.averaging, parameters.sigma_0)

    @classmethod
    def _exchange(cls, sigmas: Floats, kinds: Ints, parameters: Parameters2010) -> PowerSeries:
        by_kind = np.zeros((3, 3))
        by_kind[1:, 1:] = [
            [parameters.c_OH_OH, parameters.c_OH_OT],
            [parameters.c_OH_OT, parameters.c_OT_OT],
        ]
        strengths = by_kind[kinds][:, kinds] * (np.outer(sigmas, sigmas) < 0.0)
        return parameters.exchange(sigmas, -strengths * np.subtract.outer(sigmas, sigmas) ** 2)
