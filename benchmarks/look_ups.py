"""How long the database takes to find and load compounds, in ms of CPU time.

    python benchmarks/look_ups.py

It uses only what every release has, so PYTHONPATH may point it at another one.
"""

import csv
import time
import warnings
from collections.abc import Callable, Sequence
from pathlib import Path

import chemicals  # noqa: F401 (thermo loads it anyway)
import scipy.spatial  # noqa: F401


def report(label: str, work: Callable[[str], object], IDs: Sequence[str]) -> None:
    start = time.process_time()
    for ID in IDs:
        work(ID)
    print(f"{label:42}{1000 * (time.process_time() - start) / len(IDs):9.2f} ms")


def main() -> None:
    warnings.simplefilter("ignore")
    report("import", __import__, ["thermo_cosmosac.database"])
    from thermo_cosmosac import database

    with Path(database.__file__).with_name("bundled.csv").open(encoding="utf-8") as stream:
        rows = [row for row in csv.DictReader(stream) if row["CAS"]]
    print(f"{len(rows)} compounds with a CAS number")
    rows, default = rows[:1000], database.Database.default()
    report("first name", default.find, ["ethanol"])
    report("first abbreviation", default.find, ["THF"])
    report("first synonym", default.find, ["ethyl alcohol"])
    report(
        "find and load a new compound",
        lambda ID: default.find(ID).load(),
        [r["name"] for r in rows[::50]],
    )
    for column, prefix in [("name", ""), ("CAS", ""), ("SMILES", "smiles=")]:
        report(f"each of 1,000 by {column}", default.find, [prefix + row[column] for row in rows])
    report("search", default.search, ["xylene"])


if __name__ == "__main__":
    main()
