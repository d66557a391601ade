"""Time flashes, diagrams, all pairs at infinite dilution, and the commands.

    python benchmarks/equilibrium_speed.py [--model NAME] [flash] [diagram] [pairs] [commands]

Times are CPU times. Comparisons alternate between the two sides and take the best round of each.
The ratio to cCOSMO needs that module, from usnistgov/COSMOSAC, on the path.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from activity import cCOSMO, peer
from thermo import FlashVL, FlashVLN
from thermo.unifac import DOUFIP2016, DOUFSG, UNIFAC

from thermo_cosmosac import COSMOSAC2010, Database, make_flasher
from thermo_cosmosac.equilibrium import txy
from thermo_cosmosac.formats import write_sigma
from thermo_cosmosac.models import DEFAULT_MODEL, MODELS

FLASHES = [
    (["ethanol", "water"], [0.4, 0.6], 330.0),
    (["ethanol", "water"], [0.4, 0.6], 355.0),
    (["ethanol", "water"], [0.4, 0.6], 380.0),
    (["hexane", "benzene"], [0.5, 0.5], 344.5),
    (["acetone", "chloroform"], [0.7, 0.3], 334.0),
    (["hexane", "water"], [0.5, 0.5], 303.0),
    (["ethanol", "water", "cyclohexane"], [0.3, 0.3, 0.4], 336.0),
    (["water", "ethanol", "acetone", "benzene", "acetonitrile"], [0.2] * 5, 340.0),
]


def best_times(*functions, rounds=5):
    """The least CPU time of each function, in seconds."""
    times = np.zeros((rounds, len(functions)))
    for row in times:
        for index, function in enumerate(functions):
            start = time.process_time()
            function()
            row[index] = time.process_time() - start
    return times.min(axis=0)


def flash(model):
    """T-P flashes at 1 atm beside Dortmund UNIFAC, in our flasher and in thermo's two."""

    def at_new_temperatures(flasher, zs, T):
        for offset in rng.uniform(-0.01, 0.01, 10).tolist():
            flasher.flash(T=T + offset, P=101325.0, zs=zs)

    def in_thermo(flasher):
        shared = flasher.constants, flasher.correlations
        liquid, gas = flasher.liquid0, flasher.gas
        return [FlashVLN(*shared, [liquid, liquid], gas), FlashVL(*shared, gas, liquid)]

    rng, ratios = np.random.default_rng(0), []
    print("A T-P flash in ms; our model's time over Dortmund UNIFAC's when both are in")
    print("(a) our flasher, (b) FlashVLN, (c) FlashVL; (d) our flasher over UNIFAC in FlashVLN")
    print("    ms      a     b     c     d  phases")
    for IDs, zs, T in FLASHES:
        ours = make_flasher(IDs, model)
        groups = ours.constants.UNIFAC_Dortmund_groups
        unifac = UNIFAC.from_subgroups(T, zs, groups, DOUFSG, DOUFIP2016, version=1)
        theirs = make_flasher(IDs, unifac)
        flashers = [ours, *in_thermo(ours), theirs, *in_thermo(theirs)]
        times = best_times(*(partial(at_new_temperatures, each, zs, T) for each in flashers))
        ratios.append([*(times[:3] / times[3:]), times[0] / times[4]])
        phases = "/".join(each.flash(T=T, P=101325.0, zs=zs).phase for each in (ours, theirs))
        figures = " ".join(f"{ratio:5.2f}" for ratio in ratios[-1])
        print(f"{100 * times[0]:6.2f}  {figures}  {phases:7} {' + '.join(IDs)} at {T:g} K")
    means = (statistics.geometric_mean(column) for column in zip(*ratios, strict=True))
    print(" mean   " + " ".join(f"{mean:5.2f}" for mean in means))


def diagram(model):
    """A 101-point T-x-y diagram, once the flasher exists."""
    pairs = ["ethanol water", "acetone chloroform", "1-butanol water", "hexane water"]
    for pair, gas in [*((pair, "ideal") for pair in pairs), (pairs[0], "PR")]:
        [seconds] = best_times(partial(txy, make_flasher(pair.split(), model, gas=gas)))
        print(f"T-x-y of {pair}, {gas} gas: {1e3 * seconds:.0f} ms")


def all_pairs(model, entries):
    """The profiles, and the time from them to ln γ∞ of all pairs."""
    loaded = model.from_entries(entries)
    profiles = loaded.profiles
    [seconds] = best_times(
        lambda: model(profiles, parameters=loaded.parameters).dilution_matrix(298.15), rounds=3
    )
    print(f"{model.__name__}, all pairs of {len(entries)} compounds: {seconds:.2f} s")
    return profiles, seconds


def pairs(model, count=1000, sample=30):
    """All pairs with the chosen model, and with the 2010 model, which cCOSMO has."""
    entries = [entry for entry in Database.bundled() if not entry.charge][:count]
    all_pairs(MODELS.get(model, DEFAULT_MODEL), entries)
    profiles, seconds = all_pairs(COSMOSAC2010, entries)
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
    """Whole commands in a new process, from their second run on."""
    lines = [
        "flash ethanol water -z 0.4 0.6 -T 82C -P 1atm",
        "screen phenol",
        "screen benzene cyclohexane -T 60C",
        "screen acetone water --extract",
    ]
    program = "import sys; from thermo_cosmosac.cli import main; sys.exit(main())"
    print(f"{len(Database.default())} compounds in the database")
    for line in lines:
        words = [*line.split(), *(["--model", model] if model else [])]
        times = []
        for _ in range(3):
            start = sum(os.times()[2:4])
            subprocess.run([sys.executable, "-c", program, *words], check=True, capture_output=True)
            times.append(sum(os.times()[2:4]) - start)
        print(f"cosmosac {line}: {min(times[1:]):.1f} s")


def main():
    parts = {part.__name__: part for part in (flash, diagram, pairs, commands)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; by default all")
    parser.add_argument("--model", help="a short name; by default the recommended model")
    args = parser.parse_args()
    for name in args.parts or parts:
        parts[name](args.model)


if __name__ == "__main__":
    main()
