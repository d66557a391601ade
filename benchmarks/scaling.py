"""Time start-up, flashes, many components, all pairs and large surfaces.

    python benchmarks/scaling.py

Times are CPU times, apart from those of a new process.
"""

import dataclasses
import os
import subprocess
import sys
import tempfile
import time
import tracemalloc
from itertools import cycle, islice

import numpy as np
from activity import RANDOM, REFERENCE, cCOSMO, from_profiles, microseconds, ours, peer
from thermo import UNIFAC, ChemicalConstantsPackage, FlashVL, GibbsExcessLiquid, IdealGas, unifac

from thermo_cosmosac import COSMOSAC2010, Database, read_cosmo
from thermo_cosmosac.profiles import split_profile

FIRST_RESULT = """
import resource
from thermo_cosmosac import COSMOSAC2010
COSMOSAC2010.from_IDs(["ethanol", "water"]).gammas()
usage = resource.getrusage(resource.RUSAGE_SELF)
print(f"{usage.ru_utime + usage.ru_stime:.2f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB", end="")
"""


def seconds(function, *arguments):
    start = time.process_time()
    function(*arguments)
    return time.process_time() - start


def start_up():
    print("From a new process to activity coefficients")
    with tempfile.TemporaryDirectory() as cache:
        for label in ("compiling", "cached", "cached"):
            start = time.perf_counter()
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            usage = subprocess.check_output([sys.executable, "-c", FIRST_RESULT], env=environment)
            print(f"  {label:10} {time.perf_counter() - start:5.2f} s, {usage.decode()}")


def flashes():
    print("\nA T-P flash to half vapour with thermo's FlashVL (µs): 2010 model, Dortmund UNIFAC")
    for names in (
        ["ethanol", "water"],
        ["hexane", "benzene"],
        ["water", "ethanol", "acetone", "methanol", "acetonitrile"],
    ):
        constants, correlations = ChemicalConstantsPackage.from_IDs(names)
        zs = [0.3, 0.7] if len(names) == 2 else [0.2] * 5
        groups = constants.UNIFAC_Dortmund_groups
        functions = []
        for model in (
            COSMOSAC2010.from_constants(constants),
            UNIFAC.from_subgroups(300.0, zs, groups, unifac.DOUFSG, unifac.DOUFIP2016, version=1),
        ):
            shared = {"HeatCapacityGases": correlations.HeatCapacityGases, "zs": zs}
            liquid = GibbsExcessLiquid(
                VaporPressures=correlations.VaporPressures,
                VolumeLiquids=correlations.VolumeLiquids,
                GibbsExcessModel=model,
                **shared,
            )
            flasher = FlashVL(constants, correlations, gas=IdealGas(**shared), liquid=liquid)
            functions.append(flashing(flasher, zs))
        own, other = microseconds(functions, len(zs), new_T=True, seconds=0.1)
        print(f"  {' + '.join(names):52} {own:6.0f} {other:6.0f}  ratio {own / other:.2f}")


def flashing(flasher, zs):
    """A flash at a slightly different temperature each time, so that nothing is reused."""
    middle = flasher.flash(P=101325.0, VF=0.5, zs=zs).T
    return lambda T, _: flasher.flash(T=middle + T * 1e-6, P=101325.0, zs=zs)


def components(profiles):
    """The same 100 compounds in 10, 5, 2 and 1 mixtures, since their polarity sets the cost."""
    print("\nto_T_xs(T, xs).gammas() by number of components (µs): fixed T, new T")
    for N in (10, 20, 50, 100):
        groups = [profiles[start : start + N] for start in range(0, 100, N)]
        functions = [ours(COSMOSAC2010(group, parameters="b3lyp/6-31+G(d,p)")) for group in groups]
        fixed, new = (np.mean(microseconds(functions, N, new_T, 0.01)) for new_T in (False, True))
        print(f"  {N:4} {fixed:7.0f} {new:7.0f}")


def all_pairs(profiles):
    def matrix():
        COSMOSAC2010(profiles, parameters="b3lyp/6-31+G(d,p)").dilution_matrix(298.15)

    print(f"\nln γ∞ of all pairs of {len(profiles):,} profiles: {seconds(matrix):.2f} s")
    if cCOSMO:
        names = sorted(path.stem for path in (REFERENCE / "sigma3").iterdir())
        many = from_profiles(list(islice(cycle(names), len(profiles))))
        own = seconds(many.dilution_matrix, 298.15) / len(profiles) ** 2
        pairs = [RANDOM.choice(names, 2, replace=False).tolist() for _ in range(100)]
        other = np.mean([seconds(peer(pair), 298.15, [0.0, 1.0]) for pair in pairs])
        print(
            f"  reference profiles: {own * 1e6:.3f} µs a pair; cCOSMO, on 100 binaries, "
            f"{other * 1e6:.0f} µs; ratio {other / own:,.0f}"
        )


def large_surfaces():
    print("\nThe profile of a cube of ethanol molecules: segments, s, MB")
    unit = read_cosmo(REFERENCE / "surfaces" / "ethanol.cosmo")
    for segments in (6_250, 12_500, 25_000, 50_000):
        copies = -(-segments // len(unit.segment_areas))
        side = int(np.ceil(copies ** (1 / 3)))
        shifts = 7.0 * np.array(list(np.ndindex(side, side, side))[:copies])[:, None]
        first_atoms = len(unit.elements) * np.arange(copies)[:, None]
        cube = dataclasses.replace(
            unit,
            elements=unit.elements * copies,
            coordinates=(unit.coordinates + shifts).reshape(-1, 3),
            radii=np.tile(unit.radii, copies),
            segment_atoms=(unit.segment_atoms + first_atoms).ravel(),
            segment_positions=(unit.segment_positions + shifts).reshape(-1, 3),
            segment_areas=np.tile(unit.segment_areas, copies),
            segment_charges=np.tile(unit.segment_charges, copies),
        )
        elapsed = seconds(split_profile, cube)
        tracemalloc.start()
        split_profile(cube)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"  {len(cube.segment_areas):6} {elapsed:6.2f} {peak / 1e6:6.1f}")


if __name__ == "__main__":
    start_up()
    flashes()
    bundled = COSMOSAC2010.from_entries(list(islice(Database.bundled(), 1000))).profiles
    thousand = list(islice(cycle(RANDOM.permutation(bundled)), 1000))
    components(thousand)
    all_pairs(thousand)
    large_surfaces()
