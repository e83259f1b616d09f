"""Shifts, breaks and days off."""

import itertools

HOUR = 3600


def hours(calendar, count):
    return [(start / HOUR, end / HOUR) for start, end in itertools.islice(calendar.windows(), count)]


def test_a_night_shift_runs_past_midnight_with_its_break(case):
    shift = "{days: fri, from: 22:00, to: 06:00, breaks: {from: 02:00, to: 02:30}}"
    calendar = case("shifts", f"calendar.shifts={shift}").calendar
    assert hours(calendar, 3) == [(118, 122), (122.5, 126), (286, 290)]


def test_the_first_week_has_its_share_of_sunday_night_like_any_other(case):
    nights = "calendar.shifts={days: sun, from: 22:00, to: 06:00, breaks: {from: 23:00, to: 23:30}}"
    assert hours(case("shifts", nights).calendar, 3) == [(0, 6), (166, 167), (167.5, 174)]
    sunday_off = case("shifts", nights, "calendar.days_off=[2027-02-28]", "run.start=2027-03-01")
    assert hours(sunday_off.calendar, 1) == [(166, 167)]


def test_a_day_off_by_number_or_by_date(case):
    by_number = case("shifts", "calendar.days_off=[1]")
    by_date = case("shifts", "calendar.days_off=[2027-03-01]", "run.start=2027-03-01")
    assert hours(by_number.calendar, 1) == hours(by_date.calendar, 1) == [(30, 34)]


def test_equipment_keeps_the_shops_calendar_unless_it_has_its_own(case):
    scenario = case(
        "shifts", "equipment.raw.calendar=always", "equipment.M.calendar.shifts={from: 1:00, to: 2:00}"
    )
    assert scenario.calendar_of("raw") is None
    assert hours(scenario.calendar_of("M"), 2) == [(1, 2), (25, 26)]
    assert hours(scenario.calendar_of("done"), 1) == [(6, 10)]
