"""The heat of vaporisation and the liquid heat capacity of the default flasher, for pure liquids.

    python benchmarks/pure_heat.py [--every N] [--gas ideal] [--list]

CoolProp's fluids are judged at six temperatures from their coldest to 0.8 Tc, and each by its worst
error. The bundled liquids with a measured heat capacity in thermo are judged at 25 °C.
"""

import argparse
import warnings
from collections.abc import Iterator, Sequence
from typing import Any

import chemicals
import numpy as np
from CoolProp.CoolProp import FluidsList, PropsSI, get_fluid_param_string
from thermo import HeatCapacityLiquid, IdealSolution

from thermo_cosmosac import CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.compound import Compound
from thermo_cosmosac.equilibrium import vapor_pressure
from thermo_cosmosac.equilibrium.pure.heat_capacities import ROOM, measured_methods
from thermo_cosmosac.errors import MissingDataError


def saturated(flasher: Any, T: float) -> tuple[float, float, float]:
    """The vapour pressure, the heat of vaporisation and the liquid's heat capacity."""
    P = flasher.correlations.VaporPressures[0](T)
    gas, liquid = (phase.to_TP_zs(T, P, [1.0]) for phase in (flasher.gas, flasher.liquid0))
    return P, gas.H() - liquid.H(), liquid.Cp()


def flasher_of(compound: Compound, gas: str | None) -> Any:
    """A pure liquid's γ is 1 in any model, so the simplest will do."""
    return make_flasher([compound.CAS or ""], IdealSolution(T=ROOM, xs=[1.0]), gas=gas)


def against_coolprop(compounds: Sequence[Compound], gas: str | None) -> Iterator[tuple[Any, ...]]:
    fluids = {get_fluid_param_string(fluid, "CAS"): fluid for fluid in FluidsList()}
    for compound in compounds:
        fluid = fluids.get(compound.CAS)
        if fluid is None or PropsSI("Tmin", fluid) + 1.0 > 0.8 * PropsSI("Tcrit", fluid):
            continue
        Ts = np.linspace(PropsSI("Tmin", fluid) + 1.0, 0.8 * PropsSI("Tcrit", fluid), 6)
        heats = np.subtract(*(PropsSI("Hmolar", "T", Ts, "Q", Q, fluid) for Q in (1, 0)))
        reference = np.column_stack([heats, PropsSI("Cpmolar", "T", Ts, "Q", 0, fluid)])
        flasher = flasher_of(compound, gas)
        ours = np.array([saturated(flasher, T)[1:] for T in Ts.tolist()])
        yield compound.name, *np.abs(ours / reference - 1.0).max(axis=0)


def against_tables(compounds: Sequence[Compound], gas: str | None) -> Iterator[tuple[Any, ...]]:
    """The error in the heat capacity, and how far the boiling point has moved for it, in K."""
    for compound in compounds:
        table = HeatCapacityLiquid(CASRN=compound.CAS)
        spans = {method: table.T_limits[method] for method in measured_methods(table)}
        methods = [method for method, (low, high) in spans.items() if low <= ROOM <= high]
        if not methods or (chemicals.Tc(compound.CAS) or 1e3) < ROOM / 0.8:
            continue
        try:
            flasher = flasher_of(compound, gas)
        except MissingDataError:  # it has no vapour pressure
            continue
        error = saturated(flasher, ROOM)[2] / table.calculate(ROOM, methods[0]) - 1.0
        curve, original = flasher.correlations.VaporPressures[0], vapor_pressure(compound.CAS)
        T = original.Tb or ROOM
        inside = original.method and np.clip(T, *original.T_limits[original.method]) == T
        shift = (curve(T) - original(T)) / curve.T_dependent_property_derivative(T) if inside else 0
        yield compound.name, abs(error), abs(shift) if inside else np.nan


def report(title: str, errors: dict[str, float], limit: float, listed: bool) -> None:
    values = np.array(list(errors.values()))
    print(
        f"{title}: {np.mean(values <= limit):.1%} of {len(values)} within {limit:.0%}; "
        f"median {np.median(values):.1%}"
    )
    if listed:
        print("   ", ", ".join(f"{name} {e:.0%}" for name, e in errors.items() if not e <= limit))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--every", type=int, default=1, help="take one compound in so many")
    parser.add_argument("--gas", help="by default that of make_flasher")
    parser.add_argument("--list", action="store_true", help="name the compounds that miss")
    args = parser.parse_args()
    warnings.simplefilter("ignore", CosmoSacWarning)
    compounds = [entry.compound for entry in Database.bundled() if entry.CAS and not entry.charge]

    rows = list(against_coolprop(compounds[:: args.every], args.gas))
    report("Heat of vaporisation, CoolProp", {row[0]: row[1] for row in rows}, 0.03, args.list)
    report("Liquid heat capacity, CoolProp", {row[0]: row[2] for row in rows}, 0.08, args.list)
    rows = list(against_tables(compounds[:: args.every], args.gas))
    report("Liquid heat capacity at 25 °C", {row[0]: row[1] for row in rows}, 0.08, args.list)
    shifts = np.nanquantile([row[2] for row in rows], [0.5, 0.9, 1.0])
    print(
        "Their boiling points move by {:.3f} K (median), {:.2f} K (90%), {:.1f} K (most)".format(
            *shifts
        )
    )
    acid = make_flasher(["acetic acid"], gas=args.gas).flash(P=101325.0, VF=0.5)
    print(f"Acetic acid at 1 atm: {(acid.gas.H() - acid.liquid0.H()) / 1e3:.1f} kJ/mol (23.7)")


if __name__ == "__main__":
    main()
