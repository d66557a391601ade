"""Time start-up, and calls with many components.

    python benchmarks/scaling.py

Times are CPU times, apart from those of a new process.
"""

import os
import subprocess
import sys
import tempfile
import time

import numpy as np
from activity import RANDOM, microseconds, ours

from thermo_cosmosac import COSMOSAC, COSMOSAC2010, Database

FIRST_RESULT = """
import resource
from thermo_cosmosac import COSMOSAC
COSMOSAC.from_IDs(["ethanol", "water"]).gammas()
usage = resource.getrusage(resource.RUSAGE_SELF)
print(f"{usage.ru_utime + usage.ru_stime:.2f} s of CPU, {usage.ru_maxrss / 1024:.0f} MB", end="")
"""


def start_up():
    print("From a new process to activity coefficients")
    with tempfile.TemporaryDirectory() as cache:
        for label in ("compiling", "cached", "cached"):
            start = time.perf_counter()
            environment = os.environ | {"NUMBA_CACHE_DIR": cache}
            usage = subprocess.check_output([sys.executable, "-c", FIRST_RESULT], env=environment)
            print(f"  {label:10} {time.perf_counter() - start:5.2f} s, {usage.decode()}")


def components(model, entries):
    """The same 100 compounds in 10, 5, 2 and 1 mixtures, since their polarity sets the cost."""
    print(f"\n{model.__name__}: to_T_xs(T, xs).gammas() by components (µs): fixed T, new T")
    for N in (10, 20, 50, 100):
        functions = [ours(model.from_entries(entries[n : n + N])) for n in range(0, 100, N)]
        fixed, new = (np.mean(microseconds(functions, N, new_T, 0.01)) for new_T in (False, True))
        print(f"  {N:4} {fixed:7.0f} {new:7.0f}")


if __name__ == "__main__":
    start_up()
    neutral = [entry for entry in Database.bundled() if not entry.charge]
    hundred = list(RANDOM.permutation(neutral)[:100])
    for each in (COSMOSAC, COSMOSAC2010):
        components(each, hundred)
