"""The answer after each edit: first the capacity estimate, then a short run, and then the file's own run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from linesim.analysis.constraint.ranking import Constraint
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

LOAD_STATES = ("working", "waiting", "blocked", "setup")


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
    scene: Mapping[str, Any] | None = None
    """For the replay."""
    is_complete: bool = False
    """Whether it has its bottleneck and its replay yet."""

    @property
    def result(self) -> RunResult:
        return self.run.result

    def load(self, name: str) -> float | None:
        """The load factor, or how full a conveyor is. A storage has none."""
        kind = getattr(self.result.scenario.equipment.get(name), "type", "storage")
        if kind == "storage" or (found := self.result.equipment.get(name)) is None:
            return None
        return (found.fill if kind == "conveyor" else found.load_factor).mean

    def shares(self, name: str) -> dict[str, float]:
        """The states that make up its load. For a conveyor it is how full it is."""
        found = self.result.equipment[name]
        if self.result.scenario.equipment[name].type == "conveyor":
            return {"stocked": self.load(name) or 0.0}
        return {state: found.states[state].mean or 0.0 for state in LOAD_STATES}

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
        if each is not scenario and not result.kpis.units.mean:
            continue  # The line was still filling, so its figures would mislead.
        # Finding the bottleneck may take several more runs, so the figures go ahead of it.
        early = _light(result, [], is_random=plan.is_random)
        ring = main_ring(replace(result, known_constraints=[]))
        send(Preview(early, each is scenario, answer(early.result), ring))
        moving, run = replay(result), _light(result, result.constraints, is_random=plan.is_random)
        scene = moving.scene if moving else None
        send(Preview(run, each is scenario, answer(result), main_ring(result), scene, is_complete=True))


def _light(result: RunResult, constraints: list[Constraint], *, is_random: bool) -> Layout:
    records = [replace(record, trace=None) for record in result.records]
    light = replace(result, records=records, known_constraints=constraints)
    _ = light.warnings, light.samples("units")  # These are cached, so the page gets them ready made.
    return Layout(result.scenario.name, light, is_random)


def warm_up(send: Send) -> None:
    """Import and build all that a preview needs, while the user is still choosing a scenario."""
    preview(load(examples()[MAIN_EXAMPLE], {"run.replications": 2, "run.duration": "1 h"}), lambda _: None)
