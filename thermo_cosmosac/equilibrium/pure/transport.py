"""thermo's mixing rules for transport properties, made safe from what is merely dissolved.

Those rules take every component's value as a pure fluid. A dissolved gas has no liquid, so its
value is a wild extrapolation, and a salt has none at all. Here a rule is applied to the other
components, and each dissolved gas is blended in with its value as a cold liquid.
"""

import math
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
import thermo
from thermo import PropertyCorrelationsPackage

from thermo_cosmosac.equilibrium.storage import stored_as

_TRACE = 1e-4  # by moles and by mass; less than this counts for nothing
_MINOR = 0.01  # and so does this much of a component that has no value
_HOTTEST_LIQUID = 0.9  # of Tc
_OF_ELECTROLYTES = ("Laliberte", "MAGOMEDOV")  # rules that need no values of the solutes


class _Guarded(thermo.utils.MixtureProperty):
    """Comes before one of thermo's rules among the bases of a class."""

    of_liquid: ClassVar[bool] = True
    least: ClassVar[float] = 0.0  # a pure value that is not above this is an artefact
    default_method: str

    def mixture_property(self, T: float, P: float, zs: Any = None, ws: Any = None) -> float | None:
        if zs is None or ws is None:
            zs, ws = self._complete_zs_ws(zs, ws)
        shares, pures = np.maximum(zs, ws), self.pure_objs()
        colder = self._colder(T, zs) if self.of_liquid else {}
        values = [
            pure.T_dependent_property(colder.get(i, T)) or 0.0 for i, pure in enumerate(pures)
        ]
        known = np.greater(values, self.least)
        counted = np.flatnonzero(shares > np.where(known, _TRACE, _MINOR)).tolist()
        solvents = [i for i in counted if i not in colder]
        rule = self._among(solvents) if 0 < len(solvents) < len(pures) else self
        if not known[solvents].all() and rule.method not in _OF_ELECTROLYTES:
            return None
        if rule is self:
            return super().mixture_property(T, P, zs, ws)
        found = rule.mixture_property(T, P, _part(zs, solvents), _part(ws, solvents))
        gases = [(zs[i], ws[i], values[i]) for i in counted if i in colder and known[i]]
        return self._blend(found, gases) if found and gases else found

    def _colder(self, T: float, zs: Sequence[float]) -> dict[int, float]:
        """The components too hot to be liquids, and the temperature that stands in for T."""
        Tcs = [pure.Tc or 2.0 * T for pure in self.pure_objs()]
        reduced = max(_HOTTEST_LIQUID, T / np.dot(zs, Tcs))
        return {i: reduced * Tc for i, Tc in enumerate(Tcs) if 1.001 * reduced * Tc < T}

    def _among(self, indices: list[int]) -> Any:
        """thermo's own rule for some of the components."""
        names = ("CASs", *self.pure_references, *self.pure_constants)
        columns = {name: [getattr(self, name)[i] for i in indices] for name in names}
        rule = type(self).__bases__[1](**columns)
        if self.method != self.default_method and self.method in rule.all_methods:
            rule.method = self.method
        return rule

    def _blend(self, value: float, gases: list[tuple[float, float, float]]) -> float:
        """The solvents' value with the gases', which come as mole and mass fraction and value."""
        return value + sum(z * (own - value) for z, _, own in gases)


def _part(fractions: Sequence[float], indices: list[int]) -> list[float]:
    total = sum(fractions[i] for i in indices)
    return [fractions[i] / total for i in indices]


@stored_as("equilibrium.transport.ViscosityLiquidMixture")
class ViscosityLiquidMixture(_Guarded, thermo.ViscosityLiquidMixture):
    def _blend(self, value: float, gases: list[tuple[float, float, float]]) -> float:
        return value * math.prod((own / value) ** z for z, _, own in gases)


@stored_as("equilibrium.transport.ThermalConductivityLiquidMixture")
class ThermalConductivityLiquidMixture(_Guarded, thermo.ThermalConductivityLiquidMixture):
    least = 0.01  # W/(m K)

    def _blend(self, value: float, gases: list[tuple[float, float, float]]) -> float:
        return value + sum(w * (own - value) for _, w, own in gases)


@stored_as("equilibrium.transport.SurfaceTensionMixture")
class SurfaceTensionMixture(_Guarded, thermo.SurfaceTensionMixture):
    pass


@stored_as("equilibrium.transport.ViscosityGasMixture")
class ViscosityGasMixture(_Guarded, thermo.ViscosityGasMixture):
    of_liquid = False


@stored_as("equilibrium.transport.ThermalConductivityGasMixture")
class ThermalConductivityGasMixture(_Guarded, thermo.ThermalConductivityGasMixture):
    of_liquid = False


def guard_transport(package: PropertyCorrelationsPackage) -> PropertyCorrelationsPackage:
    """Turn a package's rules for transport properties into those above, and return it."""
    for cls in _Guarded.__subclasses__():
        rule = getattr(package, cls.__name__)
        rule.__class__, rule.default_method = cls, rule.method
    return package
