"""thermo's multiphase flasher, repaired to return the stable state."""

import copy
import math
from collections.abc import Sequence
from operator import methodcaller
from typing import Any, Self

from fluids.constants import R
from thermo import EquilibriumState, FlashVLN
from thermo.phase_identification import identify_sort_phases
from thermo.phases import Phase

from thermo_cosmosac.equilibrium.checks import mole_fractions, positive
from thermo_cosmosac.equilibrium.flash.doubts import require_heat_capacities, warn_if_extrapolated
from thermo_cosmosac.equilibrium.flash.present_components import Feed, Part
from thermo_cosmosac.equilibrium.flash.specifications import Path, Search
from thermo_cosmosac.equilibrium.flash.stable_phases import stable_parts
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import FileFormatError, InputError

_SCALES = {"H": 1000.0 * R, "U": 1000.0 * R, "S": 3.0 * R}

Solution = tuple[Phase | None, list[Phase], list[Phase], list[float], dict[str, Any]]
"""What thermo expects of a solver: gas, liquids, solids, their fractions, and a report."""


@stored_as("equilibrium.flasher.StableFlash")
class StableFlash(FlashVLN):
    """A `thermo.FlashVLN` that returns the stable state, with as many liquids as that has.

    It is built and used like its base class, and returns thermo's `EquilibriumState`. All liquids
    follow the model of the first. Every result is tested for stability against the gas and against
    further liquids, and T or P with VF, H, S, U or V holds across three-phase points.
    `hot_start` only sets where a search begins.
    """

    json_version = 1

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
        T = None if T is None else positive(T, "T", "K")
        P = None if P is None else positive(P, "P", "Pa")
        dest = specs.pop("dest", None) or EquilibriumState

        def finish(T: float, *details: Any, **more: Any) -> EquilibriumState:
            warn_if_extrapolated(self, [T], zs)
            return dest(T, *details, **more)

        if VF is None:
            return super().flash(zs, T, P, None, *args, dest=finish, **specs)
        if not 0.0 <= VF <= 1.0 or (T is None) == (P is None):
            raise InputError(
                f"VF must be from 0 to 1 and come with either T or P; got {VF=}, {T=}, {P=}."
            )
        return self._flash_VF(zs, Path(T, P), VF, specs.get("hot_start"), finish)

    def _flash_VF(
        self, zs: list[float], path: Path, VF: float, hot_start: Any, dest: Any
    ) -> EquilibriumState:
        """thermo's own route has room for only one liquid."""
        search = self._search(zs, path, hot_start)
        gas, liquids, _, betas, report = _solution(search.vapor_fraction(VF), search.evaluations)
        shared = {"constants": self.constants, "correlations": self.correlations}
        found = identify_sort_phases([gas, *liquids], betas, settings=self.settings, **shared)
        specs = {"zs": zs, **({"T": path.T} if path.T else {"P": path.P}), "VF": VF}
        return dest(
            liquids[0].T,
            liquids[0].P,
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
        if fixed_var == "V" or options.get("spec_fun"):
            return super().flash_TPV_HSGUA(
                fixed_val, spec_val, fixed_var, spec, iter_var, **options
            )
        if not math.isfinite(spec_val):
            raise InputError(f"{spec} must be finite, not {spec_val!r}.")
        if spec != "V":
            require_heat_capacities(self)
        search = self._search(options["zs"], Path(**{fixed_var: fixed_val}), options["hot_start"])
        scale = _SCALES.get(spec, spec_val)
        parts = search.value(methodcaller(spec), spec_val, scale, f"{spec} = {spec_val:g}")
        gas, liquids, solids, betas, report = _solution(parts, search.evaluations)
        # On this route thermo expects a mixture's phases in one list, and tells them apart itself.
        if gas and self.N > 1:
            gas, liquids = None, [gas, *liquids]
        return gas, liquids, solids, betas, report

    @classmethod
    def from_json(cls, json_repr: dict[str, Any], cache: Any = None) -> Self:
        """Rebuild a flasher from `as_json`. Unlike thermo's, this leaves the data as it was."""
        if json_repr["pyid_0"]["json_version"] > cls.json_version:
            raise FileFormatError("This flasher was stored by a later version. Upgrade to open it.")
        return super().from_json(copy.deepcopy(json_repr), cache)

    def _search(self, zs: list[float], path: Path, hot_start: Any) -> Search:
        start = None if hot_start is None else path.position(hot_start.T, hot_start.P)
        return Search(Feed(zs), self.gas, self._liquid_for(zs), path, start)

    def _liquid_for(self, zs: list[float]) -> Phase | None:
        """The liquid, unless the feed has nothing but gases that follow Henry's law."""
        solvents = (z for z, gas in zip(zs, self.liquid0.henry_components, strict=True) if not gas)
        return self.liquid0 if any(solvents) else None


def _solution(parts: list[Part], iterations: int) -> Solution:
    parts = sorted(parts, key=lambda part: (part.phase.is_liquid, list(part.phase.zs)))
    phases = [part.phase for part in parts]
    gas = None if phases[0].is_liquid else phases.pop(0)
    if gas is not None:
        gas.force_phase = "g"  # thermo would call hot hydrogen a liquid
    betas = [float(part.beta) for part in parts]
    return gas, phases, [], betas, {"iterations": iterations}
