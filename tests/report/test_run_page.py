import html
import math
import re
from itertools import combinations
from pathlib import Path

import pytest

from linesim import load, simulate
from linesim.analysis.statistics.estimates import Estimate
from linesim.cli.options import show
from linesim.report.base.blocks import Drawing, Table
from linesim.report.base.numbers import estimate
from linesim.report.base.page import Page, Row, Section
from linesim.report.base.terminal_summary import terminal_summary
from linesim.report.base.theme import STATE_COLOURS
from linesim.report.run.floor_plan import CELL, floor_plan, links
from linesim.report.run.page import run_page
from linesim.scenario import from_mapping

CASES = Path(__file__).parents[1] / "cases"
SCENARIOS = Path(__file__).parents[2] / "scenarios"


@pytest.fixture(scope="module")
def result(awkward):
    return awkward


@pytest.fixture(scope="module")
def figures(result):
    return result.figures()


def serial(machines, positions=(), **run):
    places = [f"M{k}" for k in range(machines)]
    equipment = {name: {"type": "machine", "power": "1 kW"} for name in places}
    for name, position in zip(places, positions, strict=False):
        equipment[name]["position"] = position
    steps = [{"at": name, "time": {"dist": "uniform", "min": "5 s", "max": "15 s"}} for name in places]
    return from_mapping(
        {
            "equipment": {"raw": {"type": "storage"}, **equipment, "done": {"type": "storage"}},
            "routes": {"part": [{"at": "raw"}, *steps, {"at": "done"}]},
            "run": {"replications": 1, "warmup": "30 min", "duration": "1 h", **run},
        }
    )


def test_a_random_line_with_physics_has_every_chart(figures):
    assert set(figures) >= {
        "Typical cycle",
        "Mean shares",
        "Time by state",
        "Gantt chart",
        "Buffer levels",
        "Buffer levels in time",
        "Lead time",
        "A part's temperature, from heater to grip",
        "Interference: <b>seat",
        "Where the energy of one unit goes",
        "Load curve",
    }


def test_every_axis_of_numbers_names_its_unit(figures):
    layouts = (figure.to_dict()["layout"] for figure in figures.values() if hasattr(figure, "layout"))
    axes = [layout[name] for layout in layouts for name in ("xaxis", "yaxis") if name in layout]
    assert all(", " in axis["title"]["text"] for axis in axes if axis.get("type") != "category")


def test_a_state_has_one_colour_in_every_chart(figures):
    bars = [*figures["Time by state"].data, *figures["Gantt chart"].data]
    assert all(trace.marker.color == STATE_COLOURS[trace.name] for trace in bars)


def test_the_sankey_diagram_accounts_for_all_the_energy(result, figures):
    links = figures["Where the energy of one unit goes"].data[0].link
    flows = list(zip(links.source, links.target, links.value, strict=True))
    from_grid = sum(value for source, _, value in flows if source == 0)
    to_accounts = sum(value for _, target, value in flows if target not in links.source)
    assert [from_grid, to_accounts] == pytest.approx([result.kpis.energy_per_unit_kwh.mean] * 2, rel=1e-5)


def test_the_histograms_have_the_means_of_the_result(result, figures):
    def mean(title):
        bars = figures[title].data[0]
        assert sum(bars.y) == pytest.approx(100)
        return sum(x * y for x, y in zip(bars.x, bars.y, strict=True)) / 100

    assert mean("Interference: <b>seat") == pytest.approx(
        result.joints["<b>seat"].interference_um.mean, rel=0.01
    )
    assert mean("Lead time") == pytest.approx(result.kpis.lead_time_s.mean, rel=0.03)


def test_the_weekly_load_is_the_power_in_shifts_and_nothing_outside():
    shifts = {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}
    scenario = serial(1, duration="9 d", warmup=0).with_settings(
        {"calendar": shifts, "routes.part.1.time": "1 h"}
    )
    kilowatts = simulate(scenario, jobs=1).figures()["Load over the week"].data[0].y
    monday, thursday = (
        kilowatts[:96],
        kilowatts[3 * 96 : 4 * 96],
    )  # the run has two of one, and one of the other
    assert monday == pytest.approx([0] * 24 + [1] * 32 + [0] * 40)
    assert thursday == pytest.approx(monday)


def test_sections_with_nothing_to_show_are_left_out():
    text = run_page(simulate(load(CASES / "serial-3.yaml", ["run.duration=2 h"]), jobs=1)).html()
    assert "<h2>Equipment</h2>" in text
    assert not any(f"<h2>{title}</h2>" in text for title in ("Joints", "Energy", "Orders"))


def test_a_line_that_finishes_nothing_still_has_a_report():
    text = run_page(simulate(serial(3, warmup=0, duration="1 s"), jobs=1)).html()
    assert "finished no good unit" in text


