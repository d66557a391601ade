"""Flash seeded random mixtures under six specifications, and check every result.

    python benchmarks/stable_flashes.py [--binaries 100] [--ternaries 50] [--larger 12] [--seed 0]

The larger mixtures have 5 to 30 components. The checks in `flash_checks` share no code with the
flasher. The test suite runs a smaller sample.
"""

import argparse
import statistics
import sys
import time
import warnings
from collections import Counter, defaultdict
from itertools import permutations

import numpy as np
from flash_checks import problems
from refresh import cell, print_table

from thermo_cosmosac import CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.equilibrium.pure.tabulated import boiling_point, melting_point
from thermo_cosmosac.errors import MissingDataError

LARGER = (5, 7, 10, 15, 20, 30)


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

    def flash(same_as=None, hot_start=None, zs=zs, **specs):
        start = time.process_time()
        state = flasher.flash(zs=zs, hot_start=hot_start, **specs)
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
    # The boiling state may lie on a three-phase point. An unlike `hot_start` must not mislead.
    for state, unlike in ((cold, dew), (warm, cold), (boiling, bubble)):
        flash(state, P=P, H=state.H())
        flash(state, unlike, P=P, S=state.S())
    flash(boiling, V=boiling.V(), U=boiling.U())
    for state in (cold, warm):  # Just inside a gap, the second phase is easiest to miss.
        for main, other in permutations(np.array([phase.zs for phase in state.phases[-2:]]), 2):
            if flash(zs=(main + 1e-4 * (other - main)).tolist(), T=state.T, P=P).phase_count < 2:
                results[-1][3].extend(["a missed phase"] * bool(np.abs(other - main).max() > 0.1))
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
    parser.add_argument("--gas", help="by default that of make_flasher")
    parser.add_argument("--binaries", type=int, default=100)
    parser.add_argument("--ternaries", type=int, default=50)
    parser.add_argument("--larger", type=int, default=12)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    liquids, options = bundled_liquids(), {"model": args.model}
    options |= {"gas": args.gas} if args.gas else {}
    make_flasher(["ethanol", "water"], **options).flash(T=355.0, P=1e5, zs=[0.4, 0.6]).H()
    larger = Counter(LARGER[index % len(LARGER)] for index in range(args.larger))
    times, kinds, wrong = defaultdict(list), Counter(), Counter()
    for size, count in {2: args.binaries, 3: args.ternaries, **larger}.items():
        sizes = "2-3" if size < 4 else "5-30"
        for label, results in run(size, range(count), liquids, args.seed, **options):
            for specification, state, seconds, found in results:
                times[sizes, specification].append(1e3 * seconds)
                kinds[state and state.phase] += 1
                if seconds > 1.0:
                    found.append(f"took {seconds:.2f} s")
                wrong[sizes] += bool(found)
                if found:
                    print(label, specification, state and state.flash_specs, found, flush=True)

    def spread(values):
        return f"{cell(statistics.median(values))}/{cell(max(values))}" if values else ""

    states = ", ".join(f"{count} {kind}" for kind, count in kinds.most_common())
    print(f"{kinds.total()} flashes: {states}. Median/slowest in ms:")
    names = ["T-P", "P-VF", "T-VF", "P-H", "P-S", "V-U"]
    rows = [
        [sizes, n, *(spread(times[sizes, name]) for name in names)] for sizes, n in wrong.items()
    ]
    print_table(["Components", "Wrong", *names], rows)
    return 1 if wrong.total() else 0


if __name__ == "__main__":
    sys.exit(main())
