"""What the default and the tuned dispatch reach on generated lines, and what tuning costs.

    python benchmarks/dispatch.py [COUNT] [--first SEED] [--kind KIND]

The lines are those of tests/support/shared_heaters.py. The bound is the work of the busiest equipment. A hot
ring blocks its heater, so not every line can reach it, and no line with random times or a robot can.
The tuning was developed on seeds below 90,000.
"""

import argparse
import gc
import sys
import time
from functools import partial
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import linesim  # Before the checkout goes on the path, so that a compiled install is the one in use.
from linesim.analysis.statistics.estimates import difference
from linesim.engine import plan_line, run_line
from linesim.scenario import from_mapping
from linesim.studies.dispatch.tuning import tuned_rules

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from benchmarks.best_cycle import best_cycle
from tests.support.shared_heaters import shared_heaters

KINDS = {
    "fixed": {},
    "robot": {"robot": True},
    "random": {"random_times": True},
    "random-robot": {"random_times": True, "robot": True},
}
FAR_OFF = 25
"""Per cent over the bound. For such a line, the best cycle that is possible is looked for."""
ROW = "{:14}{:>6}{:>20}{:>20}{:>8}{:>8}{:>14}"


class Outcome(NamedTuple):
    default: float
    """The per cent by which the cycle time is over the bound."""
    tuned: float
    verdict: int
    """1 if the tuned line is faster beyond its 95 % interval, and -1 if it is slower."""
    cost: float
    """The units that can be simulated in the CPU time of the tuning."""


def cpu_seconds(work, scenario) -> float:
    """The plan is new, since a used one remembers what deadlock avoidance has worked out."""
    plan = plan_line(scenario)
    gc.collect()  # Otherwise this would pay for clearing up the last one.
    start = time.process_time()
    work(plan)
    return time.process_time() - start


def try_line(document: dict, bound: float) -> Outcome:
    scenario = from_mapping(document, ".")
    rules = tuned_rules(plan_line(scenario)).typed()
    default = linesim.simulate(scenario, jobs=1)
    tuned = linesim.simulate(scenario.with_settings({"run.dispatch": rules}), jobs=1) if rules else default
    cycles = [result.kpis.cycle_time_s.mean for result in (default, tuned)]
    # The two take turns, because the machine's speed varies.
    run = partial(run_line, replication=0, warmup=0.0, duration=2000 * cycles[0])
    cost = median(2000 * cpu_seconds(tuned_rules, scenario) / cpu_seconds(run, scenario) for _ in range(3))
    gain = difference(tuned.samples("units"), default.samples("units"))
    chance = (gain.half_width or 0) + 1  # A run may end just before a unit does.
    verdict = (gain.mean > chance) - (gain.mean < -chance)
    return Outcome(*(100 * (cycle / bound - 1) for cycle in cycles), verdict, cost)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument(
        "count", type=int, nargs="?", help="default: 300 with fixed times, and 60 of the others"
    )
    parser.add_argument("--first", type=int, default=90_000)
    parser.add_argument("--kind", choices=KINDS)
    options = parser.parse_args()
    print(ROW.format("", "", "Default, % over", "Tuned, % over", "Tuned", "Tuned", "Cost, units"))
    print(ROW.format("Kind", "Lines", "mean / worst", "mean / worst", "faster", "slower", "mean / most"))
    for kind in [options.kind] if options.kind else KINDS:
        seeds = range(options.first, options.first + (options.count or (300 if kind == "fixed" else 60)))
        outcomes = [try_line(*shared_heaters(seed, **KINDS[kind])) for seed in seeds]
        default, tuned, verdicts, costs = zip(*outcomes, strict=True)
        excess = (f"{fmean(each):.1f} / {max(each):.0f}" for each in (default, tuned))
        cost = f"{fmean(costs):.0f} / {max(costs):.0f}"
        print(ROW.format(kind, len(seeds), *excess, verdicts.count(1), verdicts.count(-1), cost), flush=True)
        for seed, excess_ in zip(seeds, tuned, strict=True):
            if kind == "fixed" and round(excess_) > FAR_OFF:
                document, bound = shared_heaters(seed)
                best = best_cycle(document)
                least = "unknown" if best is None else f"at least {100 * (best / bound - 1):.0f} %"
                print(
                    f"  Seed {seed} is {excess_:.0f} % over the bound. With the best dispatch it is {least}."
                )


if __name__ == "__main__":
    main()
