"""Advice on a line: a few obvious changes, each simulated on the same random numbers as the line itself."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice
from typing import Any

from linesim.analysis.results.result import RunResult
from linesim.analysis.results.result_keys import Advice
from linesim.analysis.results.summary import paced_by_arrivals
from linesim.analysis.statistics.estimates import Estimate, difference, estimate_mean
from linesim.analysis.wording import with_interval
from linesim.engine import plan_line
from linesim.errors import LinesimError
from linesim.formatting import duration, number, percent
from linesim.scenario import Scenario
from linesim.scenario.model.routing import uses_thermal_model
from linesim.studies.execution.replications import Progress, run_replications
from linesim.studies.execution.workers import Workers

TRIAL_REPLICATIONS = 5

_NEGLIGIBLE_SHARE = 0.005

_KPI_WORDS = {"throughput_per_h": "throughput", "makespan_s": "the makespan", "lead_time_s": "the lead time"}


@dataclass(frozen=True)
class _Proposal:
    reason: str
    """A sentence on why it is worth trying; may be empty."""
    change: str
    """Completes "With ...,"."""
    settings: dict[str, Any]


def advise(
    result: RunResult, workers: Workers | None = None, progress: Progress | None = None
) -> list[Advice]:
    """Try to relieve the bottleneck, and to save equipment. A change that cannot run is left out."""
    if not result.kpis.units.mean or (result.replications < 2 and plan_line(result.scenario).is_random):
        return []  # One run of a random line cannot tell a gain from noise.
    proposals = [*islice(_bottleneck_proposals(result), 2), *islice(_saving_proposals(result), 1)]
    advice = []
    for done, proposal in enumerate(proposals):
        if progress:
            progress(done, len(proposals))
        try:
            advice.append(_advice_from(proposal, result, _trial(proposal, result, workers), len(proposals)))
        except LinesimError:
            continue
    return advice


def _trial(proposal: _Proposal, result: RunResult, workers: Workers | None) -> RunResult:
    run = {"run.replications": min(result.replications, TRIAL_REPLICATIONS)}
    changed = result.scenario.with_settings({**proposal.settings, **run, "run.precision": None})
    return run_replications(changed, workers, warmup=result.warmup_s)


def _advice_from(proposal: _Proposal, result: RunResult, trial: RunResult, comparisons: int) -> Advice:
    kpi = _deciding_kpi(result, trial)
    seen = difference(trial.samples(kpi), result.samples(kpi), comparisons)
    change = trial.cut_off.widen(seen, trial.cut_off_error(kpi, result))
    before = estimate_mean(result.samples(kpi)[: trial.replications]).mean
    outcome = _outcome(kpi, seen, change, before, trial) if before and change.mean is not None else None
    sentence = f"With {proposal.change}, {outcome or 'the run did not finish'}."
    return Advice(f"{proposal.reason} {sentence}".lstrip(), proposal.settings, kpi, change)


def _deciding_kpi(result: RunResult, trial: RunResult) -> str:
    if result.kpis.makespan_s.mean is not None:
        return "makespan_s"
    keeps_up = paced_by_arrivals(result) and paced_by_arrivals(trial) and result.kpis.lead_time_s.mean
    return "lead_time_s" if keeps_up else "throughput_per_h"


def _outcome(kpi: str, seen: Estimate, change: Estimate, before: float, trial: RunResult) -> str:
    """`seen` is the difference between the runs, and `change` is the same with the cut-off error."""
    words, share = _KPI_WORDS[kpi], change.scaled(1 / before)
    assert share.mean is not None
    if abs(share.mean) + (seen.half_width or 0) / before < _NEGLIGIBLE_SHARE:
        return f"{words} stays the same"
    if share.half_width is not None and not share.clear_of_zero:
        if not seen.half_width:
            return f"{words} shows no clear change in a run this short"
        return f"{words} shows no clear change ({with_interval(share.scaled(100), '%')})"
    direction = "rises" if share.mean > 0 else "falls"
    after = trial.kpis[kpi].mean
    level = f"{number(after, 3)} an hour" if kpi == "throughput_per_h" else duration(after)
    size = share.scaled(100 if share.mean > 0 else -100)
    by = with_interval(size, "%") if size.half_width else f"{number(size.mean, 2)} %"
    return f"{words} {direction} by {by}, to {level}"


def _bottleneck_proposals(result: RunResult) -> Iterator[_Proposal]:
    scenario, name = result.scenario, result.bottleneck
    if name is None:
        return
    equipment, key = scenario.equipment[name], f"equipment.{name}"
    if equipment.type == "conveyor":
        faster = 1.5 * equipment.speed
        speed = f"{number(faster, 3)} m/s" if faster >= 0.1 else f"{number(60 * faster, 3)} m/min"
        yield _Proposal("", f'"{name}" running at {speed}', {f"{key}.speed": speed})
    elif equipment.type != "storage" and not getattr(equipment, "program", None):
        yield _Proposal("", f'one more "{name}"', {f"{key}.count": equipment.count + 1})
    if equipment.type == "heater" and uses_thermal_model(scenario, name):
        power = f"{number(1.5e-3 * equipment.power, 3)} kW"
        yield _Proposal("", f'"{name}" at {power}', {f"{key}.power": power})
    for other, each in scenario.equipment.items():
        if each.type == "transporter" and each.program:
            reason = f'"{other}" keeps a fixed order of moves; `linesim optimize --program` finds the best.'
            yield _Proposal(reason, f'"{other}" on call', {f"equipment.{other}.program": None})


def _saving_proposals(result: RunResult) -> Iterator[_Proposal]:
    scenario = result.scenario
    loads = {name: each.load_factor.mean or 0 for name, each in result.equipment.items()}
    stands = [name for name in loads if scenario.equipment[name].type == "stand" and loads[name]]
    single = sorted((name for name in stands if scenario.equipment[name].count == 1), key=loads.__getitem__)
    for pair in combinations(single, 2):
        if (total := sum(loads[name] for name in pair)) < 1:
            kept, dropped = sorted(pair, key=stands.index)
            reason = (
                f'The loads of "{kept}" and "{dropped}" sum to {percent(total)}, so one stand may be enough.'
            )
            yield _Proposal(reason, f'"{kept}" doing the work of both', _merged(scenario, kept, dropped))
    for name, load in loads.items():
        equipment = scenario.equipment[name]
        if equipment.type != "storage" and 0 < load * equipment.count < 0.9 * (equipment.count - 1):
            reason = f'The {equipment.count} of "{name}" are loaded {percent(load)}, so fewer may be enough.'
            yield _Proposal(
                reason, str(equipment.count - 1), {f"equipment.{name}.count": equipment.count - 1}
            )


def _merged(scenario: Scenario, kept: str, dropped: str) -> dict[str, Any]:
    """The settings that move the work of one stand to another, and drop the moves between the two."""
    settings: dict[str, Any] = {f"equipment.{dropped}": None}
    staying = set()
    for part, route in scenario.routes.items():
        places = [
            list(dict.fromkeys(kept if name == dropped else name for name in step.at)) for step in route
        ]
        for index, step in enumerate(route):
            key = f"routes.{part}.{index}"
            if dropped in step.at:
                settings[f"{key}.at"] = places[index] if len(places[index]) > 1 else kept
            if index and places[index] == places[index - 1] == [kept]:
                settings |= {f"{key}.{name}": None for name in step.given("via", "carry")}
                staying.add((part, *step.at))
    for name, equipment in scenario.equipment.items():
        if equipment.type == "transporter" and equipment.program:
            moves = zip(equipment.program, scenario.document["equipment"][name]["program"], strict=True)
            settings[f"equipment.{name}.program"] = [
                {
                    key: kept if key in ("from", "to") and value == dropped else value
                    for key, value in typed.items()
                }
                for move, typed in moves
                if (move.part, move.to) not in staying
            ]
    return settings
