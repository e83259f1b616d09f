"""What a verdict rests on, and what would change it."""

import numpy as np

from linesim.analysis.economics import costs
from linesim.analysis.strategies.evaluation import Sensitivity
from linesim.analysis.strategies.repricing import GREATEST_FACTOR
from linesim.analysis.strategies.summary import label, rival_sentence
from linesim.analysis.strategies.verdict import VerdictResult
from linesim.analysis.wording import listing
from linesim.formatting import number, percent
from linesim.joining.selection.sizes import MachiningProcess, processes
from linesim.report.base.blocks import Bullets
from linesim.report.base.plotly_chart import Chart, axis, name_axis, rows_height
from linesim.report.base.theme import ACCENT, ALERT
from linesim.report.charts.part_sizes import seat_change_note
from linesim.scenario import Scenario
from linesim.scenario.model.document import strategy_settings
from linesim.scenario.schema.sizes import MeasuredSizes
from linesim.studies.sensitivity import FURTHEST_DRIFT

_IN_SHORT = 3
_FRAGILE = 0.25
_NOTABLE_TORQUE = 0.03
_MATCHING = {
    "groups": "by {groups} groups of {grouping}",
    "nearest": "to the nearest N_min",
    "rank": "by rank",
}


def what_it_rests_on(verdict: VerdictResult) -> Bullets:
    scenario = verdict.results[verdict.best].scenario
    chosen = set(verdict.choice.values())
    own = strategy_settings(verdict.scenario.source, chosen.pop()) if len(chosen) == 1 else {}
    changes = listing(
        [f"{path} = {value}" for path, value in own.items() if not isinstance(value, dict | list)]
    )
    items = [
        f"{label(verdict, verdict.best)} is run with {changes}." if changes else "",
        *(sizes_in_words(scenario, joint) for joint in verdict.joints),
        *(pool_in_words(scenario, joint) for joint in verdict.joints),
        _demand(verdict),
    ]
    return Bullets("What it rests on", list(filter(None, items)))


def what_would_change_it(verdict: VerdictResult, *, in_short: bool = False) -> Bullets:
    turning = [each for each in verdict.sensitivities if each.winner]
    items = [f"{label(verdict, each.winner or '')} wins if {each.condition}." for each in turning]
    if in_short:
        return Bullets("What else would change the answer", items[1:_IN_SHORT])
    if safe := [each.label[0].lower() + each.label[1:] for each in verdict.sensitivities if not each.winner]:
        items.append(
            f"The choice does not depend on these, within the range that was tried: {', '.join(safe)}."
        )
    if rival := rival_sentence(verdict):
        items.append(f"{rival[0].upper()}{rival[1:]}.")
    return Bullets("What would change the answer", items)


def rival_in_short(verdict: VerdictResult) -> str:
    """Nothing, if the answer has said it already."""
    rival = rival_sentence(verdict)
    return f"{rival[0].upper()}{rival[1:]}." if rival and rival not in verdict.answer else ""


def sensitivity_chart(verdict: VerdictResult) -> Chart | None:
    turning: list[Sensitivity] = [each for each in verdict.sensitivities if each.change is not None]
    if not turning:
        return None
    changes, names = [abs(each.change or 0.0) for each in turning], [each.label for each in turning]
    bars = {
        "type": "bar",
        "orientation": "h",
        "y": names,
        "x": [100 * change for change in changes],
        "text": [
            f"{100 * (each.change or 0):+.0f} %: {label(verdict, each.winner or '')} wins" for each in turning
        ],
        "textposition": "outside",
        "cliponaxis": False,
        "customdata": [each.condition for each in turning],
        "marker": {"color": [ALERT if change < _FRAGILE else ACCENT for change in changes]},
        "hovertemplate": "if %{customdata}<extra></extra>",
    }
    layout = {
        "xaxis": axis("Change that overturns the verdict, %", range=[0, 135 * max(changes)]),
        "yaxis": name_axis(names, autorange="reversed"),
    }
    note = (
        "A short bar is a weak point. One input changes at a time. "
        "A drift is in per cent of the size's standard "
        f"deviation, and was tried up to {FURTHEST_DRIFT:g} of those; "
        f"prices were tried up to {GREATEST_FACTOR:g} times as high."
    )
    return Chart("How little must change", [bars], layout, note, rows_height(len(names)))


def consequences(verdict: VerdictResult) -> list[str]:
    """The changes to the drawing on which the best strategy depends, and what they do to the joint."""
    best, baseline, found = verdict.results[verdict.best], verdict.results[verdict.baseline], []
    for joint in verdict.joints:
        moved = seat_change_note(best.scenario, joint) if verdict.choice[joint] == "selective" else ""
        ours, theirs = (each.joints[joint].interference_um.mean or 0.0 for each in (best, baseline))
        torque = (
            f'The mean interference of "{joint}" falls from {number(theirs, 3)} to {number(ours, 3)} µm, '
            f"so its mean holding torque falls by {percent(1 - ours / theirs)}."
            if 0 < ours < (1 - _NOTABLE_TORQUE) * theirs
            else ""
        )
        found.append(f"{moved} {torque}".strip())
    return list(filter(None, found))


def sizes_in_words(scenario: Scenario, joint: str) -> str:
    outer, inner = processes(scenario, joint)
    settings = scenario.joints[joint]
    gauge = f" The gauge error is {number(settings.gauge_error * 1e6, 2)} µm." * settings.needs("measure")
    return f'"{joint}": the bores {_process(outer)}; the seats {_process(inner)}.{gauge}'


def _process(process: MachiningProcess) -> str:
    deviation = f"σ = {number(1e6 * float(np.std(process.representative_sizes())), 2)} µm"
    if process.is_default:
        return f"are assumed normal, centred and all within tolerance ({deviation})"
    off = round(1e6 * (process.mean - (process.lower + process.upper) / 2), 1) + 0.0
    source = (
        "are as measured" if isinstance(process.source, MeasuredSizes) else "follow the given distribution"
    )
    return f"{source} ({deviation}, mean {off:+g} µm from mid-tolerance)"


def pool_in_words(scenario: Scenario, joint: str) -> str:
    settings = scenario.joints[joint]
    if settings.strategy != "selective":
        return ""
    how = _MATCHING[settings.matching].format(
        groups=settings.groups, grouping=settings.grouping.replace("_", " ")
    )
    stock = (
        ""
        if scenario.costs.holding_rate is not None
        else " Its stock is not charged; `costs.holding_rate` does that."
    )
    return f'"{joint}": parts are paired {how}, from a pool of {settings.pool}.{stock}'


def _demand(verdict: VerdictResult) -> str:
    given, hours = verdict.scenario.costs, number(costs.hours_per_year(verdict.scenario))
    if not verdict.has_prices:
        return ""
    if given.margin_per_unit is None:
        return (
            f"The line makes {number(verdict.yearly_volume, 3)} units a year, "
            "and hours that are freed are not paid for."
        )
    sold = (
        f"Up to {number(given.units_per_year)} units a year are" if given.units_per_year else "Every unit is"
    )
    return (
        f"{sold} sold, at a margin of {number(given.margin_per_unit)} {given.currency or 'each'}. "
        f"All {hours} hours of the year are paid for."
    )
