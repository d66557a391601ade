"""``cosmosac compute``: surfaces from names and structures."""

import argparse
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import TYPE_CHECKING

from thermo_cosmosac.cli.options import Subparsers, positive_integer
from thermo_cosmosac.cli.output import note

if TYPE_CHECKING:
    from thermo_cosmosac.database.computing import Outcome

MOST_DEFAULT_JOBS = 4
"""A large molecule takes gigabytes, so using more cores is left to the user."""


def register(subparsers: Subparsers) -> None:
    parser = subparsers.add_parser(
        "compute",
        help="compute surfaces from names, SMILES or structure files",
        description="Compute surfaces into a store. What is stored is skipped, so running a "
        "command again resumes it. The exit status is 1 if any molecule failed.",
    )
    parser.add_argument(
        "molecules",
        nargs="+",
        metavar="MOLECULE",
        help="a name, CAS number or SMILES; a MOL, SDF or XYZ file; or a text or CSV list of them",
    )
    parser.add_argument("--name", help="the name to store a single molecule under")
    parser.add_argument("--store", metavar="FOLDER", help="default: your store")
    parser.add_argument(
        "--jobs",
        type=positive_integer,
        metavar="N",
        help=f"molecules at once (default: one a core, up to {MOST_DEFAULT_JOBS}; "
        "on a cluster, one a worker thread)",
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> int:
    from thermo_cosmosac.database.computing import compute
    from thermo_cosmosac.database.requests import named
    from thermo_cosmosac.database.store import user_folder

    requests = args.molecules if args.name is None else [named(args.molecules, args.name)]
    with _workers(args.scheduler, args.jobs) as (executor, jobs):
        outcomes = compute(requests, args.store, jobs=jobs, executor=executor, progress=_report)
    counts = Counter(outcome.status for outcome in outcomes)
    print(
        f"{counts['computed']} computed, {counts['stored']} stored already, "
        f"{counts['failed']} failed. Store: {args.store or user_folder()}"
    )
    if counts["computed"]:  # The failures have scrolled away.
        for outcome in outcomes:
            if outcome.status == "failed":
                note(f"failed: {outcome.name}: {outcome.reason}")
    return int(counts["failed"] > 0)


@contextmanager
def _workers(scheduler: str | None, jobs: int | None) -> Iterator[tuple[Executor, int]]:
    from thermo_cosmosac.quantum.batch import LocalProcesses, available_cores, dask_cluster
    from thermo_cosmosac.quantum.calculation import require_programs

    if scheduler is None:
        require_programs()
        jobs = jobs or min(available_cores(), MOST_DEFAULT_JOBS)
        with LocalProcesses(jobs) as executor:
            yield executor, jobs
    else:
        with dask_cluster(scheduler) as (cluster, threads):
            yield cluster, jobs or threads


def _report(outcome: "Outcome", done: int, total: int, seconds: float | None) -> None:
    line = f"[{done}/{total}] {outcome.name}: "
    if outcome.entry is None:
        note(f"{line}failed: {outcome.reason}")
    elif outcome.status == "computed":
        left = f"; about {_duration(seconds)} left" if seconds and done < total else ""
        note(f"{line}computed in {_duration(outcome.entry.record['seconds'])}{left}")
    elif total <= 20:
        note(f"{line}stored already, as {outcome.entry.name}")


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s" if seconds < 10 else f"{seconds:.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
