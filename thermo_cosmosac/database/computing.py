"""Fill a store: compute what it lacks, once, however many processes are at work on it."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from thermo_cosmosac import quantum
from thermo_cosmosac._support import StrPath, require
from thermo_cosmosac.database.entry import BUNDLED_FOLDER, Entry
from thermo_cosmosac.database.names import skeleton
from thermo_cosmosac.database.requests import Refusal, Request, read_requests
from thermo_cosmosac.database.store import Store, user_folder
from thermo_cosmosac.errors import CosmoSacError, InputError
from thermo_cosmosac.quantum.batch import Estimate, LocalProcesses, ThisProcess, run_batch
from thermo_cosmosac.quantum.calculation import require_programs
from thermo_cosmosac.quantum.molecule import Molecule


@dataclass(frozen=True)
class Outcome:
    """What became of one molecule of a batch.

    Attributes
    ----------
    name : str
    status : {"computed", "stored", "failed"}
        ``"stored"`` means that the store had it already.
    entry : Entry or None
        None after a failure.
    reason : str or None
        Why it failed.
    """

    name: str
    status: Literal["computed", "stored", "failed"]
    entry: Entry | None = None
    reason: str | None = None


Progress = Callable[[Outcome, int, int, float | None], None]
"""Called with an outcome, the counts of finished and of all molecules, and the seconds left."""


def compute(
    requests: Request | Iterable[Request],
    store: StrPath | None = None,
    *,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """Compute surfaces into a store, where ``from_IDs`` then finds them.

    Molecules start in the order given. What the store has already is skipped, so a batch that
    was killed resumes when it is run again, and several may work on one store at once.

    Parameters
    ----------
    requests : str, path or Molecule, or several
        Names, CAS numbers, SMILES, MOL, SDF or XYZ files, or lists of them in text or CSV files.
    store : path, optional
        A folder. By default the user's store, and then bundled compounds are skipped too.
    jobs : int
        How many molecules run at once. More than one run in worker processes, so a script needs
        the guard ``if __name__ == "__main__":``.
    executor : concurrent.futures.Executor, optional
        Runs the molecules instead, `jobs` at a time. Its workers need no access to the store.
    progress : callable, optional
        Called with each outcome, the numbers of finished and of all molecules, and an estimate
        of the seconds left (None at first).

    Returns
    -------
    list of Outcome
        One for each molecule, in order. A molecule that is refused or fails does not stop the
        others; but where only one was asked for, its refusal is raised.
    """
    if not isinstance(jobs, int) or jobs < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}.")
    single = isinstance(requests, str | os.PathLike) or not isinstance(requests, Iterable)
    items = list(read_requests([requests] if single else requests))  # type: ignore[arg-type, list-item]
    if len(items) == 1 and isinstance(items[0], tuple):
        raise items[0][1]
    batch = _Batch(Store(user_folder() if store is None else store), items, progress)
    todo = batch.sift(Store(BUNDLED_FOLDER) if store is None else None)
    if todo and executor is None:
        require_programs()
        with LocalProcesses(jobs) if jobs > 1 else ThisProcess() as local:
            batch.run(todo, local, jobs)
    elif todo and executor is not None:
        batch.run(todo, executor, jobs)
    return [batch.outcomes[index] for index in range(len(items))]


def compute_one(molecule: Molecule, store: Store) -> Entry:
    """Compute one molecule in this process, and raise its error if it fails."""
    calculation = quantum.compute_surface(molecule)
    return store.add(molecule, calculation.surface, calculation.record)


class _Batch:
    def __init__(
        self, store: Store, items: list[Molecule | Refusal], progress: Progress | None
    ) -> None:
        self.outcomes: dict[int, Outcome] = {}
        self._store, self._items, self._progress = store, items, progress
        self._molecules = {i: item for i, item in enumerate(items) if isinstance(item, Molecule)}
        self._estimate = Estimate(sum(molecule.cost for molecule in self._molecules.values()))
        self._claims = _Claims(store)

    def sift(self, bundled: Store | None) -> list[int]:
        """Settle what is refused or stored; return the positions of the rest."""
        for index, item in enumerate(self._items):
            if isinstance(item, tuple):
                self._finish(index, Outcome(item[0], "failed", reason=str(item[1])))
            elif not self._is_in(self._store, index) and bundled and item.start is None:
                self._is_in(bundled, index)
        return [index for index in self._molecules if index not in self.outcomes]

    def run(self, todo: list[int], executor: Executor, jobs: int) -> None:
        """Compute. What another process holds waits: by then it is stored, or was abandoned."""
        first_pass = True
        try:
            while todo:
                claimed = self._claim(todo, wait_for=None if first_pass else todo[0])
                for index, result in run_batch(quantum.compute_surface, claimed, executor, jobs):
                    outcome = _keep(self._store, self._molecules[index], result)
                    self._claims.release(self._molecules[index])
                    self._finish(index, outcome)
                todo, first_pass = [index for index in todo if index not in self.outcomes], False
        finally:
            self._claims.release_all()

    def _claim(self, todo: list[int], wait_for: int | None) -> Iterator[tuple[int, Molecule]]:
        for index in todo:
            molecule = self._molecules[index]
            if not self._claims.take(molecule, wait=index == wait_for):
                continue
            if self._is_in(self._store, index):
                self._claims.release(molecule)
            else:
                yield index, molecule

    def _is_in(self, store: Store, index: int) -> bool:
        molecule = self._molecules[index]
        if entry := store.get(molecule.inchikey):
            self._finish(index, Outcome(molecule.name, "stored", entry))
        return entry is not None

    def _finish(self, index: int, outcome: Outcome) -> None:
        self.outcomes[index] = outcome
        cost = self._molecules[index].cost if index in self._molecules else 0.0
        seconds = self._estimate.advance(cost, worked=outcome.status == "computed")
        if self._progress:
            self._progress(outcome, len(self.outcomes), len(self._items), seconds)


def _keep(store: Store, molecule: Molecule, result: Any) -> Outcome:
    if not isinstance(result, BaseException):
        try:
            entry = store.add(molecule, result.surface, result.record)
            return Outcome(molecule.name, "computed", entry)
        except OSError:
            raise  # A full disk would waste every later molecule too.
        except Exception as error:
            result = error
    kind = "" if isinstance(result, CosmoSacError) else f"{type(result).__name__}: "
    return Outcome(molecule.name, "failed", reason=f"{kind}{result}")


class _Claims:
    """Locks that say which structures are being computed. The system frees a dead process's."""

    def __init__(self, store: Store) -> None:
        self._folder = store.folder
        self._held: dict[str, Any] = {}

    def take(self, molecule: Molecule, wait: bool) -> bool:
        filelock = require("filelock", "quantum")
        key = skeleton(molecule.inchikey)
        if key in self._held:
            return False
        self._folder.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(self._folder / f".{key}.lock")
        try:
            lock.acquire(blocking=wait)
        except filelock.Timeout:
            return False
        self._held[key] = lock
        return True

    def release(self, molecule: Molecule) -> None:
        self._drop(self._held.pop(skeleton(molecule.inchikey)))

    def release_all(self) -> None:
        while self._held:
            self._drop(self._held.popitem()[1])

    @staticmethod
    def _drop(lock: Any) -> None:
        # Removing a lock file can let two processes in. That wastes work but harms no entry.
        with suppress(OSError):
            Path(lock.lock_file).unlink()
        lock.release()
