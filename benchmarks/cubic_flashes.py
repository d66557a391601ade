"""Flash seeded random mixtures with gases up to 200 bar in the equation of state, and check all.

    python benchmarks/cubic_flashes.py [--model NAME] [--states 2000] [--seed 0]

The search for a more stable phase shares no code with the phases or the flasher. The T-P flashes
are also timed in thermo's own Peng-Robinson and FlashVLN, with two liquids.
"""

import argparse
import itertools
import statistics
import sys
import time
import warnings
from collections import Counter, defaultdict

import numpy as np
from flash_checks import lattice, problems
from fluids.constants import R
from scipy.special import softmax, xlogy
from stable_flashes import bundled_liquids
from thermo import PRMIX, CEOSGas, CEOSLiquid, FlashVLN

from thermo_cosmosac import CosmoSacWarning, Database, make_flasher
from thermo_cosmosac.errors import MissingDataError

GASES = [
    "carbon dioxide", "methane", "nitrogen", "hydrogen", "oxygen", "carbon monoxide",
    "hydrogen sulfide", "ethane", "ethylene", "propane", "butane", "ammonia", "difluoromethane",
    "1,1,1,2-tetrafluoroethane",
]  # fmt: skip

ROOT2 = np.sqrt(2.0)


def lnphis(mixture, T, P, xs):
    """ln φ of each row of `xs` on its root of lowest Gibbs energy, from the equations alone."""
    pure = mixture.pure
    crossed = (0.5 * np.add.outer(pure.b ** (2 / 3), pure.b ** (2 / 3))) ** 1.5 * P / (R * T)
    qs = pure.q(T) - mixture.excess.lngammas_at(T, xs) * ROOT2 / np.log(1.0 + ROOT2)
    B, q = ((xs * values).sum(axis=1, keepdims=True) for values in (xs @ crossed, qs))
    companions = np.zeros((len(xs), 3, 3))  # of the cubic in b/v, whose roots are of one size
    companions[:, 0] = -np.hstack([q - 3.0 * B - 2.0, B - 1.0, B]) / (1.0 + B - q)
    companions[:, 1, 0] = companions[:, 2, 1] = 1.0
    roots = np.linalg.eigvals(companions)
    with np.errstate(all="ignore"):
        Z = B / np.where((roots.imag == 0.0) & (roots.real > 0.0), roots.real, np.nan)
        pull = np.log((Z + (1.0 + ROOT2) * B) / (Z + (1.0 - ROOT2) * B)) / (2.0 * ROOT2)
        lowest = np.nanargmin(Z - np.log(Z - B) - q * pull, axis=1)[:, None]
    Z, pull = (np.take_along_axis(each, lowest, axis=1) for each in (Z, pull))
    sizes = 2.0 * xs @ crossed / B - 1.0
    return sizes * (Z - 1.0) - np.log(Z - B) - qs * pull - pure.c * P / (R * T)


