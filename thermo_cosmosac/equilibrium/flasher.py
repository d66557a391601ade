"""thermo's multiphase flasher, repaired to return the stable state."""

import math
import warnings
from collections.abc import Sequence
from operator import methodcaller
from typing import Any

from fluids.constants import R
from thermo import EquilibriumState, FlashVLN
from thermo.phase_identification import identify_sort_phases
from thermo.phases import Phase
from thermo.serialize import object_lookups

from thermo_cosmosac.equilibrium.feed import Feed, Part, mole_fractions
from thermo_cosmosac.equilibrium.search import Path, Search
from thermo_cosmosac.equilibrium.split import stable_parts
from thermo_cosmosac.errors import CosmoSacWarning, InputError, MissingDataError

_SCALES = {"H": 1000.0 * R, "U": 1000.0 * R, "S": 3.0 * R}
_SAFE_EXTRAPOLATION = 30.0  # K

Solution = tuple[Phase | None, list[Phase], list[Phase], list[float], dict[str, Any]]
"""What thermo expects of a solver: gas, liquids, solids, their fractions, and a report."""


class StableFlash(FlashVLN):
    """A `thermo.FlashVLN` that returns the stable state, with as many liquids as that has.

    It is built and used like its base class, and returns thermo's `EquilibriumState`. All liquids
    follow the model of the first. T-P, P-VF, T-VF, P-H, P-S and P-U flashes are tested for
    stability against the gas and against further liquids, and hold across three-phase points.
    `hot_start` only speeds up a search; it never changes the result.
    """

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
        zs = mole_fractions([1.0] if zs is None and self.N == 1 else zs, self.N)
        for name, value, unit in (("T", T, "K"), ("P", P, "Pa")):
            if value is not None and not 0.0 < value < math.inf:
                raise InputError(f"{name} must be above 0 {unit} and finite, not {value!r}.")
        if VF is None:
            state = super().flash(zs, T, P, None, *args, **specs)
        elif not 0.0 <= VF <= 1.0 or (T is None) == (P is None):
            raise InputError(
                f"VF must be from 0 to 1 and come with either T or P; got {VF=}, {T=}, {P=}."
            )
        else:
            state = self._flash_VF(zs, Path(T, P), VF, specs.get("hot_start"), specs.get("dest"))
        warn_if_extrapolated(self, [state.T], zs)
        return state

    def _flash_VF(
        self, zs: list[float], path: Path, VF: float, hot_start: Any, dest: Any
    ) -> EquilibriumState:
        """thermo's own route has room for only one liquid."""
        search = self._search(zs, path, hot_start)
        gas, liquids, _, betas, report = _solution(search.vapor_fraction(VF), search.evaluations)
        shared = {"constants": self.constants, "correlations": self.correlations}
        found = identify_sort_phases([gas, *liquids], betas, settings=self.settings, **shared)
        specs = {"zs": zs, **({"T": path.T} if path.T else {"P": path.P}), "VF": VF}
        return (dest or EquilibriumState)(
            gas.T,
            gas.P,
            zs,
            **dict(zip(("gas", "liquids", "solids", "betas"), found, strict=True)),
            flash_specs=specs,
            flash_convergence=report,
            settings=self.settings,
            flasher=self,
            **shared,
        )

    def flash_TPV(
        self, T: float | None, P: float | None, V: float | None, zs: list[float], **options: Any
    ) -> Solution:
        if T is None or P is None:
            return super().flash_TPV(T, P, V, zs, **options)
        return _solution(stable_parts(Feed(zs), T, P, self.gas, self._liquid_for(zs)), 1)

    def flash_TPV_HSGUA(
        self,
        fixed_val: float,
        spec_val: float,
        fixed_var: str = "P",
        spec: str = "H",
        iter_var: str = "T",
        **options: Any,
    ) -> Solution:
        if fixed_var != "P" or spec not in _SCALES or options.get("spec_fun"):
            return super().flash_TPV_HSGUA(
                fixed_val, spec_val, fixed_var, spec, iter_var, **options
            )
        if not math.isfinite(spec_val):
            raise InputError(f"{spec} must be finite, not {spec_val!r}.")
        for index, heat_capacity in enumerate(self.liquid0.HeatCapacityGases):
            if heat_capacity.method is None:
                raise MissingDataError(
                    f"{spec} needs the ideal-gas heat capacity of {_name(self, index)}, and none "
                    f"is known. Supply it with flasher.correlations.HeatCapacityGases[{index}]"
                    ".add_method(Cp), in J/(mol K)."
                )
        search = self._search(options["zs"], Path(P=fixed_val), options.get("hot_start"))
        parts = search.value(methodcaller(spec), spec_val, _SCALES[spec], f"{spec} = {spec_val:g}")
        gas, liquids, solids, betas, report = _solution(parts, search.evaluations)
        # On this route thermo counts a gas last among the phases of a mixture.
        betas = betas[1:] + betas[:1] if gas and self.N > 1 else betas
        return gas, liquids, solids, betas, report

    def _search(self, zs: list[float], path: Path, hot_start: Any) -> Search:
        guess = [] if hot_start is None else [(hot_start.T, hot_start.P)]
        return Search(Feed(zs), self.gas, self._liquid_for(zs), path, *guess)

    def _liquid_for(self, zs: list[float]) -> Phase | None:
        """The liquid, unless the feed has nothing but gases that follow Henry's law."""
        solvents = (z for z, gas in zip(zs, self.liquid0.henry_components, strict=True) if not gas)
        return self.liquid0 if any(solvents) else None


object_lookups[StableFlash.__full_path__] = StableFlash


def _solution(parts: list[Part], iterations: int) -> Solution:
    parts = sorted(parts, key=lambda part: part.phase.is_liquid)
    phases = [part.phase for part in parts]
    gas = None if phases[0].is_liquid else phases.pop(0)
    if gas is not None:
        gas.force_phase = "g"  # thermo would call hot hydrogen a liquid
    betas = [float(part.beta) for part in parts]
    return gas, phases, [], betas, {"iterations": iterations}


def _name(flasher: FlashVLN, index: int) -> str:
    return flasher.constants.names[index] or f"component {index + 1}"


def warn_if_extrapolated(flasher: FlashVLN, Ts: Sequence[float], zs: Sequence[float]) -> None:
    """Warn of each vapour pressure that is used past its critical point or far from its data."""
    liquid = flasher.liquid0
    for index, curve in enumerate(liquid.VaporPressures):
        if not zs[index] or liquid.henry_components[index]:
            continue
        name, Tc = _name(flasher, index), flasher.constants.Tcs[index]
        low, high = curve.T_limits.get(curve.method, (0.0, math.inf))
        if Tc and max(Ts) > Tc:
            message = (
                f"The vapour pressure of {name} is extrapolated past its critical point, "
                f"{Tc:.1f} K. If it is a dissolved gas, name it in `henry` (--henry)."
            )
        elif min(Ts) < low - _SAFE_EXTRAPOLATION or max(Ts) > high + _SAFE_EXTRAPOLATION:
            message = (
                f"The vapour pressure of {name} is extrapolated far from the range of "
                f"{curve.method}, {low:.0f} to {high:.0f} K. Choose another in `vapor_pressures` "
                "(--psat)."
            )
        else:
            continue
        warnings.warn(message, CosmoSacWarning, stacklevel=3)
