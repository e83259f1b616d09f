"""How the reports of studies name figures and settings."""

import shlex
from collections.abc import Mapping, Sequence

from linesim.analysis.results.measures import KPIS, Label
from linesim.analysis.wording import duration
from linesim.report.base.blocks import Quantity
from linesim.report.base.numbers import Value
from linesim.scenario import Scenario
from linesim.studies.design.space import as_typed
from linesim.studies.sweep.points import SweepResult

_SHARES = ("share", "utilization", "load_factor", "oee", "availability", "effectiveness", "quality")


def label(name: str, scenario: Scenario) -> Label:
    """Of a KPI, or of another figure by its path, whose name then ends in its unit."""
    text, unit = KPIS.get(name) or Label(short(name))
    if name.endswith(_SHARES) or ".states." in name:
        return Label(text, "%")
    return Label(text, scenario.costs.currency or "") if name == "cost_per_unit" else Label(text, unit)


def titled(label: Label) -> str:
    """For an axis or a column: "Throughput, units/h"."""
    return ", ".join(filter(None, label))


def scale(label: Label) -> float:
    return 100.0 if label.unit == "%" else 1.0


def in_column(value: Value, label: Label, path: Sequence[str | int] = ()) -> Quantity:
    """Under a heading that gives the unit."""
    return Quantity(value, "%" if label.unit == "%" else "", path)


def heading(label: Label) -> str:
    return label.text if label.unit == "%" else titled(label)


def short(path: str) -> str:
    """A path without the section that it starts in: "B1.capacity"."""
    section, _, rest = path.partition(".")
    return rest if section in ("equipment", "joints", "routes", "parts") and "." in rest else path


def brief(value: object) -> str:
    text = as_typed(value)
    return text if len(text) <= 40 else f"{text[:39]}…"


def settings_text(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{short(path)} = {brief(value)}" for path, value in settings.items())


def point_text(sweep: SweepResult, index: int) -> str:
    point = sweep.points[index]
    varied = settings_text({path: point.settings[path] for path in sweep.varied})
    return ", ".join(filter(None, (point.case and f'"{point.case}"', varied)))


def set_flags(settings: Mapping[str, object]) -> str:
    """What to add to a command to get these settings."""
    return " ".join(f"--set {shlex.quote(f'{path}={as_typed(value)}')}" for path, value in settings.items())


def run_length(scenario: Scenario) -> str:
    run = scenario.run
    if run.duration is None:
        return f"{run.units} units" if run.units else "the order list"
    if run.warmup == "auto":
        return f"{duration(run.duration)} after an automatic warm-up"
    return duration(run.duration) + (f" after a warm-up of {duration(run.warmup)}" if run.warmup else "")
