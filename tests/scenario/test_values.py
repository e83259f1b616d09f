"""Quantities, numbers, dates, distributions and calendars."""

import datetime as dt
import itertools
import math
import subprocess
import sys

import numpy as np
import pint
import pytest

from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing import units
from linesim.scenario.parsing.dates import parse_moment
from linesim.scenario.parsing.units import parse_quantity

HOUR = 3600


@pytest.mark.parametrize(
    ("dimension", "value", "spellings"),
    [
        (units.TIME, 90, ["90 s", "90s", "1.5 min", "1,5 min", "1 min 30 s", "90 с", "1,5 мин", "90\u00a0s"]),
        (units.TIME, 1500, ["1 500 s", "1,500.0 s", "1.500,0 s", "1'500 s", "1.5e3 s"]),
        (units.LENGTH, 60e-6, ["60 um", "60 µm", "60 μm", "60 мкм", "0.06 mm", "0,060 мм"]),
        (units.LENGTH, 0.1016, ["4 in", "4 inches", "101.6 MM", "Ø101.6 mm"]),
        (units.POWER, 20e3, ["20 kW", "20 KW", "20 кВт", "0.02 MW", "20 kilowatt"]),
        (units.TEMPERATURE, 20, ["20 °C", "20 C", "20°С", "68 °F", "293.15 K", "20 degC"]),
        (units.HEAT_TRANSFER, 15, ["15 W/m2K", "15 W/(m²·K)", "15 W/m^2/K", "15 Вт/(м²·°С)", "15 W m-2 K-1"]),
        (units.SPECIFIC_HEAT, 470, ["470 J/kgK", "470 J/(kg·K)", "0.47 kJ/(kg °C)", "470 Дж/(кг·К)"]),
        (units.EXPANSION, 11.5e-6, ["11.5e-6 /K", "11.5e-6 1/K", "11,5·10⁻⁶ K⁻¹", "11.5 µm/(m·K)"]),
        (units.CONDUCTIVITY, 46, ["46 W/mK", "46 W/(m·K)", "46 Вт/(м·К)"]),
        (units.PRESSURE, 350e6, ["350 MPa", "350 N/mm²", "350 МПа", "3500 bar"]),
        (units.SPEED, 0.2, ["0.2 m/s", "12 m/min", "0,2 м/с"]),
    ],
)
def test_a_quantity_in_each_spelling(dimension, value, spellings):
    assert [parse_quantity(text, dimension) for text in spellings] == pytest.approx([value] * len(spellings))


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    for dimension in (units.TIME, units.LENGTH, units.SPEED, units.POWER, units.FORCE, units.MASS_FLOW):
        for unit, factor in dimension.factors.items():
            assert registry.Quantity(1, unit).m_as(dimension.base) == pytest.approx(factor), unit


def test_usual_units_need_no_heavy_import(case):
    folder = case("ring").folder
    script = (
        "import sys, pathlib, linesim.scenario as s; [s.load(p) for p in pathlib.Path().glob('*.yaml')];"
        "print(*{'pint', 'pandas', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=folder).strip() == b""


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (10, "10 s"),
        ("1,500 s", "1.5 or 1500"),
        ("nan s", "finite"),
        ("inf s", "finite"),
        (math.inf, "finite"),
        ("1e300 s", "too large"),
        ("10 kW", "not a unit of time"),
        ("10 m", "not a unit of time"),
        ("9**9**9 s", "not a unit of time"),
        (True, "not a time"),
    ],
)
def test_what_is_not_a_time_is_refused_with_its_cause(value, words):
    with pytest.raises(BadValueError, match=words):
        parse_quantity(value, units.TIME)


def test_milliwatts_are_not_megawatts():
    assert parse_quantity("5 mW", units.POWER) == pytest.approx(0.005)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-14", "2027/3/14", "20270314", "14.03.2027", "14.03.27", "14/03/2027", "3/14/2027"),
        *("14 Mar 2027", "14-Mar-27", "March 14, 2027", "Sun, 14 March 2027", "14 марта 2027 г."),
    ],
)
def test_a_date_in_each_spelling(text):
    assert parse_moment(text) == dt.datetime(2027, 3, 14)


@pytest.mark.parametrize("text", ["2027-03-14T14:30:00Z", "14.03.2027 14:30", "3/14/2027 2:30 PM"])
def test_a_date_with_a_time_of_day(text):
    assert parse_moment(text) == dt.datetime(2027, 3, 14, 14, 30)


@pytest.mark.parametrize(("text", "words"), [("03/04/2027", "ambiguous"), ("2027-02-30", "not a date")])
def test_an_ambiguous_date_is_refused(text, words):
    with pytest.raises(BadValueError, match=words):
        parse_moment(text)


@pytest.mark.parametrize(
    ("distribution", "mean", "sd"),
    [
        ("{dist: exponential, mean: 1 min}", 60, 60),
        ("{dist: normal, mean: 60 s, sd: 5 s}", 60, 5),
        ("{dist: normal, mean: 0, sd: 10 s}", 7.979, 6.028),  # half-normal: σ√(2/π), σ√(1 − 2/π)
        ("{dist: lognormal, mean: 60 s, sd: 20 s}", 60, 20),
        ("{dist: gamma, mean: 60 s, sd: 20 s}", 60, 20),
        ("{dist: uniform, min: 30 s, max: 90 s}", 60, 17.32),
        ("{dist: triangular, min: 0, mode: 30 s, max: 60 s}", 30, 12.25),
        ("{dist: weibull, shape: 2, scale: 100 s, location: 10 s}", 98.62, 46.33),  # Rayleigh
        ("{dist: wear_out, shape: 1, scale: 100 s, sudden: 300 s}", 75, 75),  # the two rates add
        ("{dist: empirical, values: [50 s, 70 s]}", 60, 10),
    ],
)
def test_a_distribution_has_its_textbook_moments(case, distribution, mean, sd):
    time = case("queue", f"routes.part.1.time={distribution}").routes["part"][1].time
    draws = time.sample(np.random.default_rng(1), 200_000)
    assert time.mean == pytest.approx(mean, rel=1e-3)
    assert (draws.mean(), draws.std()) == pytest.approx((mean, sd), rel=0.01)
    assert draws.min() >= 0
    assert time.fixed is None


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
