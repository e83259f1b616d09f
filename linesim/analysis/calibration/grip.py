"""A seat's contact conductance from a timed grip."""

import math
from dataclasses import dataclass, replace

from linesim.analysis.statistics.estimates import Estimate
from linesim.errors import InputError, Problem
from linesim.formatting import duration, number
from linesim.joining.process_sheet.line_conditions import LineConditions
from linesim.joining.thermal.set_points import joining_clearance, least_that
from linesim.physics.contact import TwoMasses

_LEAST, _MOST = 0.1, 1e6
"""W/(m²·K)."""
_TIMING = 0.1
"""The moment of gripping is taken to be known within this share of the time."""


@dataclass(frozen=True)
class TimedGrip:
    seconds: float
    interference: float | None = None
    """Of the pair that was timed. Default: the middle of the fit."""
    celsius: float | None = None
    """Of the outer part at contact. Default: what the line brings it to."""


@dataclass(frozen=True)
class GripCalibration:
    seconds: float
    interference: float
    celsius: tuple[float, float]
    """Of the outer and the inner part at contact."""
    conductance: Estimate
    """W/(m²·K)."""
    seconds_before: float
    """What the scenario gives as it stands."""


def calibrate_grip(
    line: LineConditions, timed: TimedGrip, heat_transfer: float | None = None
) -> GripCalibration:
    """`heat_transfer` replaces the shop's, where a curve has given a better one. Raises InputError."""
    task, ambient = line.task, line.task.scenario.shop.ambient
    if task.settings.method == "press" or (task.splits and not task.joins):
        cause = "this joint is not shrunk together, so it has no grip time."
        raise InputError(task.scenario.problem(("joints", task.name), cause, "Leave out --grip."))
    limits = task.scenario.limits(task.name)
    interference = timed.interference or (max(limits.n_min, 0.0) + limits.n_max) / 2
    masses = before = line.design.set_points.masses if line.design else task.parts.masses
    if heat_transfer is not None:
        masses = _in_air(masses, line, heat_transfer)
    outer, inner = _at_contact(line, interference)
    outer = outer if timed.celsius is None else timed.celsius - ambient
    if masses.opening(outer, inner) <= interference:
        cause = (
            f"at {number(ambient + outer, 3)} °C a pair with "
            f"{number(interference * 1e6, 3)} µm does not go together."
        )
        raise InputError(Problem(cause, "Check --temperature and --interference.", key="--grip"))

    def seconds(conductance: float) -> float:
        return replace(masses, conductance=conductance * masses.area).grip_time(interference, outer, inner)

    def conductance(time: float) -> float:
        return least_that(lambda each: seconds(each) <= time, _LEAST, _MOST)

    _check_range(timed.seconds, seconds(_MOST), seconds(_LEAST))
    found = Estimate(*(conductance(timed.seconds * share) for share in (1, 1 + _TIMING, 1 - _TIMING)))
    temperatures = ambient + outer, ambient + inner
    return GripCalibration(
        timed.seconds, interference, temperatures, found, before.grip_time(interference, outer, inner)
    )


def _in_air(masses: TwoMasses, line: LineConditions, heat_transfer: float) -> TwoMasses:
    seat, more = line.task.parts.seat, heat_transfer - line.task.scenario.shop.heat_transfer
    outer, inner = (
        replace(
            mass, loss=max(mass.loss + more * (solid.surface - seat.area) * mass.capacity / solid.capacity, 0)
        )
        for mass, solid in ((masses.outer, seat.outer), (masses.inner, seat.inner))
    )
    return replace(masses, outer=outer, inner=inner)


def _at_contact(line: LineConditions, interference: float) -> tuple[float, float]:
    task = line.task
    design = min(max(interference, task.least), task.most)
    if line.design:
        outer, inner = line.design.set_points.at_contact(design, line.mate_rise)
        return outer, inner or line.mate_rise
    growth = design + joining_clearance(task.settings, task.parts.masses, (design, design)).at(design)
    return growth / task.parts.outer.growth_per_kelvin, 0.0


def _check_range(seconds: float, shortest: float, longest: float) -> None:
    if seconds >= longest:
        cause = f"the air alone would make the joint grip after {duration(longest)}."
    elif seconds <= shortest:
        cause = (
            "even with perfect contact the joint needs "
            f"{duration(shortest) if shortest < math.inf else 'for ever'} to grip."
        )
    else:
        return
    hint = (
        "Give the timed pair's --interference and its --temperature at contact, "
        "and check `shop.heat_transfer`."
    )
    raise InputError(Problem(cause, hint, key="--grip"))
