"""The two kinds of worker pool behind `Workers`: local processes, and a Dask cluster."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import contextmanager
from importlib.metadata import version
from typing import Any, Protocol

from linesim.errors import InputError, Problem

MAX_RESTARTS = 3
CONNECT_SECONDS = 10.0
WAIT_FOR_WORKER_SECONDS = 60.0


class Pool(Protocol):
    @property
    def size(self) -> int:
        """How many tasks can run at once."""

    def submit(self, function: Callable[[Any], Any], task: object) -> Future[Any]: ...

    def lost(self, future: Future[Any]) -> bool:
        """Whether this task died with its worker and should be given out again."""

    def close(self) -> None: ...


def available_cores() -> int:
    """The cores that this process may use, which in a container are fewer than the machine's."""
    from joblib import cpu_count

    return int(cpu_count())


class LocalPool:
    """Processes from joblib's executor, which needs no `if __name__ == "__main__"` in users' scripts."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._restarts = 0
        self._executor: Any = None

    def submit(self, function: Callable[[Any], Any], task: object) -> Future[Any]:
        if self._executor is None:
            self._start()
        try:
            future: Future[Any] = self._executor.submit(function, task)
        except BrokenExecutor:
            self._restart()
            return self.submit(function, task)
        return future

    def lost(self, future: Future[Any]) -> bool:
        return isinstance(future.exception(), BrokenExecutor)

    def close(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
            self._executor = None

    def _start(self) -> None:
        from joblib.externals.loky import ProcessPoolExecutor

        # Each worker has a core to itself, so NumPy's own threads would only get in the way.
        threads = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
        self._executor = ProcessPoolExecutor(
            self.size, initializer=set_up_worker, initargs=(os.getpid(),), env=threads
        )
        with interrupts_ignored():
            self._executor.submit(int)  # The first task starts the processes.

    def _restart(self) -> None:
        self.close()
        self._restarts += 1
        if self._restarts > MAX_RESTARTS:
            cause = f"worker processes were killed {self._restarts} times, perhaps for lack of memory."
            raise InputError(Problem(cause, "Run the same command with fewer jobs.", key="--jobs"))


@contextmanager
def interrupts_ignored() -> Iterator[None]:
    """Processes started in here ignore Ctrl-C from the start, so none of them prints a traceback."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)


def set_up_worker(parent: int) -> None:
    """Set a new worker up: its parent handles Ctrl-C, and if the parent is killed the worker ends too."""

    def end_with_parent() -> None:
        if sys.platform == "win32":  # An orphan keeps its parent's number there.
            import _winapi

            _winapi.WaitForSingleObject(
                _winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE
            )
        else:
            while os.getppid() == parent:
                time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_parent, daemon=True).start()


class ClusterPool:
    """The workers of a Dask scheduler, which itself gives a dead worker's tasks to the others."""

    def __init__(self, address: str) -> None:
        self._client = _connect(address)
        try:
            self._check_workers()
        except BaseException:
            self._client.close()
            raise
        self._executor = self._client.get_executor(pure=False)
        self._size, self._counted = 1, -float("inf")

    @property
    def size(self) -> int:
        # Workers may join at any time, but asking the scheduler costs a round trip.
        if time.monotonic() - self._counted > 5:
            with _connection():
                self._size = sum(self._client.nthreads().values())
            self._counted = time.monotonic()
            if not self._size:
                self._wait_for_a_worker()
        return max(self._size, 1)

    def _wait_for_a_worker(self) -> None:
        logging.getLogger("linesim").warning(
            "Warning: The cluster has lost its last worker. linesim waits %g s for another.",
            WAIT_FOR_WORKER_SECONDS,
        )
        try:
            self._client.wait_for_workers(1, timeout=WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            hint = "Start a worker, and run the same command again. A study goes on from its saved runs."
            raise _cluster_error("the scheduler has no workers left.", hint) from None

    def submit(self, function: Callable[[Any], Any], task: object) -> Future[Any]:
        with _connection():
            # Dask looks inside tuples, lists and dicts for tasks of its own; it leaves a _Call alone.
            future: Future[Any] = self._executor.submit(_Call(function, task))
        return future

    def lost(self, future: Future[Any]) -> bool:
        from distributed import KilledWorker

        if future.cancelled() or isinstance(future.exception(), CancelledError):
            raise _connection_lost()
        if isinstance(future.exception(), KilledWorker):
            cause = "one run killed several workers in turn, perhaps for lack of memory."
            raise _cluster_error(cause, "Look at the workers' logs, then run the same command again.")
        return False

    def close(self) -> None:
        self._client.close()

    def _check_workers(self) -> None:
        try:
            self._client.wait_for_workers(1, timeout=WAIT_FOR_WORKER_SECONDS)
        except TimeoutError:
            hint = "Start some with: dask worker ADDRESS --nworkers auto --nthreads 1"
            raise _cluster_error("the scheduler has no workers.", hint) from None
        ours = version("linesim")
        for worker, theirs in self._client.run(version, "linesim", on_error="return").items():
            if theirs != ours:
                has = f"linesim {theirs}" if isinstance(theirs, str) else "no linesim"
                raise _cluster_error(f"the worker at {worker} has {has}.", f"Install linesim {ours} there.")


class _Call:
    def __init__(self, function: Callable[[Any], Any], task: object) -> None:
        self.function, self.task = function, task
        self.__name__ = "linesim"

    def __call__(self) -> Any:
        return self.function(self.task)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise _cluster_error("Dask is not installed.", "Install linesim with its extra `cluster`.") from None
    hint = "Give the address that `dask scheduler` printed, such as tcp://127.0.0.1:8786."
    if not address.strip():
        raise _cluster_error("the address is empty.", hint)
    # Dask logs a traceback for every broken connection; linesim says what matters in its own words.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise _cluster_error(f'no Dask scheduler answers at "{address}".', hint) from error


@contextmanager
def _connection() -> Iterator[None]:
    from distributed.client import ClosedClientError

    try:
        yield
    except (OSError, ClosedClientError) as error:
        raise _connection_lost() from error


def _connection_lost() -> InputError:
    return _cluster_error(
        "the connection to the scheduler was lost.", "Restart it and run the same command again."
    )


def _cluster_error(cause: str, hint: str) -> InputError:
    return InputError(Problem(cause, hint, key="--cluster"))