def lowest_distance(state):
    """The least height of G/RT over a state's tangent plane, on a lattice and then downhill."""
    present = np.flatnonzero(np.array(state.zs) > 0.0)
    plane = np.log(np.array(state.phases[0].fugacities())[present] / state.P)
    points, lowest = lattice(len(present)), np.inf
    for step in range(12):
        xs = np.zeros((len(points), state.N))
        xs[:, present] = points
        offsets = lnphis(state.flasher.gas.mixture, state.T, state.P, xs)[:, present] - plane
        heights = (xlogy(points, points) + points * offsets).sum(axis=1)
        order = np.argsort(heights)
        lowest = min(lowest, heights[order[0]])
        chosen = order if step else np.r_[order[:10], order[10 :: 1 + len(order) // 20]]
        points = softmax(-offsets[chosen], axis=1)
    return lowest


def random_flasher(rng, liquids, **options):
    """Two to four components: at least one gas, and in three of four mixtures a liquid."""
    while True:
        size = rng.choice([2, 2, 3, 3, 4])
        gases = size if rng.random() < 0.25 else rng.integers(1, size)
        names = [*rng.choice(GASES, gases, False), *rng.choice(liquids, size - gases, False)]
        if gases < size and rng.random() < 0.25 and "water" not in names:
            names[-1] = "water"
        try:
            return make_flasher(list(map(str, names)), eos="PR", **options)
        except MissingDataError:  # no critical point, or no parameters in this model
            continue


def exercise(flasher, rng):
    """Yield (specifications, state, CPU seconds, problems) for the flashes of a random feed."""
    feed = rng.dirichlet(np.full(flasher.N, rng.choice([0.3, 1.0, 3.0]))).tolist()
    pure = flasher.gas.mixture.pure

    def flash(same_as=None, zs=feed, **specs):
        start = time.process_time()
        try:
            state = flasher.flash(zs=zs, **specs)
        except Exception as error:
            return specs, None, 0.0, [repr(error)]
        seconds = time.process_time() - start
        return specs, state, seconds, problems(state, specs, same_as, lowest_distance)

    Ts = rng.uniform(0.45, 1.0, 4) * pure.Tc.max()
    Ps = [*10 ** rng.uniform(5.0, 7.3, 2), *rng.uniform(2e6, 2e7, 2)]
    # The hardest states lie near the critical point of a component.
    near = rng.choice(np.flatnonzero(pure.Tc > 0.4 * pure.Tc.max()))
    Ts[3], Ps[3] = pure.Tc[near] * rng.uniform(0.93, 1.05), pure.Pc[near] * rng.uniform(0.6, 1.2)
    states = []
    for T, P in zip(Ts, np.minimum(Ps, 2e7), strict=True):
        yield (result := flash(T=T, P=P))
        states += filter(None, [result[1]])
    for state in sorted(states, key=lambda state: (state.phase_count, state.P))[-1:]:
        yield flash(state, P=state.P, H=state.H())
        yield flash(state, P=state.P, S=state.S())
    # These are known to have a solution, if perhaps more than one.
    boiling = [state for state in states if state.gas and state.liquids]
    for state in sorted(boiling, key=lambda state: state.P)[-1:]:
        for fixed in ({"T": state.T}, {"P": state.P}):
            yield flash(VF=state.VF, **fixed)
            if rng.random() < 0.5:
                yield flash(zs=state.gas.zs, VF=1.0, **fixed)
            else:
                yield flash(zs=state.liquid_bulk.zs, VF=0.0, **fixed)


def thermos_flasher(flasher):
    """thermo's own Peng-Robinson with k_ij = 0 for the same components, or None."""
    constants = flasher.constants
    data = {"Tcs": constants.Tcs, "Pcs": constants.Pcs, "omegas": constants.omegas}
    if any(None in column for column in data.values()):
        return None
    gas, liquid = (
        kind(PRMIX, data, flasher.correlations.HeatCapacityGases) for kind in (CEOSGas, CEOSLiquid)
    )
    return FlashVLN(constants, flasher.correlations, [liquid, liquid], gas)


def seconds_of(flasher, state):
    start = time.process_time()
    try:
        flasher.flash(T=state.T, P=state.P, zs=state.zs)
    except Exception:  # thermo signals failure with many unrelated classes
        return None
    return time.process_time() - start


def run(indices, liquids, seed=0, **options):
    """Yield a label, the flasher and its results. Each system has a seed, to be rerun alone."""
    for index in indices:
        rng = np.random.default_rng([seed, index])
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", CosmoSacWarning)
            flasher = random_flasher(rng, liquids, database=Database.bundled(), **options)
            results = list(exercise(flasher, rng))
        yield f"{index} " + " + ".join(flasher.constants.names), flasher, results


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--model", help="a short name; by default the recommended model")
    parser.add_argument("--states", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()

    warm = make_flasher(["carbon dioxide", "ethanol"], args.model, eos="PR")
    warm.flash(T=330.0, VF=0.5, zs=[0.7, 0.3]).H()
    times, kinds, pairs, failures = defaultdict(list), Counter(), [], 0
    for label, flasher, results in run(
        itertools.count(), bundled_liquids(), args.seed, model=args.model
    ):
        theirs = thermos_flasher(flasher)
        for specs, state, seconds, found in results:
            times["-".join(specs)].append(seconds)
            kinds[state and state.phase] += 1
            if state and theirs and set(specs) == {"T", "P"}:
                pairs += [(seconds, other) for other in [seconds_of(theirs, state)] if other]
            if seconds > 1.0:
                found.append(f"took {seconds:.2f} s")
            if found:
                failures += 1
                print(label, state.flash_specs if state else specs, found, flush=True)
        if kinds.total() >= args.states:
            break

    print(f"{kinds.total()} states:", ", ".join(f"{n} {kind}" for kind, n in kinds.most_common()))
    print("specification  flashes  median ms  slowest ms")
    for specification, seconds in times.items():
        median, slowest = 1e3 * statistics.median(seconds), 1e3 * max(seconds)
        print(f"{specification:13}  {len(seconds):7}  {median:9.1f}  {slowest:10.1f}")
    ours, others = np.transpose(pairs)
    print(
        f"T-P time over that of thermo's PR in FlashVLN: median {np.median(ours / others):.2f}, "
        f"in all {ours.sum() / others.sum():.2f}"
    )
    print(f"{failures} failures")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
