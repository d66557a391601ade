"""thermo's multiphase flasher, repaired to return the stable state."""

import copy
from collections.abc import Sequence
from operator import methodcaller
from typing import Any, NamedTuple, Self, TypeAlias

from fluids.constants import R, atm
from thermo import EquilibriumState, FlashVLN
from thermo.phase_identification import identify_sort_phases
from thermo.phases import Phase

from thermo_cosmosac.equilibrium.checks import mole_fractions
from thermo_cosmosac.equilibrium.flash.constant_volume import at_volume
from thermo_cosmosac.equilibrium.flash.doubts import (
    add_advice,
    check_request,
    require_heat_capacities,
    warn_of_state,
)
from thermo_cosmosac.equilibrium.flash.paths import Path
from thermo_cosmosac.equilibrium.flash.requests import AFTER_VF, specifications
from thermo_cosmosac.equilibrium.flash.specifications import Search
from thermo_cosmosac.equilibrium.solvers.present_components import Feed, Part
from thermo_cosmosac.equilibrium.solvers.stable_phases import stable_parts
from thermo_cosmosac.equilibrium.storage import stored_as
from thermo_cosmosac.errors import ConvergenceError, FileFormatError, InputError

_SCALES = {"H": 1000.0 * R, "U": 1000.0 * R, "S": 3.0 * R}

Solution = tuple[Phase | None, list[Phase], list[Phase], list[float], dict[str, Any]]
"""What thermo expects of a solver: gas, liquids, solids, their fractions, and a report."""


class _Earlier(NamedTuple):
    """What `hot_start` needs of an `EquilibriumState`."""

    T: float
    P: float
    phases: Sequence[Phase]
    betas: Sequence[float]


HotStart: TypeAlias = EquilibriumState | _Earlier | None


