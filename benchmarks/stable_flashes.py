"""Flash seeded random mixtures under five specifications, and check every result.

    python benchmarks/stable_flashes.py [--model NAME] [--binaries 500] [--ternaries 200]

The checks in `flash_checks` share no code with the flasher. The test suite runs a smaller sample.
"""

import argparse
import statistics
import sys
import time
import warnings
from collections import Counter, defaultdict

import numpy as np
from flash_checks import problems

from thermo_cosmosac import CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point, melting_point
from thermo_cosmosac.errors import MissingDataError


def bundled_liquids():
    """The names of the bundled compounds that are liquid at 25 °C and 1 atm."""
    return sorted(
        entry.name
        for entry in Database.bundled()
        if (melting_point(entry.CAS) or np.inf) < 298.15 < (boiling_point(entry.CAS) or 0)
    )


def random_flasher(rng, liquids, size, **options):
    """A flasher of random liquids. A quarter have water, which splits most often."""
    while True:
        names = [str(name) for name in rng.choice(liquids, size, replace=False)]
        if rng.random() < 0.25 and "water" not in names:
            names[rng.integers(size)] = "water"
        try:
            return make_flasher(names, database=Database.bundled(), **options)
        except MissingDataError:  # no vapour pressure, or no parameters in this model
            continue


def exercise(flasher, rng):
    """Yield (specification, state, CPU seconds, problems) for the flashes of a random feed."""
    zs = rng.dirichlet(np.full(flasher.N, rng.choice([0.3, 1.0, 3.0]))).tolist()
    P = 10 ** rng.uniform(4.0, 5.7)

    def flash(same_as=None, **specs):
        start = time.process_time()
        state = flasher.flash(zs=zs, **specs)
        seconds = time.process_time() - start
        results.append(("-".join(specs), state, seconds, problems(state, specs, same_as)))
        return state

    results = []
    bubble, dew = flash(P=P, VF=0.0), flash(P=P, VF=1.0)
    boiling = flash(P=P, VF=rng.uniform())
    for VF in (rng.choice([0.0, 1.0]), rng.uniform()):
        flash(T=rng.uniform(280.0, 420.0), VF=VF)
    cold = flash(T=rng.uniform(bubble.T - 60.0, bubble.T), P=P)
    warm = flash(T=rng.uniform(bubble.T - 0.2 * (dew.T - bubble.T), dew.T + 2.0), P=P)
    for state in (cold, warm, boiling):  # the last may lie on a three-phase point
        flash(state, P=P, H=state.H())
        flash(state, P=P, S=state.S())
    return results


def run(size, indices, liquids, seed=0, **options):
    """Yield a label and the results for each system. Each has its own seed, to be rerun alone."""
    for index in indices:
        rng = np.random.default_rng([seed, size, index])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CosmoSacWarning)
            flasher = random_flasher(rng, liquids, size, **options)
            label = f"{size}/{index} " + " + ".join(flasher.constants.names)
            try:
                yield label, exercise(flasher, rng)
            except Exception as error:
                yield label, [("exception", None, 0.0, [repr(error)])]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", help="a short name; by default the recommended model")
    parser.add_argument("--gas", default="ideal")
    parser.add_argument("--binaries", type=int, default=500)
    parser.add_argument("--ternaries", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    liquids = bundled_liquids()
    make_flasher(["ethanol", "water"], args.model).flash(T=355.0, P=1e5, zs=[0.4, 0.6]).H()
    times, kinds, failures = defaultdict(list), Counter(), 0
    for size, count in ((2, args.binaries), (3, args.ternaries)):
        for label, results in run(
            size, range(count), liquids, args.seed, model=args.model, gas=args.gas
        ):
            for specification, state, seconds, found in results:
                times[specification].append(seconds)
                kinds[state and state.phase] += 1
                if seconds > 1.0:
                    found.append(f"took {seconds:.2f} s")
                if found:
                    failures += 1
                    print(label, specification, state and state.flash_specs, found, flush=True)

    print(f"{args.binaries} binaries and {args.ternaries} ternaries of {len(liquids)} liquids")
    print("states:", ", ".join(f"{count} {kind}" for kind, count in kinds.most_common()))
    print("specification  flashes  median ms  slowest ms")
    for specification, seconds in times.items():
        median, slowest = 1e3 * statistics.median(seconds), 1e3 * max(seconds)
        print(f"{specification:13}  {len(seconds):7}  {median:9.1f}  {slowest:10.1f}")
    print(f"{failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
