"""Time `make_flasher` with default options against thermo's plain FlashVL with Dortmund UNIFAC.

    python benchmarks/flash_speed.py [--model NAME] [--gas NAME] [--rounds 3]

Every feed is a vapour and a liquid on both sides, and every call has a new temperature or pressure.
Times are CPU times. The two sides take turns, and each keeps its best round.
The array call for bubble points is timed too.
"""

import argparse
import statistics
import time
import warnings

import numpy as np
from refresh import print_table
from thermo import ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from thermo_cosmosac import CosmoSacWarning, make_flasher
from thermo_cosmosac.equilibrium import bubble_points

ATM = 101325.0
SOLVENTS = [
    "ethanol", "acetone", "benzene", "methanol", "ethyl acetate", "toluene", "hexane", "chloroform",
    "2-propanol", "2-butanone", "heptane", "cyclohexane", "1-propanol", "1-butanol",
    "methyl acetate", "dichloromethane", "octane", "ethylbenzene", "p-xylene", "diethyl ether",
    "pentane", "2-butanol", "methylcyclohexane", "butyl acetate", "2-pentanone", "propyl acetate",
    "1-pentanol", "o-xylene", "nonane", "diisopropyl ether",
]  # fmt: skip
FEEDS = [
    (["ethanol", "water"], [0.4, 0.6]),
    (["hexane", "benzene"], [0.5, 0.5]),
    (["acetone", "methanol", "water"], [0.3, 0.3, 0.4]),
    (["water", "ethanol", "acetone", "methanol", "acetonitrile"], [0.2] * 5),
    (SOLVENTS[:10], [0.1] * 10),
]
THIRTY = (SOLVENTS, [1 / 30] * 30)
CALLS = 8


def plain_flasher(IDs):
    """What a user of thermo has today."""
    constants, correlations = ChemicalConstantsPackage.from_IDs(IDs)
    state = {"T": 300.0, "P": ATM, "zs": [1 / len(IDs)] * len(IDs)}
    groups = constants.UNIFAC_Dortmund_groups
    liquid = GibbsExcessLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        HeatCapacityGases=correlations.HeatCapacityGases,
        GibbsExcessModel=UNIFAC.from_subgroups(300.0, state["zs"], groups, DOUFSG, DOUFIP2016, 1),
        **state,
    )
    gas = IdealGas(HeatCapacityGases=correlations.HeatCapacityGases, **state)
    return FlashVL(constants, correlations, gas, liquid)


def specifications(flasher, zs):
    """Each kind of flash, around the state in which 30% of the feed has boiled."""
    boiling = flasher.flash(P=ATM, VF=0.3, zs=zs)
    return {
        "T-P": {"T": boiling.T, "P": ATM},
        "P-VF": {"P": ATM, "VF": 0.0},
        "T-VF": {"T": boiling.T, "VF": 0.0},
        "P-H": {"P": ATM, "H": boiling.H()},
    }


def seconds(flasher, zs, specs, rng, hot=False):
    """The time of one flash. A `hot` one starts from the one before, as in a recycle loop."""
    name = next(iter(specs))
    values = (specs[name] * (1.0 + rng.uniform(-1e-4, 1e-4, CALLS))).tolist()
    state = flasher.flash(zs=zs, **specs) if hot else None
    start = time.process_time()
    for value in values:
        state = flasher.flash(zs=zs, **specs | {name: value}, hot_start=state if hot else None)
    elapsed = (time.process_time() - start) / CALLS
    assert state.phase == "VL", (flasher.constants.names, specs, state.phase)
    return elapsed


def compare(IDs, zs, options, rounds, kinds=None):
    """For each kind of flash, our time, our time with `hot_start`, and thermo's time."""
    rng = np.random.default_rng(0)
    ours, theirs = make_flasher(IDs, **options), plain_flasher(IDs)
    our_specs, their_specs = specifications(ours, zs), specifications(theirs, zs)
    times = {}
    for kind in kinds or our_specs:
        sides = [(ours, our_specs[kind], False), (ours, our_specs[kind], True)]
        try:
            seconds(theirs, zs, their_specs[kind], rng)
        except Exception as error:  # thermo's enthalpy flash can run off to any temperature
            print(f"{kind:5} {len(IDs):2}  thermo fails: {type(error).__name__}")
            continue
        sides.append((theirs, their_specs[kind], False))
        times[kind] = np.min(
            [[seconds(f, zs, specs, rng, hot) for f, specs, hot in sides] for _ in range(rounds)], 0
        )
        cold, hot, peer = 1e3 * times[kind]
        print(f"{kind:5} {len(IDs):2} {cold:8.3f} {hot:8.3f} {peer:8.3f} {cold / peer:6.2f}")
    return times


def arrays(options, rounds):
    """`bubble_points` of random ternary liquids, in µs a liquid."""
    rng, rows = np.random.default_rng(0), []
    for IDs, count, remark in (
        (["acetone", "methanol", "water"], 1000, ""),
        (["acetone", "methanol", "water"], 40, ""),
        (["ethanol", "water", "cyclohexane"], 100, ", most splitting"),
    ):
        flasher, times = make_flasher(IDs, **options), np.empty((rounds + 1, 3))
        for row in times:
            xs, Ts = rng.dirichlet(np.ones(3), count), rng.uniform(320.0, 360.0, count)
            for column, given in enumerate([{"P": ATM}, {"T": Ts}, {"T": Ts[0]}]):
                start = time.process_time()
                bubble_points(flasher, xs, **given)
                row[column] = 1e6 * (time.process_time() - start) / count
        rows.append([f"{count:,}{remark}", *times.min(axis=0)])
    print_table(["Liquids", "One P", "Many T", "One T"], rows)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", help="a short name; by default the recommended model")
    parser.add_argument("--gas", help="by default that of make_flasher")
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()
    warnings.simplefilter("ignore", CosmoSacWarning)
    options = {"model": args.model, **({"gas": args.gas} if args.gas else {})}

    print("       N  ours ms   hot ms   thermo  ratio")
    results = [compare(IDs, zs, options, args.rounds) for IDs, zs in FEEDS]
    rows = []
    for kind in ("T-P", "P-VF", "T-VF", "P-H"):
        cold, hot, peer = np.array([times[kind] for times in results if kind in times]).T
        means = [statistics.geometric_mean(each) for each in (1e3 * cold, 1e3 * hot, cold / peer)]
        rows.append([kind, *means, (cold / peer).max()])
    cold, hot, peer = compare(*THIRTY, options, args.rounds, ["T-P"])["T-P"]
    rows.append(["T-P, 30 components", 1e3 * cold, 1e3 * hot, cold / peer, ""])
    print_table(["Flash", "ms", "With `hot_start`", "Ratio", "Highest"], rows)
    arrays(options, args.rounds)


if __name__ == "__main__":
    main()
