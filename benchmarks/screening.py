"""Time the screenings, and show what they rank first.

    python benchmarks/screening.py [--skip-database]

It starts from an empty cache. Times are CPU seconds of one process.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial

from thermo_cosmosac import COSMOSAC, CosmoSacWarning, Database
from thermo_cosmosac.cli.commands.screen import show_progress
from thermo_cosmosac.equilibrium import liquid_split
from thermo_cosmosac.equilibrium.design import screening

SALTS = 5000


def timed(label, screen, target=None, shown=5):
    start = time.process_time()
    result = screen()
    seconds, tried = time.process_time() - start, len(result.candidates) + len(result.skipped)
    judged = len(result.candidates) + len(result.set_aside)
    aim = f" (target {target} s)" if target else ""
    print(f"{label}: {seconds:.2f} s{aim} for {tried} candidates, {judged} through the model")
    if shown:
        print("   ", "; ".join(each.label for each in result.candidates[:shown]))
    return seconds / tried


def command(arguments):
    """The whole command, with the start of Python."""
    program = "import sys; from thermo_cosmosac.cli import main; sys.exit(main())"
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, "-c", program, *arguments], check=True, capture_output=True)
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    print(f"cosmosac {' '.join(arguments)}: {seconds:.2f} s (target 3 s)")


def some_salts(database):
    """Enough cations, evenly spread, to make 5,000 salts with all of the anions."""
    cations = [
        each.inchikey for each in database.ions(1) if each.charge == 1 and "C" in each.smiles
    ]
    count = -(-SALTS // sum(each.charge == -1 for each in database.ions(-1))) + 3
    return screening.Salts([cations[n * len(cations) // count] for n in range(count)])


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--skip-database", action="store_true", help="leave out the slowest part")
    args, database = parser.parse_args(), Database.bundled()
    warnings.simplefilter("ignore", CosmoSacWarning)
    drying = partial(screening.screen_entrainers, "water", "ethanol")
    aromatics = partial(screening.screen_entrainers, "benzene", "cyclohexane")
    liquid_split(COSMOSAC.from_IDs(["water", "hexane"]), 300.0, [0.5, 0.5])  # compiles once
    progress = show_progress if sys.stderr.isatty() else None

    with tempfile.TemporaryDirectory() as os.environ["COSMOSAC_CACHE"]:
        timed("Entrainers for water + ethanol, filling the cache", drying, shown=0)
        timed("Entrainers for water + ethanol", drying, 3)
        timed("Entrainers for benzene + cyclohexane", aromatics, 3)
        timed("Extractants", partial(screening.screen_extractants, "acetone", "water"), 3)
        timed("Solvents for ibuprofen", partial(screening.screen_solvents, "ibuprofen"), 3)
        timed("Cooling paracetamol", partial(screening.screen_cooling, "paracetamol", 333, 278), 3)
        timed("Antisolvents", partial(screening.screen_antisolvents, "paracetamol"), 3)
        command(["screen", "water", "ethanol"])
        timed("Salts", partial(drying, candidates=some_salts(database), progress=progress), 20)
    if not args.skip_database:
        with tempfile.TemporaryDirectory() as os.environ["COSMOSAC_CACHE"]:
            everything = partial(aromatics, candidates="all", liquids_only=False, progress=progress)
            each = timed("The whole database, solids too, filling the cache", everything, 60)
            print(f"    At that rate 5,000 compounds take {5000 * each:.0f} s")


if __name__ == "__main__":
    main()
