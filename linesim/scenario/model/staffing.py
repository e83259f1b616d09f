"""Questions about the people of a valid scenario: how many are on duty, and when."""

from collections.abc import Sequence
from itertools import takewhile

from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.calendar import WEEK, Calendar, Window


def mean_on_duty(scenario: ScenarioModel, name: str) -> float:
    """The people, or the machines, that are on duty, as a mean over all the hours of a usual week."""
    calendar, count = scenario.calendar_of(name), scenario.equipment[name].count
    if calendar is None:
        return count
    if not calendar.is_staffed:
        return count * calendar.weekly_seconds / WEEK
    return sum(calendar.weekly_seconds_with(people + 1) for people in range(count)) / WEEK


def shares_of_work(scenario: ScenarioModel, crews: Sequence[str]) -> dict[str, float]:
    """How work that any of these crews can do is shared, if each does as much as its hours allow."""
    if len(crews) < 2:
        return dict.fromkeys(crews, 1.0)
    hours = {name: mean_on_duty(scenario, name) for name in crews}
    return {name: own / sum(hours.values()) for name, own in hours.items()}


def most_on_duty(scenario: ScenarioModel, crews: Sequence[str], place: str) -> int:
    """The most people of these crews who are ever on duty together while the place is."""
    hours = _usual_week(scenario.calendar_of(place), 1)
    people = [week for crew in crews for week in _weeks_of_people(scenario, crew)]
    moments = {start for week in (hours, *people) for start, _ in week}
    return max(sum(_covers(week, time) for week in people) for time in moments if _covers(hours, time))


def _weeks_of_people(scenario: ScenarioModel, crew: str) -> list[list[Window]]:
    calendar, count = scenario.calendar_of(crew), scenario.equipment[crew].count
    if calendar is not None and calendar.is_staffed:
        return [_usual_week(calendar, people + 1) for people in range(count)]
    return [_usual_week(calendar, 1)] * count


def _usual_week(calendar: Calendar | None, people: int) -> list[Window]:
    if calendar is None:
        return [(0.0, WEEK)]
    windows = calendar.model_copy(update={"days_off": []}).windows(people)
    return list(takewhile(lambda window: window[0] < WEEK, windows))


def _covers(week: list[Window], time: float) -> bool:
    return any(start <= time < end for start, end in week)