def test_the_report_of_a_long_run_on_a_long_line_stays_under_8_mb():
    """The run is longer than the trace, so a longer one would add nothing."""
    result = simulate(serial(60, warmup=0, duration="1 h"), jobs=1)
    assert result.trace.end < 3600
    assert len(run_page(result).html().encode()) < 8e6


@pytest.fixture(scope="module")
def orders(tmp_path_factory):
    """An hour a unit from Monday 00:00: A is done at 02:00, and B at 05:00, an hour late."""
    folder = tmp_path_factory.mktemp("orders")
    (folder / "заказы.csv").write_text(
        "order,product,quantity,release,due\n"
        "<b>A,part,2,2027-03-01 00:00,2027-03-01 12:00\n"
        "B,part,3,2027-03-01 01:00,2027-03-01 04:00\n"
    )
    (folder / "line.yaml").write_text(
        "equipment: {raw: {type: storage}, M: {type: machine}, done: {type: storage}}\n"
        "routes: {part: [{at: raw}, {at: M, time: 2 h}, {at: done}]}\n"
        "release: {orders: заказы.csv}\n",
        encoding="utf-8",
    )
    return simulate(load(folder / "line.yaml", ["routes.part.1.time=1 h"]), jobs=1)


def test_orders_are_drawn_from_release_to_finish_and_the_late_stand_out(orders):
    in_time, late, due = orders.figures()["Orders against their due dates"].data
    assert [24 * in_time.base[0], 24 * in_time.x[0]] == pytest.approx([0, 2])
    assert [24 * late.base[0], 24 * late.x[0]] == pytest.approx([1, 4])
    assert late.marker.color != in_time.marker.color
    assert [24 * day for day in due.x] == pytest.approx([12, 4])


def test_the_run_can_be_repeated_from_its_report_alone(orders, tmp_path):
    scenario, table = map(html.unescape, re.findall("<pre>(.*?)</pre>", run_page(orders).html(), re.DOTALL))
    (tmp_path / "line.yaml").write_text(scenario, encoding="utf-8")
    (tmp_path / "заказы.csv").write_text(table, encoding="utf-8", newline="")
    assert simulate(tmp_path / "line.yaml", jobs=1).to_dict() == orders.to_dict()


def test_on_the_terminal_words_align_left_and_pictures_leave_no_gap(capsys):
    table = Table("", ["Name", "Mass", "Finding"], [["a", 1.0, "no"], ["b", 200.0, "clearly better"]])
    show(
        terminal_summary(
            Page("Run", "Line", "Fine.", sections=[Section("", [table, Row([Drawing("", "<svg/>")])])])
        )
    )
    assert capsys.readouterr().out.endswith("a        1  no\nb      200  clearly better\n")


def test_a_notebook_shows_the_answer(result):
    assert "units an hour" in result._repr_html_()
    assert "<b>line" not in result._repr_html_()


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (Estimate(37.7123, 37.3, 38.1246), "kW", "37.7 ± 0.4 kW"),
        (Estimate(0.61111), "%", "61.1 %"),
        (Estimate(0.61234, 0.56, 0.66468), "%", "61 ± 5 %"),
        ({"mean": 0.5, "low": 0.49999, "high": 0.50001}, "%", "50.0 %"),
        (math.nan, "s", "–"),
    ],
)
def test_an_estimate_has_no_more_digits_than_its_interval_supports(value, unit, text):
    assert estimate(value, unit) == text


def test_the_floor_plan_keeps_positions_to_scale_with_y_upward():
    scenario = serial(3, positions=[[0, 0], [8, 0], [8, 6]])
    spots = floor_plan(scenario, list(scenario.equipment), 9)
    along = (spots["M1"][0] - spots["M0"][0]) * CELL[0]
    up = (spots["M1"][1] - spots["M2"][1]) * CELL[1]
    assert along / up == pytest.approx(8 / 6)


def test_on_a_phone_a_flow_with_branches_runs_straight_down():
    scenario = load(SCENARIOS / "gear-shaft.yaml")
    spots = floor_plan(scenario, [name for name in scenario.equipment if name != "robot"], 4)
    assert all(spots[end][1] - spots[start][1] == 1 for start, end in links(scenario))


@pytest.mark.parametrize("columns", [9, 4])
def test_crews_get_places_of_their_own(columns):
    crews = {f"equipment.crew-{k}": {"type": "crew"} for k in range(7)}
    scenario = load(SCENARIOS / "gear-shaft.yaml", crews)
    assert_apart(floor_plan(scenario, [name for name in scenario.equipment if name != "robot"], columns))


@pytest.mark.parametrize("positions", [(), [[0, 0], [0, 0], [0.1, 0], [90, 40]]])
def test_no_equipment_hides_another_on_the_floor_plan(positions):
    scenario = serial(58, positions)
    spots = floor_plan(scenario, list(scenario.equipment), 9)
    assert len(spots) == 60
    assert_apart(spots)


def assert_apart(spots):
    assert all(max(abs(a[0] - b[0]), abs(a[1] - b[1])) > 0.9 for a, b in combinations(spots.values(), 2))
