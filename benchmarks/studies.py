"""What a second worker, racing and a sweep of 10,000 points cost: python benchmarks/studies.py [NAME...]

Each figure comes from the `linesim` command as a user runs it, start-up and report included. It needs
two idle cores, and Linux or macOS.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

LINE = str(Path(__file__).parents[1] / "tests" / "cases" / "buffers.yaml")
BUFFERS = [f"equipment.B{number}.capacity" for number in (1, 2, 3)]
ROUNDS = 3


class Measured(NamedTuple):
    seconds: float
    peak_mb: float
    document: Any


def linesim(*arguments: str, read: bool = True) -> Measured:
    """In a new folder, so that no run is reused."""
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        command = [sys.executable, "-m", "linesim", *arguments, "--out", folder]
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        if status:
            sys.exit(f"This failed: {' '.join(command)}")
        document = json.loads(next(Path(folder).glob("*.json")).read_bytes()) if read else None
    return Measured(seconds, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), document)


def vary(*ranges: str) -> list[str]:
    return [f"--vary={path}={values}" for path, values in zip(BUFFERS, ranges, strict=False)]


def judged(met: bool) -> str:
    return "met" if met else "MISSED"


def workers() -> None:
    sweep = ["sweep", LINE, *vary("0..3", "0..4")]
    rounds = [[linesim(*sweep, f"--jobs={jobs}") for jobs in (1, 2)] for _ in range(ROUNDS)]
    one, two = (median(each.seconds for each in runs) for runs in zip(*rounds, strict=True))
    same = all(each.document == rounds[0][0].document for pair in rounds for each in pair)
    print(f"Workers: 20 points of 10 replications take {one:.1f} s on one and {two:.1f} s on two")
    print(f"  {one / two:.2f} times as fast (at least 1.7: {judged(one / two >= 1.7)}); same results: {same}")


def racing() -> None:
    space = [LINE, *vary("0..8", "0..8", "0..8"), f"--subject-to={' + '.join(BUFFERS)} <= 8"]
    race, grid = linesim("optimize", *space, "--maximize=throughput_per_h"), linesim("sweep", *space)
    best, points = race.document["best"], grid.document["points"]
    confirming = best["result"]["replications"] + race.document["baseline"]["replications"]
    raced, full = race.document["search"]["runs"] + confirming, sum(point["replications"] for point in points)
    top = max(points, key=lambda point: point["kpis"]["throughput_per_h"]["mean"])
    print(f"Racing: {raced} replications with the confirmation, in {race.seconds:.0f} s")
    print(f"  the full grid: {full}, in {grid.seconds:.0f} s")
    print(f"  a share of {raced / full:.2f} (under a third: {judged(raced < full / 3)})")
    for name, point in (("race", best), ("grid", top)):
        rate = point["kpis"]["throughput_per_h"]["mean"]
        print(f"  the {name} picks {list(point['settings'].values())} at {rate:.2f} an hour")


def memory() -> None:
    short = ["--set=run.duration=1 h", "--set=run.warmup=10 min", "--set=run.replications=2", "--jobs=1"]
    # A child's peak starts from its parent's size, so the large documents are not read in here.
    small, large = (
        linesim("sweep", LINE, *vary("1..10", "1..10", last), *short, read=False)
        for last in ("1..10", "1..100")
    )
    growth = large.peak_mb / small.peak_mb - 1
    print(f"Memory: {small.peak_mb:.0f} MB at 1,000 points and {large.peak_mb:.0f} MB at 10,000")
    print(
        f"  {100 * growth:+.1f} % (within 10 %: {judged(growth <= 0.1)}); 10,000 take {large.seconds:.0f} s"
    )


if __name__ == "__main__":
    benchmarks = {benchmark.__name__: benchmark for benchmark in (memory, workers, racing)}
    if unknown := set(sys.argv[1:]) - set(benchmarks):
        sys.exit(f"Choose among {', '.join(benchmarks)}, not {', '.join(unknown)}.")
    for chosen in sys.argv[1:] or benchmarks:
        benchmarks[chosen]()
