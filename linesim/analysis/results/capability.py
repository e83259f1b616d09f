"""How well a joint's parts hold their tolerances, and the groups into which selection sorts them."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from linesim.engine.records.record import RunRecord
from linesim.joining.recipe import prepare_recipes
from linesim.joining.selection.groups import sorting
from linesim.joining.selection.sizes import SIZE_EPSILON, MachiningProcess, Sizes, processes
from linesim.scenario import Scenario
from linesim.scenario.model.routing import is_split
from linesim.scenario.schema.joints import COOLING_METHODS, HEATING_METHODS
from linesim.scenario.schema.sizes import MeasuredSizes

_MICRON = 1e-6
_BINS = 24


def size_capability(scenario: Scenario, joint: str) -> dict[str, dict[str, Any]]:
    """The histogram, Cp, Cpk and shares out of tolerance of "outer" and "inner", where sizes are given."""
    settings = scenario.joints[joint]
    return {
        process.side: {"part": getattr(settings, process.side), **_capability(process)}
        for process in processes(scenario, joint)
        if process.source is not None
    }


def group_table(scenario: Scenario, joint: str, records: Sequence[RunRecord]) -> list[dict[str, Any]]:
    """Each size group's limits, set-point and share of the joints made; empty for a joint without groups."""
    settings = scenario.joints[joint]
    if settings.strategy != "selective" or settings.matching != "groups" or is_split(scenario, joint):
        return []
    recipe = prepare_recipes(scenario)[joint]
    made: Counter[int] = Counter()
    for record in records:
        made.update(record.joints[joint].groups)

    def celsius(part: str, methods: tuple[str, ...], design: float) -> float | None:
        return scenario.shop.ambient + recipe.set_point(part, design) if settings.method in methods else None

    rows = []
    for index, group in enumerate(sorting(scenario, joint).groups):
        design = group.interference[1] + settings.guard_band
        rows.append(
            {
                "group": index + 1,
                "outer_um": _microns(group.outer),
                "inner_um": _microns(group.inner),
                "interference_um": _microns(group.interference),
                "set_point_c": celsius(settings.outer, HEATING_METHODS, design),
                "cooled_to_c": celsius(settings.inner, COOLING_METHODS, design),
                "share": made[index] / made.total() if made else None,
            }
        )
    return rows


def _capability(process: MachiningProcess) -> dict[str, Any]:
    """σ is that of the whole sample, since a file does not say which parts were made together."""
    sizes = process.representative_sizes()
    mean = process.mean
    sd = float(sizes.std(ddof=1)) if np.ptp(sizes) else 0.0
    counts, edges = np.histogram(sizes / _MICRON, _edges(sizes / _MICRON))
    return {
        "measured": None if process.measured is None else len(sizes),
        "source": process.source.source if isinstance(process.source, MeasuredSizes) else None,
        "limits_um": _microns((process.lower, process.upper)),
        "mean_um": mean / _MICRON,
        "sd_um": sd / _MICRON,
        "cp": process.tolerance / (6 * sd) if sd else None,
        "cpk": min(process.upper - mean, mean - process.lower) / (3 * sd) if sd else None,
        "below_tolerance": float(np.mean(sizes < process.lower - SIZE_EPSILON)),
        "above_tolerance": float(np.mean(sizes > process.upper + SIZE_EPSILON)),
        "histogram": {"edges_um": edges.tolist(), "shares": (counts / len(sizes)).tolist()},
    }


def _edges(microns: Sizes) -> list[float]:
    """Bins of whole microns with edges at the halves, so that a gauge's rounding leaves no empty bins."""
    first, last = round(float(microns.min())), round(float(microns.max()))
    width = (last - first) // _BINS + 1
    return [edge - 0.5 for edge in range(first, last + width + 1, width)]


def _microns(limits: tuple[float, float]) -> list[float]:
    return [round(limit / _MICRON, 6) for limit in limits]
