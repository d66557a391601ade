"""Time the reading and averaging of ever larger surfaces, and measure their peak memory.

    python -m benchmarks.files

The surfaces are rows of spheres with 100 segments each, in Turbomole's layout. Times are the
least CPU time of three rounds.
"""

import tempfile
import time
import tracemalloc
from pathlib import Path

from tests.formats import layouts
from thermo_cosmosac import read_cosmo
from thermo_cosmosac.profiles import split_profile


def seconds(function, argument):
    times = []
    for _ in range(3):
        start = time.process_time()
        function(argument)
        times.append(time.process_time() - start)
    return min(times)


def main():
    print("segments  read/ms  average/ms  peak/MB")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "spheres.cosmo"
        for spheres in (50, 125, 250, 500):
            path.write_text(layouts.turbomole(layouts.spheres(spheres, 100, 0.0)))
            reading = seconds(read_cosmo, path)
            averaging = seconds(split_profile, read_cosmo(path))
            tracemalloc.start()
            split_profile(read_cosmo(path))
            peak = tracemalloc.get_traced_memory()[1]
            tracemalloc.stop()
            print(
                f"{100 * spheres:8} {1e3 * reading:8.0f} {1e3 * averaging:11.0f} {peak / 1e6:8.1f}"
            )


if __name__ == "__main__":
    main()
