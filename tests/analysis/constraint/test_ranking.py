"""Lines whose limit is plain from their figures, and is not their busiest machine. `check` must agree."""

import pytest

import linesim
from linesim.analysis.results.capacity import estimate_capacity
from linesim.analysis.results.summary import answer
from linesim.engine import plan_line
from tests.support.small_lines import JOIN, TWO, scenario, shift

QUICK = ["routes.part.1.time=60 s", "routes.part.2.time=50 s", "run.duration=24 h", "run.warmup=24 h"]
BETWEEN = "routes.part=[{at: raw}, {at: M, time: 60 s}, {at: X%s}, {at: N, time: 50 s}, {at: done}]"
BOTH = ["routes.part.1.%s=X", "routes.part.2.%s=X"]
LINES = {
    "fewer shifts": ([f"equipment.N.calendar={shift('06:00', '14:00')}"], "N", 3600 / 50 / 3, "capacity"),
    "a drying rack": (
        ["equipment.X={type: storage, capacity: 5}", BETWEEN % ", time: 10 min"],
        "X",
        30,
        "buffer",
    ),
    "a slow belt": (
        ["equipment.X={type: conveyor, length: 3 m, pitch: 1 m, speed: 0.5 m/min}", BETWEEN % ""],
        "X",
        30,
        "capacity",
    ),
    "one operator": (
        ["equipment.X={type: crew}", *(each % "operator" for each in BOTH)],
        "X",
        3600 / 110,
        "capacity",
    ),
    "an operator who walks": (
        ["equipment.X={type: crew, walk: 5 s}", *(each % "operator" for each in BOTH)],
        "X",
        30,
        "capacity",
    ),
    "a WIP limit": (["release.part.wip_limit=1"], "release.part.wip_limit", 3600 / 110, "supply"),
    "the power limit": (
        ["equipment.M.power=5 kW", "equipment.N.power=5 kW", "shop.power_limit=7 kW"],
        "shop.power_limit",
        3600 / 110,
        "power",
    ),
    "slow arrivals": (["release.part.every=2 min"], "raw", 30, "supply"),
    "a sampling gauge": (["routes.part.2={at: N, time: 10 min, every: 5 parts}"], "N", 30, "capacity"),
}


@pytest.mark.parametrize(("settings", "name", "capacity", "remedy"), LINES.values(), ids=LINES)
def test_check_run_and_advice_agree_on_the_limit(settings, name, capacity, remedy):
    line = scenario(TWO, *QUICK, *settings)
    estimate, result = estimate_capacity(plan_line(line)), linesim.simulate(line, jobs=1, advice=True)
    assert (estimate.bottleneck, result.bottleneck) == (name, name)
    assert estimate.constraints[0].capacity_per_h == pytest.approx(capacity)
    assert result.advice[0].kind == remedy
    assert result.advice[0].change.low > 0


def rings_every(interval):
    return linesim.simulate(scenario(JOIN, f"release.ring.every={interval}", "run.duration=100 h"), jobs=1)


def test_a_component_that_arrives_too_slowly_is_named_by_its_storage():
    result = rings_every("20 min")
    assert (result.bottleneck, result.settled) == ("rings", True)


def test_a_stock_that_grows_is_warned_of_and_is_not_settled():
    result = rings_every("5 min")
    assert (result.bottleneck, result.settled) == ("heater", False)
    assert any('"ring" in "rings" grows without end' in warning for warning in result.warnings)


def test_a_belt_shows_how_full_it_is():
    # A part comes each minute and rides for two, on a belt with ten places.
    belt = "equipment.X={type: conveyor, length: 10 m, pitch: 1 m, speed: 5 m/min}"
    result = linesim.simulate(scenario(TWO, *QUICK, belt, BETWEEN % ""), jobs=1)
    assert result.equipment["X"].fill.mean == pytest.approx(0.2)


def test_the_summary_says_when_the_lead_time_includes_nights():
    line = scenario(TWO, *QUICK)
    assert "nights" not in answer(linesim.simulate(line, jobs=1))
    assert "nights" in answer(
        linesim.simulate(line.with_settings([f"calendar={shift('06:00', '14:00')}"]), jobs=1)
    )


def test_compare_shows_a_tie(tmp_path):
    even = scenario(TWO, *QUICK, "routes.part.2.time=60 s", "name=even")
    linesim.compare(even, scenario(TWO, *QUICK, "name=quick"), jobs=1).save_report(tmp_path / "two.html")
    page = (tmp_path / "two.html").read_text(encoding="utf-8")
    assert "Bottleneck: M and N<" in page
    assert "Bottleneck: M<" in page


def test_a_saved_result_keeps_its_constraints(tmp_path):
    result = linesim.simulate(scenario(TWO, *QUICK, "release.part.wip_limit=1"), jobs=1)
    result.save(tmp_path / "run.json")
    assert linesim.Result.load(tmp_path / "run.json").constraints == result.constraints
