"""Checks generated lines for deadlocks, lost parts and sums that do not add up.

    python benchmarks/generated_lines.py [COUNT] [--first SEED] [--level LEVEL] [--jobs N]

Successive seeds take the levels of tests/support/layouts.py in turn, so `1 --first SEED` repeats one
line. The exit status is 1 if any line fails or hangs. The time limit needs a POSIX system.
If the compiled build ends with "Timeout", the pure build names the seed.
"""

import argparse
import faulthandler
import signal
import sys
import tempfile
import time
import traceback
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import linesim  # Before the checkout goes on the path, so that a compiled install is the one in use.

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from tests.support.layouts import LEVELS
from tests.support.properties import RefusedError, check_line

COLUMNS = ("lines", "bad input", "not even one", "ran", "set aside", "failed", "hung")


class TimeUp(BaseException):
    """No handler of ordinary errors can swallow it."""


def ring(*_: object) -> None:
    raise TimeUp


def check(seed: int, level: str, limit: float) -> tuple[str, str]:
    """The line's column, and what went wrong. The limit is on processor time, whatever else runs."""
    signal.signal(signal.SIGPROF, ring)
    with tempfile.TemporaryDirectory() as folder:
        try:
            signal.setitimer(signal.ITIMER_PROF, limit)
            # Compiled code handles no signal within one instant. So a hang there ends the whole run instead.
            faulthandler.dump_traceback_later(10 * limit, exit=True)
            try:
                record = check_line(LEVELS[level](seed, folder))
            finally:
                signal.setitimer(signal.ITIMER_PROF, 0)
                faulthandler.cancel_dump_traceback_later()
        except RefusedError as refusal:
            return "bad input" if isinstance(refusal.__cause__, linesim.InputError) else "not even one", ""
        except TimeUp:
            return "hung", f"no end after {limit:g} s"
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            headline = str(error).partition("\n")[0]
            return (
                "failed",
                f"{type(error).__name__}: {headline} ({Path(place.filename).name}:{place.lineno})",
            )
    return "set aside" if record.set_aside else "ran", ""


def outcomes(seeds: range, levels: list[str], jobs: int, limit: float) -> Iterator[tuple[str, str]]:
    if jobs == 1:
        yield from map(partial(check, limit=limit), seeds, levels)
    else:
        with ProcessPoolExecutor(jobs) as pool:
            yield from pool.map(partial(check, limit=limit), seeds, levels, chunksize=20)


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("count", nargs="?", type=int, default=300, help="how many lines (default 300)")
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (default 0)")
    parser.add_argument("--level", choices=LEVELS, help="only lines of this level")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="processes (default 1)")
    parser.add_argument(
        "--limit", type=float, default=20, metavar="S", help="seconds for a line (default 20)"
    )
    options = parser.parse_args()
    if min(options.count, options.jobs, options.limit) <= 0:
        parser.error("COUNT, --jobs and --limit must be above 0")
    if not __debug__:
        parser.error("the checks are assertions, so run it without -O")

    seeds, began = range(options.first, options.first + options.count), time.perf_counter()
    counts: dict[str, Counter[str]] = {level: Counter() for level in [*LEVELS, "all"]}
    levels = [options.level or list(LEVELS)[seed % len(LEVELS)] for seed in seeds]
    found = outcomes(seeds, levels, options.jobs, options.limit)
    for seed, level, (column, fault) in zip(seeds, levels, found, strict=True):
        for row in (level, "all"):
            counts[row].update({"lines", column, "ran" if column in COLUMNS[3:] else column})
        if fault:
            print(f"seed {seed} ({level}) {column}: {fault}", flush=True)

    print(f"{'level':6}", *(f"{column:>12}" for column in COLUMNS))
    for level, row in counts.items():
        print(f"{level:6}", *(f"{row[column]:12}" for column in COLUMNS))
    print(
        '"bad input" and "not even one" were refused before the run. The last three are among those that ran.'
    )
    print(f"{time.perf_counter() - began:.0f} s")
    return 1 if counts["all"]["failed"] or counts["all"]["hung"] else 0


if __name__ == "__main__":
    sys.exit(main())
