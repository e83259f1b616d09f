"""How the reports of studies name results and settings."""

import shlex
from collections.abc import Mapping, Sequence

from linesim.analysis.results.measures import KPIS, Label
from linesim.formatting import duration
from linesim.report.base.blocks import Quantity
from linesim.report.base.numbers import Value
from linesim.scenario import Scenario
from linesim.studies.design.space import as_typed
from linesim.studies.sweep.points import SweepResult

_SHARES = ("share", "utilization", "load_factor", "oee", "availability", "effectiveness", "quality")


def label(name: str, scenario: Scenario) -> Label:
    """The label of a KPI, or of another result by its path. Such a path already ends in its unit."""
    text, unit = KPIS.get(name) or Label(short_path(name))
    if name.endswith(_SHARES) or ".states." in name:
        return Label(text, "%")
    return Label(text, scenario.costs.currency or "") if name == "cost_per_unit" else Label(text, unit)


def titled(label: Label) -> str:
    """The title of an axis or a column, such as "Throughput, units/h"."""
    return ", ".join(filter(None, label))


def scale(label: Label) -> float:
    return 100.0 if label.unit == "%" else 1.0


def in_column(value: Value, label: Label, path: Sequence[str | int] = ()) -> Quantity:
    """A cell without its unit, for a column whose heading gives the unit."""
    return Quantity(value, "%" if label.unit == "%" else "", path)


def heading(label: Label) -> str:
    return label.text if label.unit == "%" else titled(label)


def short_path(path: str) -> str:
    """A path without the section that it starts in: "B1.capacity"."""
    section, _, rest = path.partition(".")
    return rest if section in ("equipment", "joints", "routes", "parts") and "." in rest else path


def short_value(value: object) -> str:
    text = as_typed(value)
    return text if len(text) <= 40 else f"{text[:39]}…"


def settings_text(settings: Mapping[str, object]) -> str:
    return ", ".join(f"{short_path(path)} = {short_value(value)}" for path, value in settings.items())


def point_text(sweep: SweepResult, index: int) -> str:
    point = sweep.points[index]
    varied = settings_text({path: point.settings[path] for path in sweep.varied})
    return ", ".join(filter(None, (point.case and f'"{point.case}"', varied)))


def set_flags(settings: Mapping[str, object]) -> str:
    """The `--set` flags that apply these settings."""
    return " ".join(f"--set {shlex.quote(f'{path}={as_typed(value)}')}" for path, value in settings.items())


def run_length(scenario: Scenario) -> str:
    run = scenario.run
    if run.duration is None:
        return f"{run.units} units" if run.units else "the order list"
    if run.warmup == "auto":
        return f"{duration(run.duration)} after an automatic warm-up"
    return duration(run.duration) + (f" after a warm-up of {duration(run.warmup)}" if run.warmup else "")
