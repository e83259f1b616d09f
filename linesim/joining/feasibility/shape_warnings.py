"""Warnings about where a thermal model falls short: sharp corners, and blocks where they are unsafe."""

from collections.abc import Iterator

import numpy as np

from linesim.joining.feasibility.quantities import about
from linesim.joining.thermal import temperature_curves
from linesim.joining.thermal.design import Design, Task, last_of
from linesim.joining.thermal.part_models import HeatedPart, bands_of, elements, one_watt
from linesim.joining.thermal.treatment import spread_for
from linesim.physics.network import Network
from linesim.physics.shapes.mesh import mesh_of
from linesim.scenario.schema.equipment import Heater
from linesim.scenario.schema.parts import OutlinedPart, Plate, Wheel

_MOST_BARREL = 0.4
"""A ring's smallest growth lacks at most this share of what the spread of its temperatures would grow it."""


def shape_warnings(design: Design) -> Iterator[str]:
    task = design.task
    if any(operation.heating.visits for operation in task.operations):
        yield from sharp_corners(task)
    if last_of(task.coolings) and len(task.parts.inner.solid.sections) > 1:
        yield (
            f'"{task.settings.inner}" is cooled on the block model, which takes its seat to shrink evenly, '
            "with its mean temperature. A thin web cools before a thick rim, so allow more time."
        )
    if task.settings.method != "press" and not task.parts.outer.is_shaped:
        for visit in last_of(task.heatings):
            if visit.seconds is None and isinstance(heater := task.equipment(visit.equipment), Heater):
                yield from _of_uneven_ring(design, visit.equipment, heater)


def sharp_corners(task: Task) -> Iterator[str]:
    """Those of the part itself. Where a tyre overhangs its wheel there is no corner in the metal."""
    shape, typed = task.parts.outer.solid.shape, task.scenario.parts[task.settings.outer]
    if shape is None or not isinstance(typed, OutlinedPart | Wheel):
        return
    mesh = mesh_of((shape.regions[0].loops,))
    if not len(corners := mesh.nodes[mesh.sharp_corners]):
        return
    if isinstance(typed, Wheel):
        place, hint = f"a diameter of {about(2 * corners[0, 0], 'mm')}", "Give the wheel a `fillet`."
    else:
        place = typed.outline.place(corners[0] + (typed.centre if isinstance(typed, Plate) else 0))
        hint = "Draw its fillet." if typed.outline.file else "Give its radius as that point's third number."
    more = f", and {len(corners) - 1} more" * (len(corners) > 1)
    yield (
        f'"{task.settings.outer}" has a sharp inside corner at {place}{more}. No model can give the stress '
        f"there, so it is left out of the limit. {hint}"
    )


def _of_uneven_ring(design: Design, name: str, heater: Heater) -> Iterator[str]:
    """Heat in a skin makes a ring's bore barrel, until it has evened out."""
    task, part = design.task, design.task.parts.outer
    seconds = design.treatments[name].reach(0.0, design.outer_rise(task.most)).seconds
    transit = min(leg.transit for leg in task.heatings if leg.visits)
    spare = design.set_points.clearance.at(task.most) - design.min_clearance
    if (lacking := _barrel(part, heater, seconds, transit, spare)) > spare:
        yield (
            f'"{task.settings.outer}" is still unevenly hot at contact, so its bore is '
            f"{about(lacking, 'µm')} narrower in places than the block model for rings says. "
            "Give it less power "
            "or more time to even out, or describe it with `shape: revolved` so that the line allows for it."
        )


def _barrel(part: HeatedPart, heater: Heater, seconds: float, transit: float, matters: float) -> float:
    """The mean growth less the smallest. The elements are asked only if it may be more than `matters`."""
    spread, watts = spread_for(part, heater, 0.0), heater.power * heater.efficiency
    blocks, history = temperature_curves.history(part, watts, spread)
    spread_of_rises = float(np.ptp(blocks.left(history.state_at(seconds), transit)))
    if _MOST_BARREL * spread_of_rises * part.growth_per_kelvin < matters:
        return 0.0
    reduced = elements(part, bands_of(part, spread))
    in_air, mean_watts = (
        Network(reduced.model, part.heat_transfer),
        np.interp(seconds, history.seconds, history.supplied) / seconds,
    )
    state = in_air.left(in_air.heated(mean_watts * one_watt(reduced.model, spread), seconds), transit)
    return float(reduced.mean_growth @ state - reduced.model.seat_rise(state) * part.growth_per_kelvin)
