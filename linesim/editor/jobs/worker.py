"""A process that runs one job at a time, and drops it when a newer one comes.

It is interrupted and not killed, because a new process needs seconds to import linesim.
"""

import _thread
import asyncio
import multiprocessing
import os
import pickle
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, NamedTuple

from linesim.errors import InputError, LinesimError, Problem
from linesim.studies.execution.pools import interrupts_ignored, set_up_worker

Send = Callable[[object], None]
Job = Callable[[Send], None]
"""It must be picklable. What it sends arrives in the page's event loop, and `JobEnded` comes last."""

_SECONDS_TO_STOP = 2


class JobEnded(NamedTuple):
    problems: tuple[Problem, ...] = ()


class JobWorker:
    def __init__(self) -> None:
        self._process: Any = None
        self._pipe: Any = None
        self._number = 0
        self._receive: Send | None = None

    def start(self, job: Job, receive: Send) -> None:
        """Call it in the event loop. Nothing more arrives from the job before."""
        if self._process is None:
            self._start_process()
        self._order(pickle.dumps(job))
        self._receive = receive

    def cancel(self) -> None:
        if self._receive:
            self._order(None)

    def close(self) -> None:
        if (process := self._process) is not None:
            self._order(b"")
            process.join(_SECONDS_TO_STOP)
            process.kill()

    def _order(self, job: bytes | None) -> None:
        self._number, self._receive = self._number + 1, None
        with suppress(OSError):  # The thread that listens reports a dead process.
            self._pipe.send((self._number, job))

    def _start_process(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, theirs = context.Pipe()
        self._process = context.Process(target=_serve, args=(theirs, os.getpid()))
        with interrupts_ignored():
            self._process.start()
        theirs.close()
        threading.Thread(
            target=self._listen, args=(self._pipe, asyncio.get_running_loop()), daemon=True
        ).start()

    def _listen(self, pipe: Any, loop: asyncio.AbstractEventLoop) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            with suppress(EOFError, OSError):
                while True:
                    loop.call_soon_threadsafe(self._deliver, *pipe.recv())
            loop.call_soon_threadsafe(self._died)

    def _deliver(self, number: int, message: object) -> None:
        if number == self._number and (receive := self._receive):
            self._receive = None if isinstance(message, JobEnded) else receive
            receive(message)

    def _died(self) -> None:
        self._process = None
        problem = Problem("The process that simulates has stopped, perhaps for lack of memory.", "Try again.")
        self._deliver(self._number, JobEnded((problem,)))


class _Superseded(BaseException):
    """Like KeyboardInterrupt, it passes every handler of ordinary errors."""


class _Jobs:
    """The worker's side. Threads do all reading and writing, so that an interrupt cannot cut a message."""

    def __init__(self, pipe: Any) -> None:
        self._pipe = pipe
        self._orders: SimpleQueue[tuple[int, bytes | None]] = SimpleQueue()
        self._messages: SimpleQueue[bytes] = SimpleQueue()
        self._latest = self._running = 0

    def serve(self) -> None:
        signal.signal(signal.SIGABRT, lambda *_: self._stop_if_superseded())
        for target in (self._read, self._write):
            threading.Thread(target=target, daemon=True).start()
        while (order := self._orders.get())[1] != b"":
            number, job = order
            if job and number == self._latest:
                with suppress(_Superseded):
                    self._run(number, job)

    def _run(self, number: int, job: bytes) -> None:
        try:
            function = pickle.loads(job)  # It imports modules, which must not be interrupted.
            self._running = number
            self._stop_if_superseded()
            function(self._send)
            problems: tuple[Problem, ...] = ()
        except LinesimError as error:
            problems = error.problems if isinstance(error, InputError) else (Problem(str(error)),)
        except Exception as error:
            traceback.print_exc()
            problems = (Problem(f"linesim has failed: {error!r}", "The terminal shows the details."),)
        finally:
            self._running = 0
        self._messages.put(pickle.dumps((number, JobEnded(problems))))

    def _send(self, message: object) -> None:
        self._stop_if_superseded()
        self._messages.put(pickle.dumps((self._running, message)))

    def _stop_if_superseded(self) -> None:
        if self._running not in (0, self._latest):
            raise _Superseded

    def _read(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                self._latest, _ = order = self._pipe.recv()
                self._orders.put(order)
                _thread.interrupt_main(signal.SIGABRT)  # It calls the handler, and sends no real signal.

    def _write(self) -> None:
        with suppress(OSError):
            while True:
                self._pipe.send_bytes(self._messages.get())


def _serve(pipe: Any, parent: int) -> None:
    set_up_worker(parent)
    _Jobs(pipe).serve()
