"""How every benchmark measures: CPU time, in interleaved rounds, of which the median counts.

For a quick trial, set ROUNDS=1, and LENGTH=0.1 to shorten the runs that `race` times.
"""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from statistics import median
from typing import NamedTuple

from linesim.installed import version_and_build

ROUNDS = int(os.environ.get("ROUNDS", 5))
LENGTH = float(os.environ.get("LENGTH", 1))

Model = Callable[[float], float]
"""Simulates so many hours, and returns the units or operations that were finished."""
Entry = tuple[Model, float]
"""A model, and the hours for which to run it."""


class Speed(NamedTuple):
    per_hour: float
    """What the model does in a simulated hour."""
    rounds: list[float]
    """What it did in a CPU second, in each round."""

    @property
    def per_second(self) -> float:
        return median(self.rounds)

    def times(self, other: "Speed") -> float:
        """Compared round by round, since the machine's speed drifts less within one."""
        return median(ours / theirs for ours, theirs in zip(self.rounds, other.rounds, strict=True))


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float


def race(*entries: Entry) -> list[Speed]:
    """The models take turns, after a first short run that pays for their imports."""
    for model, hours in entries:
        model(LENGTH * hours / 100)
    rounds = [[_pace(model, LENGTH * hours) for model, hours in entries] for _ in range(ROUNDS)]
    return [Speed(paces[0][0], [speed for _, speed in paces]) for paces in zip(*rounds, strict=True)]


def _pace(model: Model, hours: float) -> tuple[float, float]:
    """Work in a simulated hour and in a CPU second. A run a tenth as long is taken off as the start-up."""
    (few, short), (many, long) = _timed(model, hours / 10), _timed(model, hours)
    return (many - few) / (0.9 * hours), (many - few) / (long - short)


def _timed(model: Model, hours: float) -> tuple[float, float]:
    gc.collect()  # Otherwise this run would pay for clearing up the last one.
    started = time.process_time()
    return model(hours), time.process_time() - started


def python(*arguments: str) -> Usage:
    """Of a new Python process. Needs Linux or macOS."""
    started = time.perf_counter()
    command = [sys.executable, *arguments]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    peak = usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return Usage(time.perf_counter() - started, usage.ru_utime + usage.ru_stime, peak)


def judged(met: bool) -> str:
    return "met" if met else "MISSED"


def run_chosen(*benchmarks: Callable[[], None]) -> None:
    """Those named on the command line, or all."""
    named = {benchmark.__name__: benchmark for benchmark in benchmarks}
    if unknown := set(sys.argv[1:]) - set(named):
        sys.exit(f"Choose among {', '.join(named)}, not {', '.join(unknown)}.")
    print(version_and_build())
    for name in sys.argv[1:] or named:
        named[name]()
