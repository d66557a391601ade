"""The flasher of the equation of state."""

import warnings
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from thermo import BulkSettings, EquilibriumState, PropertyCorrelationsPackage
from thermo.activity import GibbsExcess

from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium.checks import positive
from thermo_cosmosac.equilibrium.flash.cubic.parts import cubic_parts
from thermo_cosmosac.equilibrium.flash.cubic.search import CubicSearch
from thermo_cosmosac.equilibrium.flash.flasher import HotStart, StableFlash
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.flash.requests import AFTER_VF
from thermo_cosmosac.equilibrium.phases.cubic.mixture import CubicMixture
from thermo_cosmosac.equilibrium.phases.cubic.phases import CubicGas, CubicLiquid
from thermo_cosmosac.equilibrium.phases.gases import formation_data
from thermo_cosmosac.equilibrium.pure.cubic import (
    CubicConstants,
    cubic_constants,
    vapor_pressure_miss,
)
from thermo_cosmosac.equilibrium.pure.dimers import dimer_factor
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import CosmoSacWarning, InputError

_LARGEST_MISS = 0.08  # in ln P
_QUANTUM = 40.0  # K; the α of a lighter gas is fitted far above its critical point
_CRYOGENIC = 60.0  # K


class _End(NamedTuple):
    """In place of an earlier state, the end of its path from which a search comes."""

    densest: bool


@stored_as("equilibrium.flasher.CubicFlash")
class CubicFlash(StableFlash):
    """A `StableFlash` of a `CubicGas` and `CubicLiquid`s, at any temperature and pressure.

    In a retrograde region, two states have the same vapour fraction. The one at the lower P or
    the higher T is returned, unless ``solution="high"`` or ``"low"`` chooses by the unknown.
    """

    gas_class = CubicGas

    def flash(
        self,
        zs: Sequence[float] | None = None,
        T: float | None = None,
        P: float | None = None,
        VF: float | None = None,
        *args: Any,
        **specs: Any,
    ) -> EquilibriumState:
        """Find the equilibrium state for two specifications; see `thermo.flash.Flash.flash`."""
        specs = dict(zip(AFTER_VF, args, strict=False), **specs)
        if VF is not None and (solution := specs.get("solution")) is not None:
            if solution not in ("high", "low"):
                raise InputError(f"With VF, solution must be 'high' or 'low', not {solution!r}.")
            specs["hot_start"] = _End(densest=(solution == "high") == (P is None))
        state = super().flash(zs, T, P, VF, **specs)
        if state.T < _CRYOGENIC and np.dot(state.zs, self.gas.mixture.pure.Tc < _QUANTUM):
            message = f"Hydrogen and helium are described only above {_CRYOGENIC:g} K."
            warnings.warn(message, CosmoSacWarning, stacklevel=2)
        return state

    def _state_at(self, zs: list[float], T: float, P: float, hot_start: HotStart) -> list[Part]:
        return cubic_parts(Feed(zs), T, P, self.gas, self._near(hot_start))

    def _search(self, zs: list[float], path: Path, hot_start: HotStart) -> CubicSearch:
        if isinstance(hot_start, _End):
            return CubicSearch(Feed(zs), self.gas, path, densest=hot_start.densest)
        start = None if hot_start is None else (hot_start.T, hot_start.P)
        return CubicSearch(Feed(zs), self.gas, path, start)


def cubic_flasher(
    eos: str,
    model: GibbsExcess,
    compounds: Sequence[Compound],
    package: PropertyCorrelationsPackage,
    critical: Mapping[int, Sequence[float]] | None = None,
    settings: BulkSettings | None = None,
) -> CubicFlash:
    """Build the flasher of an equation of state that follows the package's vapour pressures.

    `critical` has (Tc, Pc) in K and Pa, by the index of a component, in place of tabulated ones.
    """
    if not isinstance(eos, str) or eos.upper() != "PR":
        raise InputError(f"There is no equation of state {eos!r}. Choose 'PR', for Peng-Robinson.")
    given = [(critical or {}).get(index) for index in range(len(compounds))]
    pure = zip(compounds, package.VaporPressures, package.VolumeLiquids, given, strict=True)
    mixture = CubicMixture(model, [_constants(*each) for each in pure])
    shared = {"HeatCapacityGases": package.HeatCapacityGases, **formation_data(package)}
    liquids, gas = [CubicLiquid(mixture, **shared)] * max(2, model.N), CubicGas(mixture, **shared)
    return CubicFlash(package.constants, package, liquids, gas, settings=settings or BulkSettings())


def _constants(compound: Compound, curve: Any, volume: Any, critical: Any) -> CubicConstants:
    name = compound.name
    if compound.is_salt or compound.charge:
        raise InputError(f"{name} is ionic, and has no equation of state. Leave out `eos`.")
    if critical is not None:
        if isinstance(critical, str) or not hasattr(critical, "__len__") or len(critical) != 2:
            raise InputError(f"The critical point of {name} must be (Tc, Pc), not {critical!r}.")
        critical = positive(critical[0], "Tc", "K"), positive(critical[1], "Pc", "Pa")
    constants = cubic_constants(compound, curve, volume, critical)
    fix = f"critical={{{name!r}: (Tc, Pc)}}"
    if constants.estimated:
        _warn(
            f"The critical point of {name}, {constants.Tc:.0f} K and {constants.Pc:.3g} Pa, is an "
            f"estimate. Supply a measured one with {fix}."
        )
    if constants.Tc > _QUANTUM and (miss := vapor_pressure_miss(constants, curve)) > _LARGEST_MISS:
        _warn(
            f"The equation of state misses the vapour pressure of {name} by about {miss:.0%}. "
            f"It does not suit the critical point. Change one, with {fix} or `vapor_pressures`."
        )
    if dimer_factor(compound):
        _warn(
            f"The equation of state has no dimers of {name}, so a vapour rich in it has a wrong "
            "volume, enthalpy and composition. At low pressure, leave out `eos`."
        )
    return constants


def _warn(message: str) -> None:
    warnings.warn(message, CosmoSacWarning, stacklevel=5)
