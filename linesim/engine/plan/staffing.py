"""Leaves out the alternatives of a step that are never on duty together with its operator."""

from itertools import takewhile

from linesim.engine.plan.route import Route, Stage
from linesim.errors import InputError
from linesim.scenario import Scenario
from linesim.scenario.schema.calendar import WEEK, Calendar, Window


def keep_staffed_places(scenario: Scenario, route: Route) -> None:
    """Raises InputError for a step that has no other."""
    for stage in route.stages:
        if not (crew := stage.step.operator):
            continue
        listed, hours = stage.places, scenario.calendar_of(crew)
        staffed = tuple(name for name in listed if _overlap(scenario.calendar_of(name), hours))
        if not staffed:
            raise _never_staffed(scenario, stage, crew)
        # A part stays on one machine for steps in a row, so the choice is made at the first of them.
        for earlier in route.stages[stage.index :: -1]:
            if earlier.places != listed:
                break
            earlier.places = staffed
        for freed in stage.frees:
            freed.stages[0].places = staffed


def _overlap(first: Calendar | None, second: Calendar | None) -> bool:
    if first is None or second is None or first is second:
        return True
    others = _usual_week(second)
    return any(start < until and since < end for start, end in _usual_week(first) for since, until in others)


def _usual_week(calendar: Calendar) -> list[Window]:
    windows = calendar.model_copy(update={"days_off": []}).windows()
    return list(takewhile(lambda window: window[0] < WEEK, windows))


def _never_staffed(scenario: Scenario, stage: Stage, crew: str) -> InputError:
    places = " or ".join(f'"{name}"' for name in stage.places)
    cause = f'"{crew}" is never on duty at the same time as {places}, so this step can never be done.'
    hint = "Change a `calendar` so that their shifts overlap, or name another crew."
    return InputError(scenario.problem(("routes", stage.route.part, stage.written, "operator"), cause, hint))
