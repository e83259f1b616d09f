"""Whether a comparison ranks the layouts, or only the dispatch rules that they happen to have."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from linesim.analysis.wording import listing
from linesim.engine import plan_line
from linesim.errors import LinesimError
from linesim.formatting import duration, number
from linesim.studies.compare.comparison import ComparisonResult, Layout
from linesim.studies.dispatch.tuning import tuned_rules
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers


def tuning_warnings(
    layouts: Sequence[Layout], workers: Workers, progress: Callable[[int], None]
) -> Iterator[str]:
    """`progress` is called with the number of layouts that have been tried."""
    tuned = []
    for layout in layouts:
        tuned.append(_tuned(layout, workers))
        progress(len(tuned))
    changed = [after for before, after in zip(layouts, tuned, strict=True) if after is not before]
    as_given, if_tuned = ComparisonResult(list(layouts)), ComparisonResult(tuned)
    kpi = "makespan_s" if "makespan_s" in as_given.kpis else "throughput_per_h"
    if changed and _ranking(as_given, kpi) != _ranking(if_tuned, kpi):
        best = if_tuned.best(kpi)
        outcome = f'"{best}" would be the best' if best else "no layout would clearly be the best"
        yield (
            f"The ranking depends on the dispatch rules. With tuned dispatch, which costs nothing, "
            f"{listing(_in_words(each, kpi) for each in changed)}, and {outcome}. "
            "To compare the layouts themselves, add --set run.dispatch=tuned."
        )


def _tuned(layout: Layout, workers: Workers) -> Layout:
    """The same layout if its rules are the user's choice, or if no others are better."""
    result = layout.result
    if result.scenario.run.dispatch != "oldest_first":
        return layout
    if not (rules := tuned_rules(plan_line(result.scenario)).typed()):
        return layout
    settings = {"run.dispatch": rules, "run.replications": result.replications, "run.precision": None}
    try:
        rerun = run_replications(result.scenario.with_settings(settings), workers, warmup=result.warmup_s)
    except LinesimError:
        return layout
    return replace(layout, result=rerun)


def _ranking(comparison: ComparisonResult, kpi: str) -> list[str | None]:
    """The better layout of each pair."""
    return [each.better for each in comparison.differences if each.kpi == kpi]


def _in_words(layout: Layout, kpi: str) -> str:
    mean = layout.result.kpis[kpi].mean
    figure = f"take {duration(mean)}" if kpi == "makespan_s" else f"make {number(mean, 3)} units an hour"
    return f'"{layout.name}" would {figure}'
