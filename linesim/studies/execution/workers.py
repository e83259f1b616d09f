"""Running many independent tasks: in this process, on this machine's cores, or on a Dask cluster.

A task carries everything that it needs, seed included, so where it runs cannot change its result.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sized
from concurrent.futures import FIRST_COMPLETED, Future, wait
from itertools import islice
from typing import Self, TypeVar

from linesim.errors import InputError, Problem
from linesim.studies.execution.pools import ClusterPool, LocalPool, Pool, available_cores

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

MAX_JOBS = 256

WORTH_STARTING = 3.0
"""The CPU seconds of remaining work that justify starting processes. Each needs a second to start."""
_SIGN_OF_A_LONG_STUDY = 9.0
"""The CPU seconds spent that also justify it. A study of many small batches shows its size only so."""


class Workers:
    """A context in which tasks run. Functions, tasks and outcomes must be picklable.

    With neither `jobs` nor `cluster`, tasks run in this process until their pace shows that the
    rest will repay starting a process on every core.
    """

    def __init__(self, jobs: int | None = None, cluster: str | None = None) -> None:
        if jobs is not None and cluster is not None:
            cause = "cannot be combined with --cluster, whose workers are already running."
            raise InputError(Problem(cause, "Leave out one of the two.", key="--jobs"))
        if jobs is not None and not 1 <= jobs <= MAX_JOBS:
            hint = f"Give 1 to {MAX_JOBS}, or leave it out to use every core."
            raise InputError(Problem(f"{jobs} processes cannot be started.", hint, key="--jobs"))
        self._jobs = jobs
        self._cluster = cluster
        self._pool: Pool | None = None
        self._seconds_here = 0.0

    def __enter__(self) -> Self:
        if self._cluster is not None:
            self._pool = ClusterPool(self._cluster)
        elif self._jobs is not None and self._jobs > 1:
            self._pool = LocalPool(self._jobs)
        return self

    def __exit__(self, *error: object) -> None:
        if self._pool is not None:
            self._pool.close()
            self._pool = None

    def map(self, function: Callable[[Task], Outcome], tasks: Iterable[Task]) -> Iterator[Outcome]:
        """The outcomes in the order of their tasks. An error that a task raises comes in its turn too."""
        early: dict[int, Future[Outcome]] = {}
        turn = 0
        for index, _, future in self._run(function, tasks):
            early[index] = future
            while turn in early:
                yield early.pop(turn).result()
                turn += 1

    def as_finished(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[Task, Outcome]]:
        """Each task with its outcome, as soon as it is there."""
        return ((task, future.result()) for _, task, future in self._run(function, tasks))

    def _run(
        self, function: Callable[[Task], Outcome], tasks: Iterable[Task]
    ) -> Iterator[tuple[int, Task, Future[Outcome]]]:
        total = len(tasks) if isinstance(tasks, Sized) else None
        queue = enumerate(tasks)
        seconds = 0.0
        while self._pool is None:
            if (entry := next(queue, None)) is None:
                return
            index, task = entry
            # CPU time, since a machine that is busy with other work gains nothing from more processes.
            started = time.thread_time()
            future = _run_here(function, task)
            took = time.thread_time() - started
            yield index, task, future
            seconds += took
            self._seconds_here += took
            self._start_if_repaid(None if total is None else total - index - 1, seconds / (index + 1))
        yield from _run_in(self._pool, function, queue)

    def _start_if_repaid(self, left: int | None, pace: float) -> None:
        if self._jobs is not None or (left is not None and left < 2):
            return
        repaid = pace * (left or 0) > WORTH_STARTING or self._seconds_here > _SIGN_OF_A_LONG_STUDY
        if repaid and available_cores() > 1:
            self._pool = LocalPool(min(available_cores(), MAX_JOBS))


def _run_here(function: Callable[[Task], Outcome], task: Task) -> Future[Outcome]:
    future: Future[Outcome] = Future()
    try:
        future.set_result(function(task))
    except Exception as error:
        future.set_exception(error)
    return future


def _run_in(
    pool: Pool, function: Callable[[Task], Outcome], queue: Iterator[tuple[int, Task]]
) -> Iterator[tuple[int, Task, Future[Outcome]]]:
    """Keep every worker busy with a few tasks in hand, so that a long queue takes no memory."""
    running: dict[Future[Outcome], tuple[int, Task]] = {}
    while True:
        for index, task in islice(queue, max(0, 3 * pool.size - len(running))):
            running[pool.submit(function, task)] = index, task
        if not running:
            return
        # Windows delivers Ctrl-C only between waits, hence the timeout.
        for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
            index, task = running.pop(future)
            if pool.lost(future):
                running[pool.submit(function, task)] = index, task
            else:
                yield index, task, future