@stored_as("equilibrium.flasher.StableFlash")
class StableFlash(FlashVLN):
    """A `thermo.FlashVLN` that returns the stable state, with as many liquids as that has.

    It is built and used like its base class, and returns thermo's `EquilibriumState`. All liquids
    follow the model of the first. Every result is tested for stability against the gas and against
    further liquids, and T or P with VF, H, S, U or V holds across three-phase points.
    `hot_start`, an earlier result, saves time and does not change the state that is found.
    """

    json_version = 1

    def __new__(
        cls,
        constants: Any = None,
        correlations: Any = None,
        liquids: Any = None,
        gas: Phase | None = None,
        solids: Any = None,
        settings: Any = None,
    ) -> Self:
        """Phases that need solvers of their own get the subclass that names their `gas_class`."""
        kinds = (k for k in cls.__subclasses__() if isinstance(gas, vars(k).get("gas_class", ())))
        return super().__new__(next(kinds, cls))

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
        if args:
            specs = dict(zip(AFTER_VF, args, strict=False), **specs)
        given = specifications({"T": T, "P": P, "VF": VF, **specs})
        dest = specs.pop("dest", None) or EquilibriumState

        def finish(T: float, P: float, zs: list[float], **more: Any) -> EquilibriumState:
            warn_of_state(self, T, zs, more["gas"], more["liquids"])
            return dest(T, P, zs, **more)

        check_request(self, zs, given)
        try:
            if VF is None:
                return super().flash(zs, dest=finish, **specs | given)
            path = Path(given.get("T"), given.get("P"))
            return self._flash_VF(zs, path, given["VF"], specs.get("hot_start"), finish)
        except (InputError, ConvergenceError) as error:
            add_advice(self, zs, given, error)
            raise

    def _flash_VF(
        self, zs: list[float], path: Path, VF: float, hot_start: HotStart, dest: Any
    ) -> EquilibriumState:
        """thermo's own route has room for only one liquid."""
        search = self._search(zs, path, hot_start)
        gas, liquids, _, betas, report = _solution(search.vapor_fraction(VF), search.evaluations)
        constants, correlations, settings = self.constants, self.correlations, self.settings
        if len(liquids) > 1:
            phases = [gas, *liquids]
            _, liquids, _, betas = identify_sort_phases(
                phases, betas, constants, correlations, settings
            )
        specs = {"zs": zs, "T": path.T, "VF": VF} if path.T else {"zs": zs, "P": path.P, "VF": VF}
        return dest(
            liquids[0].T,
            liquids[0].P,
            zs,
            gas=gas,
            liquids=liquids,
            solids=[],
            betas=betas,
            flash_specs=specs,
            flash_convergence=report,
            constants=constants,
            correlations=correlations,
            settings=settings,
            flasher=self,
        )

    def flash_TPV(
        self, T: float | None, P: float | None, V: float | None, zs: list[float], **options: Any
    ) -> Solution:
        if T is None or P is None:
            return super().flash_TPV(T, P, V, zs, **options)
        return _solution(self._state_at(zs, T, P, options.get("hot_start")), 1)

    def flash_TPV_HSGUA(
        self,
        fixed_val: float,
        spec_val: float,
        fixed_var: str = "P",
        spec: str = "H",
        iter_var: str = "T",
        **options: Any,
    ) -> Solution:
        if options.get("spec_fun"):
            return super().flash_TPV_HSGUA(
                fixed_val, spec_val, fixed_var, spec, iter_var, **options
            )
        if spec != "V":
            require_heat_capacities(self)
        zs, hot_start = options["zs"], options.get("hot_start")
        if fixed_var == "V":
            parts, evaluations = self._at_volume(zs, fixed_val, spec, spec_val, hot_start)
        else:
            path = Path(**{fixed_var: fixed_val})
            parts, evaluations = self._at_value(zs, path, spec, spec_val, hot_start)
        gas, liquids, solids, betas, report = _solution(parts, evaluations)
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

    def _at_value(
        self, zs: list[float], path: Path, spec: str, value: float, hot_start: HotStart
    ) -> tuple[list[Part], int]:
        search, molar = self._search(zs, path, hot_start), methodcaller(spec)
        scale = _SCALES.get(spec, value)
        parts = search.value(molar, value, scale, f"{spec} = {value:g}")
        if path.T and len(parts) == 1:
            phase = parts[0].phase
            if (
                abs(molar(phase.to_TP_zs(phase.T, phase.P + atm, zs)) - molar(phase))
                < 1e-13 * scale
            ):
                raise InputError(
                    f"T and {spec} do not fix the pressure: in this model, {spec} of the "
                    f"{'liquid' if phase.is_liquid else 'gas'} does not depend on it. Give P."
                )
        return parts, search.evaluations

    def _at_volume(
        self, zs: list[float], V: float, spec: str, value: float, hot_start: HotStart
    ) -> tuple[list[Part], int]:
        evaluations = 0

        def flash(P: float) -> list[Part]:
            nonlocal hot_start, evaluations
            parts, more = self._at_value(zs, Path(P=P), spec, value, hot_start)
            hot_start = _Earlier(parts[0].phase.T, P, *zip(*parts, strict=True))
            evaluations += more
            return parts

        parts = at_volume(flash, V, atm if hot_start is None else hot_start.P)
        if parts is None:
            wanted = f"V = {V:g} m³/mol and {spec} = {value:g}"
            raise InputError(
                f"The feed zs = {zs} has no state with {wanted}. Check the units, which are SI and "
                "per mole, and whether the liquid fits into that volume."
            )
        return parts, evaluations

    def _state_at(self, zs: list[float], T: float, P: float, hot_start: HotStart) -> list[Part]:
        return stable_parts(Feed(zs), T, P, self.gas, self._liquid_for(zs), self._near(hot_start))

    def _search(self, zs: list[float], path: Path, hot_start: HotStart) -> Search:
        start = None if hot_start is None else path.position(hot_start.T, hot_start.P)
        liquid = self._liquid_for(zs)
        return Search(Feed(zs), self.gas, liquid, path, start, near=self._near(hot_start))

    def _near(self, hot_start: HotStart) -> list[Part]:
        """The phases of an earlier state, unless it had another number of components."""
        phases = getattr(hot_start, "phases", None)
        if hot_start is None or not phases or len(phases[0].zs) != self.N:
            return []
        return list(map(Part, phases, hot_start.betas))

    def _liquid_for(self, zs: list[float]) -> Phase | None:
        """The liquid, unless the feed has nothing but gases that follow Henry's law."""
        if not self.liquid0.has_henry_components:
            return self.liquid0
        solvents = (z for z, gas in zip(zs, self.liquid0.henry_components, strict=True) if not gas)
        return self.liquid0 if any(solvents) else None


def _solution(parts: list[Part], iterations: int) -> Solution:
    parts = sorted(parts, key=lambda part: (part.phase.is_liquid, part.phase.zs))
    phases = [part.phase for part in parts]
    gas = None if phases[0].is_liquid else phases.pop(0)
    if gas is not None:
        gas.force_phase = "g"  # thermo would call hot hydrogen a liquid
    betas = [float(part.beta) for part in parts]
    return gas, phases, [], betas, {"iterations": iterations}
