"""What a second worker, racing and a sweep of 10,000 points cost: python benchmarks/studies.py [NAME...]

Each figure comes from the `linesim` command as a user runs it, start-up and report included. `workers`
goes by the clock, so it needs two idle cores.
"""

import json
import tempfile
from pathlib import Path
from statistics import median
from typing import Any

from measure import ROUNDS, Usage, judged, python, run_chosen

LINE = str(Path(__file__).parents[1] / "tests" / "cases" / "buffers.yaml")
BUFFERS = [f"equipment.B{number}.capacity" for number in (1, 2, 3)]


def linesim(*arguments: str, read: bool = True) -> tuple[Usage, Any]:
    """What the command took, and its JSON document. In a new folder, so that no run is reused."""
    with tempfile.TemporaryDirectory() as folder:
        usage = python("-m", "linesim", *arguments, "--out", folder)
        return usage, json.loads(next(Path(folder).glob("*.json")).read_bytes()) if read else None


def vary(*ranges: str) -> list[str]:
    return [f"--vary={path}={values}" for path, values in zip(BUFFERS, ranges, strict=False)]


def workers() -> None:
    sweep = ["sweep", LINE, *vary("0..3", "0..4")]
    rounds = [[linesim(*sweep, f"--jobs={jobs}") for jobs in (1, 2)] for _ in range(ROUNDS)]
    one, two = (median(usage.seconds for usage, _ in runs) for runs in zip(*rounds, strict=True))
    first, *others = (document for pair in rounds for _, document in pair)
    same = all(document == first for document in others)
    print(f"Workers: 20 points of 10 replications take {one:.1f} s on one and {two:.1f} s on two")
    print(f"  {one / two:.2f} times as fast (at least 1.7: {judged(one / two >= 1.7)}); same results: {same}")


def racing() -> None:
    space = [LINE, *vary("0..8", "0..8", "0..8"), f"--subject-to={' + '.join(BUFFERS)} <= 8"]
    usage, document = linesim("optimize", *space, "--maximize=throughput_per_h", "--jobs=1")
    best, search = document["best"], document["search"]
    each = best["result"]["replications"]
    raced, grid = search["runs"] + each + document["baseline"]["replications"], search["tried"] * each
    print(f"Racing: {raced} replications, the short ones and the confirmation included")
    print(f"  {raced / grid:.2f} of the full grid's {grid} (under a third: {judged(raced < grid / 3)})")
    picked, rate = list(best["settings"].values()), best["kpis"]["throughput_per_h"]["mean"]
    print(f"  it picks {picked} at {rate:.2f} an hour, in {usage.cpu_seconds:.0f} CPU s")
    print("  the line's Markov chain has [3, 3, 2] best, at 45.03")


def memory() -> None:
    short = ["--set=run.duration=1 h", "--set=run.warmup=10 min", "--set=run.replications=2", "--jobs=1"]
    # A child's peak starts from its parent's size, so the large documents are not read in here.
    (small, _), (large, _) = (
        linesim("sweep", LINE, *vary("1..10", "1..10", last), *short, read=False)
        for last in ("1..10", "1..100")
    )
    growth = large.peak_mb / small.peak_mb - 1
    print(f"Memory: {small.peak_mb:.0f} MB at 1,000 points and {large.peak_mb:.0f} MB at 10,000")
    print(f"  {100 * growth:+.1f} % (within 10 %: {judged(growth <= 0.1)}), in {large.cpu_seconds:.0f} CPU s")


if __name__ == "__main__":
    run_chosen(memory, workers, racing)
