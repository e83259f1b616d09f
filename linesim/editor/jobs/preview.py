"""The answer after each edit: first the capacity estimate, then a short run, and then the file's own run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from linesim.analysis.results.capacity import estimate_capacity, try_programs
from linesim.analysis.results.result import RunResult
from linesim.analysis.results.summary import answer
from linesim.analysis.statistics.estimates import Estimate
from linesim.editor.jobs.worker import Send
from linesim.engine import plan_line
from linesim.report.base.blocks import Drawing
from linesim.report.charts.ring import main_ring
from linesim.report.run.replay import replay
from linesim.scenario import Scenario, load
from linesim.scenario.examples import MAIN_EXAMPLE, examples
from linesim.studies.compare.comparison import Layout, paired
from linesim.studies.execution.replications import run_replications
from linesim.studies.short_run import shortened


class JobProgress(NamedTuple):
    done: int
    total: int


@dataclass(frozen=True)
class Preview:
    run: Layout
    """Its result has no trace."""
    is_full: bool
    """Whether it is the run that the file asks for."""
    answer: str
    ring: Drawing | None
    scene: Mapping[str, Any] | None
    """For the replay."""

    @property
    def result(self) -> RunResult:
        return self.run.result

    def load(self, name: str) -> float | None:
        """The load factor, or how full a conveyor is. A storage has none."""
        kind = getattr(self.result.scenario.equipment.get(name), "type", "storage")
        if kind == "storage" or (found := self.result.equipment.get(name)) is None:
            return None
        return (found.fill if kind == "conveyor" else found.load_factor).mean

    def change(self, kpi: str, before: "Preview") -> tuple[Estimate, bool]:
        """The difference, and whether it is clearly not zero."""
        error = self.result.cut_off_error(kpi, before.result)
        return paired(self.run, before.run, lambda layout: layout.result.samples(kpi), error)


def preview(scenario: Scenario, send: Send) -> None:
    plan = plan_line(scenario)
    send(capacity := estimate_capacity(plan))
    try_programs(plan)
    pace = min(filter(None, (capacity.capacity_per_h, capacity.arrivals_per_h)), default=None)
    for each in dict.fromkeys([shortened(scenario, pace), scenario]):
        result = run_replications(each, trace=True, progress=lambda *counts: send(JobProgress(*counts)))
        records = [replace(record, trace=None) for record in result.records]
        light = replace(result, records=records, known_constraints=result.constraints)
        # These are cached, so the page gets them ready made.
        _ = light.warnings, light.kpis, light.samples("units")
        moving = replay(result)
        layout = Layout(scenario.name, light, plan.is_random)
        send(
            Preview(
                layout, each is scenario, answer(result), main_ring(result), moving.scene if moving else None
            )
        )


def warm_up(send: Send) -> None:
    """Import and build all that a preview needs, while the user is still choosing a scenario."""
    preview(load(examples()[MAIN_EXAMPLE], {"run.replications": 2, "run.duration": "1 h"}), lambda _: None)
