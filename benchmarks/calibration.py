"""What eight VLE points teach about the rest of their pair, and what they leave alone.

    python benchmarks/calibration.py SHARED [--parameters SET] [--every N] [--training]

SHARED is the folder with ``experiments``. Each held-out pair with at least 16 points is calibrated
with eight of them, evenly spread in x, and scored on the others. For blind figures, name a set that
has not seen the held-out fifth.
"""

import argparse
import time
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np

from thermo_cosmosac import COSMOSAC, CosmoSacWarning
from thermo_cosmosac.errors import MissingSurfaceError
from thermo_cosmosac.fitting import Candidate, calibrate, read_measurements
from thermo_cosmosac.fitting.pairs.pair_update import updated

GIVEN = 8


def spread(system, count):
    """The mask of so many points, evenly spread in x."""
    ranks = ((np.arange(count) + 0.5) * len(system) / count).astype(int)
    return np.isin(np.arange(len(system)), np.lexsort((system.T, system.x))[ranks])


def largest_set(system):
    sets, counts = np.unique(system.datasets, return_counts=True)
    return system.take(system.datasets == sets[counts.argmax()])


def errors(system, model):
    """The mean error in P of the other points before and after, in %, and the shift of HE."""
    given = spread(system, GIVEN)
    models, rest = (model, updated(model, [system.take(given)])), system.take(~given)
    before, after = (each.to_T_xs(298.15, [0.5, 0.5]).HE() for each in models)
    ratios = [rest.predict(each)[:, 0] / rest.measured[:, 0] for each in models]
    return *(100 * np.abs(np.array(ratios) - 1).mean(axis=1)), abs(after - before)


def report(label, rows):
    before, after, shift = np.transpose(rows)
    print(
        f"{label:22} {len(rows):4} pairs   P, mean {before.mean():.2f} -> {after.mean():.2f}%   "
        f"median {np.median(before):.2f} -> {np.median(after):.2f}%   within 1.5%: "
        f"{(after <= 1.5).mean():.0%}   HE moves {np.median(shift):.0f} J/mol in the median"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("shared", type=Path)
    parser.add_argument("--parameters")
    parser.add_argument("--every", type=int, default=1, help="take only every Nth pair")
    parser.add_argument("--training", action="store_true", help="take the other four fifths")
    args = parser.parse_args()
    warnings.simplefilter("ignore", CosmoSacWarning)
    systems = read_measurements(args.shared / "experiments" / "vle.csv.gz", kinds=["vle"])
    candidate, whole, single = Candidate(COSMOSAC, args.parameters), [], []
    start = time.process_time()
    for system in [each for each in systems if each.held_out != args.training][:: args.every]:
        with suppress(MissingSurfaceError):
            model, [system] = candidate.build_for([system])
            for rows, part in ((whole, system), (single, largest_set(system))):
                if len(part) >= 2 * GIVEN:
                    rows.append(errors(part, model))
    report("all data of a pair", whole)
    report("its largest data set", single)
    print(f"{(time.process_time() - start) / len(whole + single):.2f} s of CPU time a calibration")

    [system] = [s for s in systems if {c.name for c in s.compounds} == {"ethanol", "water"}]
    system = system.take(np.abs(system.measured[:, 0] / 101325 - 1) < 0.01)
    for parameters in (args.parameters, "fit2026"):
        model = COSMOSAC.from_IDs(["ethanol", "water"], parameters=parameters)
        better = calibrate(model, system.take(spread(system, 12)))
        print(
            f"ethanol + water, 12 points at 1 atm, {model.parameters.name}: HE at 25 °C moves "
            f"from {model.HE():.0f} to {better.HE():.0f} J/mol"
        )


if __name__ == "__main__":
    main()
