"""The parameters of the recommended model, and the values fitted for the bundled surfaces."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import ClassVar

import numpy as np

from thermo_cosmosac._support import Floats
from thermo_cosmosac.models.core.origins import FIT_2026_LABELS
from thermo_cosmosac.models.core.parameters import Bounds
from thermo_cosmosac.models.core.sigma_parameters import SigmaParameters


@dataclass(frozen=True, kw_only=True)
class ParametersCosmoSac(SigmaParameters):
    """A parameter set of `COSMOSAC`. Energies are in units of R × 298.15 K.

    Most fields are named ``<role>_<atom type or trait>``. A type that has no field for a role
    takes the role's neutral value, 0 or 1. The equations are in ``docs/models.md``.

    Attributes
    ----------
    wide_share : float
        The share of the widely averaged charge density in a segment's σ.
    size_exponent : float
        The exponent of the volumes in the Flory-Huggins term.
    misfit, misfit_growth, polar : float
        The strength of the electrostatic misfit, its growth with |σ|, and the strength of the
        attraction between polar segments of either sign.
    bond, donors, acceptors : float
        The strength of a hydrogen bond, and the number of segments in a site (for O, in each of
        two lone pairs).
    shift_* : float
        Added to the σ of a type's segments, in 0.01 e/Å².
    area_water, volume_water : float
        Factors on the area and the volume of the atom types of water.
    sites_*, strength_* : float
        Factors on the number of segments in a type's site, and on the strength of its bonds.
    pair_* : float
        A further factor on the bond from one type to another.
    cooling_* : float
        The share t of an energy that grows on cooling: E/RT goes as (1 − t)/T + t × 298.15/T².
        That of a bond is the sum of the values of its two types and of their pair.
    first_*, second_* : float
        What a trait adds to the two coordinates whose differences give the dispersion term.
    """

    a_eff: float
    wide_share: float
    size_exponent: float

    misfit: float
    misfit_growth: float
    polar: float
    cooling_polar: float

    shift_H_aryl: float
    shift_H_alcohol: float
    shift_C_sp: float
    shift_O_water: float
    shift_O_oxide: float
    area_water: float
    volume_water: float

    donors: float
    acceptors: float
    sites_H_water: float
    sites_H_acid: float
    sites_O_water: float
    sites_O_hydroxyl: float
    sites_N_amine: float
    sites_N_imine: float

    bond: float
    strength_H_water: float
    strength_H_amide: float
    strength_H_polarised: float
    strength_O_ether: float
    strength_O_oxide: float
    strength_N_amine: float
    strength_N_imine: float
    pair_H_water_O_hydroxyl: float
    pair_H_water_O_ether: float
    pair_H_water_O_carbonyl: float
    pair_H_alcohol_N_amine: float
    cooling_H_alcohol: float
    cooling_O_hydroxyl: float
    cooling_O_carbonyl: float
    cooling_N_amine: float
    cooling_H_water_O_hydroxyl: float

    first_C_unsaturated: float
    first_N_amine: float
    first_N_planar: float
    first_N_nitrile: float
    first_O_water: float
    first_O_carbonyl: float
    first_F: float
    first_S: float
    first_Cl: float
    first_Br: float
    first_polarity: float
    first_basicity: float
    first_rings: float
    first_smallness: float
    second_N_planar: float
    second_O_water: float
    second_O_hydroxyl: float
    second_F: float
    second_basicity: float
    second_polarisability: float
    cooling_dispersion: float

    form: ClassVar[str] = "cosmosac"
    shaping: ClassVar[tuple[str, ...]]
    bounds: ClassVar[Bounds]

    def of_role(self, role: str, names: Iterable[str], neutral: float) -> Floats:
        """The value of a role for each atom type or trait."""
        return np.array([getattr(self, f"{role}_{name}", neutral) for name in names])


_ROLE_BOUNDS = {
    "shift": (-0.35, 0.35),
    "sites": (0.1, 3.0),
    "strength": (0.0, 3.0),
    "pair": (0.2, 2.0),
    "cooling": (-0.5, 1.0),
    "first": (-2.0, 2.0),
    "second": (-3.0, 3.0),
}
_ROLES = {field.name: field.name.partition("_")[0] for field in fields(ParametersCosmoSac)}

ParametersCosmoSac.bounds = {
    "a_eff": (3.0, 12.0),
    "wide_share": (0.0, 1.0),
    "size_exponent": (0.5, 1.0),
    "misfit": (0.1, 3.0),
    "misfit_growth": (0.0, 1.0),
    "polar": (0.0, 3.0),
    "area_water": (0.5, 1.5),
    "volume_water": (0.5, 2.0),
    "donors": (0.05, 2.0),
    "acceptors": (0.05, 2.0),
    "bond": (1.0, 14.0),
    **{name: _ROLE_BOUNDS[role] for name, role in _ROLES.items() if role in _ROLE_BOUNDS},
}
ParametersCosmoSac.shaping = (
    *SigmaParameters.shaping,
    "a_eff",
    "wide_share",
    "donors",
    "acceptors",
    *(name for name, role in _ROLES.items() if role in ("shift", "area", "sites")),
)

FIT_2026 = ParametersCosmoSac(
    **FIT_2026_LABELS,
    z=0.0,
    r_av=0.5,
    f_decay=1.0,
    a_eff=8.292,
    wide_share=0.2481,
    size_exponent=0.847,
    misfit=0.3214,
    misfit_growth=0.8002,
    polar=0.7206,
    cooling_polar=0.4029,
    shift_H_aryl=0.07355,
    shift_H_alcohol=-0.08124,
    shift_C_sp=-0.2204,
    shift_O_water=0.2451,
    shift_O_oxide=-0.1169,
    area_water=0.8298,
    volume_water=2.0,
    donors=0.2828,
    acceptors=0.3022,
    sites_H_water=0.4761,
    sites_H_acid=0.1119,
    sites_O_water=0.4297,
    sites_O_hydroxyl=1.358,
    sites_N_amine=3.0,
    sites_N_imine=2.443,
    bond=7.059,
    strength_H_water=0.9656,
    strength_H_amide=0.3458,
    strength_H_polarised=0.0,
    strength_O_ether=0.6884,
    strength_O_oxide=1.363,
    strength_N_amine=1.262,
    strength_N_imine=1.251,
    pair_H_water_O_hydroxyl=1.061,
    pair_H_water_O_ether=1.799,
    pair_H_water_O_carbonyl=1.149,
    pair_H_alcohol_N_amine=0.8805,
    cooling_H_alcohol=0.7838,
    cooling_O_hydroxyl=0.6175,
    cooling_O_carbonyl=-0.229,
    cooling_N_amine=0.558,
    cooling_H_water_O_hydroxyl=-0.4604,
    first_C_unsaturated=0.1727,
    first_N_amine=0.3883,
    first_N_planar=1.108,
    first_N_nitrile=-0.5387,
    first_O_water=0.3932,
    first_O_carbonyl=-0.4148,
    first_F=-0.5198,
    first_S=0.2037,
    first_Cl=0.5144,
    first_Br=0.9702,
    first_polarity=1.44,
    first_basicity=0.292,
    first_rings=0.2831,
    first_smallness=-0.6792,
    second_N_planar=-1.436,
    second_O_water=-1.076,
    second_O_hydroxyl=-2.529,
    second_F=0.4981,
    second_basicity=0.267,
    second_polarisability=-1.077,
    cooling_dispersion=0.3406,
)

LEARNED_2026 = FIT_2026.derive(
    "learned2026",
    network="learned2026",
    citation="thermo-cosmosac 0.2, fit2026 with a term learned from measurements",
)
