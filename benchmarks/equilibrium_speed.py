"""Time diagrams, all pairs at infinite dilution, and the flash command.

    python benchmarks/equilibrium_speed.py [--model NAME] [diagram] [pairs] [commands]

Times are CPU times. Each job keeps its best round.
The ratio to cCOSMO needs that module, from usnistgov/COSMOSAC, on the path.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from activity import cCOSMO, peer
from refresh import print_table

from thermo_cosmosac import COSMOSAC2010, Database, make_flasher
from thermo_cosmosac.equilibrium import txy
from thermo_cosmosac.formats import write_sigma
from thermo_cosmosac.models import DEFAULT_MODEL, MODELS


def best_times(*functions, rounds=5):
    """The least CPU time of each function, in seconds."""
    times = np.zeros((rounds, len(functions)))
    for row in times:
        for index, function in enumerate(functions):
            start = time.process_time()
            function()
            row[index] = time.process_time() - start
    return times.min(axis=0)


def diagram(model):
    """A 101-point T-x-y diagram, once the flasher exists."""
    pairs = ["ethanol water", "acetone chloroform", "1-butanol water", "hexane water"]
    times = 1e3 * best_times(*(partial(txy, make_flasher(pair.split(), model)) for pair in pairs))
    yield "T-x-y, 101 points", f"{times.min():.0f} to {times.max():.0f} ms"
    [seconds] = best_times(partial(txy, make_flasher(["ethanol", "water"], model, gas="PR")))
    yield "With a Peng-Robinson gas", f"{1e3 * seconds:.0f} ms"


def all_pairs(model, entries):
    """The profiles, and the time from them to ln γ∞ of all pairs."""
    loaded = model.from_entries(entries)
    profiles = loaded.profiles
    [seconds] = best_times(
        lambda: model(profiles, parameters=loaded.parameters).dilution_matrix(298.15), rounds=3
    )
    return profiles, seconds


def pairs(model, count=1000, sample=30):
    """All pairs with the chosen model, and with the 2010 model, which cCOSMO has."""
    entries = [entry for entry in Database.bundled() if not entry.charge][:count]
    _, seconds = all_pairs(MODELS.get(model, DEFAULT_MODEL), entries)
    yield f"γ∞ of all pairs of {count:,} profiles", f"{seconds:.2f} s"
    profiles, seconds = all_pairs(COSMOSAC2010, entries)
    yield "With the 2010 model", f"{seconds:.2f} s"
    if cCOSMO is None:
        print("cCOSMO is not installed")
        return
    rng = np.random.default_rng(0)
    with tempfile.TemporaryDirectory() as folder:
        peers = []
        usual = [n for n in range(count) if fits_ccosmo(profiles[n])]
        for pair in (rng.choice(usual, 2, replace=False) for _ in range(sample)):
            for index in pair:
                write_sigma(Path(folder, f"{index}.sigma"), profiles[index])
            peers.append(peer([str(index) for index in pair], folder))
    infinitely_dilute = np.array([0.0, 1.0])
    [theirs] = best_times(lambda: [each(298.15, infinitely_dilute) for each in peers], rounds=3)
    ratio = theirs / sample / (seconds / count**2)
    print(f"cCOSMO takes {1e3 * theirs / sample:.2f} ms a pair on {sample}: {ratio:.0f} times ours")


def fits_ccosmo(profile):
    """cCOSMO reads past its arrays unless a profile has several bins, well inside its grid."""
    occupied = profile.sigmas[profile.areas[0] > 0.0]
    inside = np.abs(profile.sigmas[profile.areas.any(axis=0)]).max() < 0.0235
    return len(profile.sigmas) == 51 and inside and len(occupied) > 2


def commands(model):
    """The flash command in a new process: from its second run on, and with nothing compiled."""
    program = "import sys; from thermo_cosmosac.cli import main; sys.exit(main())"
    line = "flash ethanol water -z 0.4 0.6 -T 82C -P 1atm" + (f" --model {model}" if model else "")
    words = [sys.executable, "-c", program, *line.split()]

    def seconds(**variables):
        start = sum(os.times()[2:4])
        subprocess.run(words, check=True, capture_output=True, env=os.environ | variables)
        return sum(os.times()[2:4]) - start

    yield "`cosmosac flash`", f"{min(seconds() for _ in range(4)):.2f} s"
    with tempfile.TemporaryDirectory() as empty:
        yield "Its first run, which compiles", f"{seconds(NUMBA_CACHE_DIR=empty):.0f} s"


def main():
    parts = {part.__name__: part for part in (diagram, pairs, commands)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--model", help="a short name; by default the recommended model")
    args = parser.parse_args()
    rows = [row for name in args.parts or parts for row in parts[name](args.model)]
    print_table(["Job", "Time"], rows)


if __name__ == "__main__":
    main()
