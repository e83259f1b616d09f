"""Tests the bottleneck that linesim names against its definition, on generated lines.

    python benchmarks/bottleneck.py [COUNT] [--first SEED] [--verbose]

Each line is run as a user would run it. Then every limit of the line, buffers included, is relieved in turn
in a full run on other random numbers. The answer agrees if no relief gains clearly more than that of the
named bottleneck. Where several are said to share it, only the first counts, so a tie cannot help the rate.
"""

import argparse
from collections import Counter
from typing import NamedTuple

import numpy as np
from constraint_lines import line

from linesim.analysis.constraint.limit import Changes
from linesim.analysis.constraint.limits import limits_of
from linesim.analysis.results.capacity import estimate_capacity
from linesim.analysis.results.result import RunResult
from linesim.analysis.statistics.estimates import estimate_mean
from linesim.engine import plan_line
from linesim.errors import LinesimError
from linesim.scenario import Scenario, from_mapping
from linesim.studies.execution.replications import run_replications

SAME = 0.01
"""Throughputs within this share are equal, however small the scatter is."""

OTHER_SEEDS = 1_000_000


class Finding(NamedTuple):
    result: RunResult
    gains: dict[str, float]
    """By label: the share by which its relief raises the throughput."""
    best: set[str]
    """The labels of those that no other beats."""


def throughputs(scenario: Scenario, settings: Changes) -> np.ndarray:
    changed = scenario.with_settings({**settings, "run.seed": scenario.run.seed + OTHER_SEEDS})
    return np.array(run_replications(changed).samples("throughput_per_h"))


def examine(scenario: Scenario) -> Finding:
    result, before = run_replications(scenario), throughputs(scenario, {}).mean()
    after = {limit.label: throughputs(scenario, limit.relief()) for limit in limits_of(plan_line(scenario))}
    most = max(after.values(), key=np.mean)

    def is_as_good(rates: np.ndarray) -> bool:
        gap = estimate_mean(most - rates)
        return gap.mean <= max(SAME * before, gap.half_width or 0.0)

    gains = {label: rates.mean() / before - 1 for label, rates in after.items()}
    return Finding(result, gains, {label for label, rates in after.items() if is_as_good(rates)})


def score(finding: Finding) -> dict[str, bool]:
    result, best = finding.result, finding.best
    named = [each.label for each in result.constraints if each.is_bottleneck]
    longest = max(result.equipment, key=lambda name: result.equipment[name].bottleneck_share.mean or 0)
    estimate = estimate_capacity(plan_line(result.scenario)).constraints[0].label
    can_gain = max(finding.gains.values()) > SAME
    return {
        "lines": True,
        "the first named agrees": named[0] in best,
        "one of those named agrees": bool(best & set(named)),
        "several are said to share it": len(named) > 1,
        "  and all of them agree": len(named) > 1 and set(named) <= best,
        "lines on which some relief gains": can_gain,
        "  and the first named agrees": can_gain and named[0] in best,
        "`check` agrees": estimate in best,
        "`check` names one of those that `run` names": estimate in named,
        "the longest active period agrees": f'"{longest}"' in best,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("count", nargs="?", type=int, default=100)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--verbose", action="store_true", help="show each line that does not agree")
    options = parser.parse_args()
    totals: Counter[str] = Counter()
    kinds: Counter[str] = Counter()
    for seed in range(options.first, options.first + options.count):
        try:
            finding = examine(from_mapping(line(seed)))
        except LinesimError as error:
            print(f"seed {seed} is left out: {str(error).splitlines()[0]}", flush=True)
            continue
        totals.update({name: int(holds) for name, holds in score(finding).items()})
        first = finding.result.constraints[0]
        kinds[first.kind] += 1
        if options.verbose and first.label not in finding.best:
            print(f"seed {seed}: used, gain in the trial, gain in the full run", flush=True)
            ranked = {each.label: each for each in finding.result.constraints}
            for label in dict.fromkeys([*ranked, *finding.gains]):
                seen = f"{ranked[label].capacity_used:.2f} {ranked[label].gain}" if label in ranked else ""
                print(f"    {label}: {seen} {finding.gains[label]:.3f}", flush=True)
    for name, count in totals.items():
        print(f"{name:<46}{count:>5}{count / totals['lines']:>8.1%}")
    print("named:", ", ".join(f"{kind} {count}" for kind, count in kinds.most_common()))


if __name__ == "__main__":
    main()
