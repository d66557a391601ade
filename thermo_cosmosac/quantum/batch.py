"""Many molecules on any executor: in order, a few at a time, and past the ones that fail."""

import multiprocessing
import multiprocessing.connection
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
    wait,
)
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import islice
from queue import SimpleQueue
from typing import Any, TypeVar

from thermo_cosmosac._support import require
from thermo_cosmosac.errors import CosmoSacError

Key = TypeVar("Key")
Item = TypeVar("Item")
Result = TypeVar("Result")


class WorkerError(CosmoSacError, RuntimeError):
    """A worker process died, or a cluster cannot be reached."""


def run_batch(
    function: Callable[[Item], Result],
    items: Iterable[tuple[Key, Item]],
    executor: Executor,
    jobs: int,
) -> Iterator[tuple[Key, Result | BaseException]]:
    """Apply a function to keyed items; yield each key with its result or error, as it finishes.

    An item is taken from `items` only when one of the `jobs` places is free, so the iterable
    can decide at the last moment whether the work is still needed.
    """
    waiting = iter(items)
    running: dict[Future[Result], Key] = {}
    try:
        while True:
            for key, item in islice(waiting, jobs - len(running)):
                running[executor.submit(function, item)] = key
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                error = future.exception()
                yield running.pop(future), future.result() if error is None else error
    finally:
        for future in running:
            future.cancel()


class ThisProcess(Executor):
    """Runs each call at once in the calling thread, which needs no guard in a script."""

    def submit(self, function: Callable[..., Result], /, *args: Any, **kw: Any) -> Future[Result]:
        future: Future[Result] = Future()
        try:
            future.set_result(function(*args, **kw))
        except Exception as error:
            future.set_exception(error)
        return future


class LocalProcesses(ThreadPoolExecutor):
    """Worker processes whose crashes are contained.

    A `ProcessPoolExecutor` fails all its work, present and future, when one worker runs out of
    memory. Here each worker is a pool of its own, and one that dies is replaced.
    """

    def __init__(self, jobs: int) -> None:
        super().__init__(jobs)
        # Workers leave when this pipe closes: at shutdown, or when this process is killed.
        self._lifeline, self._held_end = multiprocessing.Pipe(duplex=False)
        self._idle: SimpleQueue[ProcessPoolExecutor] = SimpleQueue()
        for _ in range(jobs):
            self._idle.put(self._new_worker())

    def submit(self, function: Callable[..., Result], /, *args: Any, **kw: Any) -> Future[Result]:
        return super().submit(self._run, function, *args, **kw)

    def __exit__(self, error_type: Any, *details: Any) -> None:
        if error_type is not None:
            self._held_end.close()
        self.shutdown(cancel_futures=error_type is not None)
        while not self._idle.empty():
            self._idle.get().shutdown()
        self._held_end.close()
        self._lifeline.close()

    def _new_worker(self) -> ProcessPoolExecutor:
        # A fork would inherit OpenMP's threads in an unusable state.
        context = multiprocessing.get_context("spawn")
        return ProcessPoolExecutor(1, context, _start_worker, (self._lifeline,))

    def _run(self, function: Callable[..., Result], /, *args: Any, **kw: Any) -> Result:
        worker = self._idle.get()
        try:
            return worker.submit(function, *args, **kw).result()
        except BrokenProcessPool as error:
            worker.shutdown()
            worker = self._new_worker()
            raise WorkerError(
                "The worker process died. If it ran out of memory, use fewer jobs; a script "
                'must start jobs under `if __name__ == "__main__":`.'
            ) from error
        finally:
            self._idle.put(worker)


def available_cores() -> int:
    """How many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _start_worker(lifeline: Any) -> None:
    def leave_with_parent() -> None:
        multiprocessing.connection.wait([lifeline])
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=leave_with_parent, daemon=True).start()


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[Executor, int]]:
    """Connect to a Dask scheduler; yield its executor and the number of its worker threads."""
    distributed = require("distributed", "dask")
    try:
        client = distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise WorkerError(
            f"No Dask scheduler answers at {address} ({error}). "
            "Give the address that `dask scheduler` prints, such as tcp://127.0.0.1:8786."
        ) from error
    with client:
        yield client.get_executor(pure=False), max(1, sum(client.nthreads().values()))


class Estimate:
    """The time that a batch still needs, from the pace of the work done so far."""

    def __init__(self, total_cost: float) -> None:
        self._left = total_cost
        self._done = 0.0
        self._start = time.monotonic()

    def advance(self, cost: float, worked: bool) -> float | None:
        """Count one item, worked on or passed over; return the seconds left, once known."""
        self._left = max(0.0, self._left - cost)
        self._done += cost if worked else 0.0
        if not self._done:
            return None
        return (time.monotonic() - self._start) * self._left / self._done
