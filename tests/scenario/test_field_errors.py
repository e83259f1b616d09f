"""Typing mistakes, each of which must get the right hint."""

import pytest

from linesim.scenario import load
from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing.dates import parse_moment


@pytest.mark.parametrize(
    ("setting", "key", "hint"),
    [
        ("joints.seat.sizes.outer={file: a.csv, filter: {a: b}}", "filter", 'Did you mean "where"?'),
        ("joints.seat.sizes.outer={fiel: a.csv, column: bore}", "fiel", 'Did you mean "file"?'),
        ("routes.shaft.1.time={column: time}", "file", "Add it. The file, relative"),
        ("joints.seat.file=a.csv", "file", "Put it under `sizes.outer`"),
    ],
)
def test_a_mistake_in_naming_a_table(case, refusal, setting, key, hint):
    (problem,) = refusal(case, "ring", setting)
    assert problem.key.endswith(f".{key}")
    assert problem.hint.startswith(hint)


@pytest.mark.parametrize("clock", ["13:00 am", "25:00 pm", "24:01"])
def test_a_time_that_no_clock_shows_is_refused(case, refusal, clock):
    (problem,) = refusal(case, "ring", f'calendar.shifts={{from: "06:00", to: "{clock}"}}')
    assert "not a time of day" in problem.cause
    with pytest.raises(BadValueError, match="not a date"):
        parse_moment(f"2027-03-01 {clock}")


@pytest.mark.parametrize(
    ("clock", "hour"), [("12:00 am", 0), ("12:00 pm", 12), ("2:00 pm", 14), ("14:00 pm", 14)]
)
def test_the_twelve_hour_clock(case, clock, hour):
    scenario = case("ring", f'calendar.shifts={{from: "{clock}", to: "22:00"}}')
    assert scenario.calendar.shifts[0].start == 3600 * hour
    assert parse_moment(f"2027-03-01 {clock}").hour == hour


def test_a_column_headed_file_is_no_path_in_a_base_from_another_folder(write, ring_text):
    write("base/times.csv", "file,time (s)\nA,10\nB,30\n")
    time = "time: {file: times.csv, where: {file: B}}"
    write("base/line.yaml", ring_text.replace("time: 5 s", time))
    assert load(write("variant.yaml", "extends: base/line.yaml")).routes["shaft"][1].time.mean == 30


def test_one_setting_may_be_given_as_text(case):
    assert case("ring").with_settings("run.seed=7").run.seed == 7


def test_a_path_without_its_section_is_offered_whole(case, refusal):
    (problem,) = refusal(case, "ring", "heater.power=20 kW")
    assert (problem.key, problem.hint) == ("heater.power", 'Did you mean "equipment.heater.power"?')


@pytest.mark.parametrize("typed", ["line", "line.yaml"])
def test_a_file_with_a_hidden_ending_is_offered(write, refusal, typed):
    (problem,) = refusal(load, write("line.yaml.txt", "").with_name(typed))
    assert problem.hint == 'Did you mean "line.yaml.txt"?'


def test_a_report_is_not_taken_for_a_scenario(write, refusal):
    (problem,) = refusal(load, write("line.html", "<!doctype html>"))
    assert "this is a report" in problem.cause


@pytest.mark.parametrize(
    ("name", "density"), [("Cast iron", 7200), ("stainless-steel", 7900), ("aluminum", 2700)]
)
def test_a_built_in_material_in_its_everyday_spelling(case, name, density):
    scenario = case(
        "ring", f"parts.ring.material={name}", f"materials.own.like={name}", "parts.shaft.material=own"
    )
    assert scenario.material("ring").density == scenario.material("shaft").density == density
