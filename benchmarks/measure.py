"""How every benchmark measures: CPU time, in interleaved rounds, of which the median counts."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from statistics import median
from typing import NamedTuple

ROUNDS = int(os.environ.get("ROUNDS", 5))


class Speed(NamedTuple):
    done: float
    per_second: float


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    peak_mb: float


def race(runners: Mapping[str, Callable[[], float]]) -> dict[str, Speed]:
    """Each runner returns how much it has done. Taking turns spreads the machine's moods evenly."""
    speeds: dict[str, list[Speed]] = {name: [] for name in runners}
    for _ in range(ROUNDS):
        for name, run in runners.items():
            started = time.process_time()
            done = run()
            speeds[name].append(Speed(done, done / (time.process_time() - started)))
    return {name: Speed(*map(median, zip(*rounds, strict=True))) for name, rounds in speeds.items()}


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
    for name in sys.argv[1:] or named:
        named[name]()
