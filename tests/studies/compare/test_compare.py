import json

import pytest
from scipy import stats

from linesim.cli import main
from linesim.errors import InputError
from linesim.report.compare.decision import payback_table, settings_table
from linesim.scenario import from_mapping
from linesim.studies.compare.run import by_name, compare_layouts
from linesim.studies.execution.workers import Workers
from tests.support.study_lines import BUFFER, CASES, line, serial, two_machine_rate


def compare(*scenarios):
    return compare_layouts(dict(zip("ABC", scenarios, strict=False)), Workers(1))


def throughput_gap(comparison):
    return next(each for each in comparison.differences if each.kpi == "throughput_per_h")


def test_the_gain_from_a_buffer_matches_the_markov_chain():
    scenario = line(50, 60, duration="20 h", replications=8)
    comparison = compare(scenario, scenario.with_settings({BUFFER: 3}))
    gap = throughput_gap(comparison)
    assert gap.estimate.low < two_machine_rate(50, 60, 3) - two_machine_rate(50, 60, 0) < gap.estimate.high
    assert comparison.verdict.startswith('"B" makes the most')
    assert comparison.best("wip") == "A"


def test_intervals_are_paired_and_widened_for_every_comparison_made():
    comparison = compare(line(50, 60, replications=6), line(52, 60), line(54, 60))
    first, second = (comparison.results[name].samples("throughput_per_h") for name in "AB")
    # Three pairs, in throughput, cycle time, lead time and work in progress.
    expected = stats.ttest_rel(second, first).confidence_interval(1 - 0.05 / 12)
    gap = throughput_gap(comparison).estimate
    assert len(second) == 6
    assert (gap.low, gap.high) == pytest.approx(tuple(expected))


def test_common_random_numbers_show_a_gain_that_separate_seeds_hide():
    base = line(60, duration="10 h", replications=6)
    assert throughput_gap(compare(base, line(59, duration="10 h"))).clear
    apart = compare(base, line(59, duration="10 h", seed=2))
    assert not throughput_gap(apart).clear
    assert "seeds differ" in apart.warnings[0]


def test_the_unit_that_just_misses_the_end_of_a_run_is_no_difference():
    # A unit leaves every 70 s: 103 of them in the two hours from 100 s on, and 102 from 75 s on.
    one, other = (line(70, random=False, warmup=warmup) for warmup in ("100 s", "75 s"))
    comparison = compare(one, other)
    assert throughput_gap(comparison).estimate.mean != 0
    assert comparison.verdict == 'There is no clear difference between "A" and "B".'


def test_one_replication_of_a_random_line_proves_nothing():
    assert not throughput_gap(compare(line(30, replications=1), line(60, replications=1))).clear


def test_costs_in_different_currencies_are_not_compared():
    def priced(currency):
        scenario = from_mapping(serial(60, random=False) | {"costs": {"currency": currency}})
        return scenario.with_settings({"equipment.M1.cost_per_hour": 10})

    assert "cost_per_unit" in compare(priced("EUR"), priced("EUR")).kpis
    assert "cost_per_unit" not in compare(priced("EUR"), priced("USD")).kpis


def test_layouts_of_one_name_are_told_apart():
    assert list(by_name([line(1), line(2)], ["old", "new"])) == ["old", "new"]
    assert list(by_name([line(1), line(2)])) == ["Line (1)", "Line (2)"]


def test_one_layout_is_no_comparison():
    with pytest.raises(InputError, match="2 to 20"):
        compare(line(60))


def test_the_command_finds_the_44_seconds_that_a_better_order_of_moves_saves(tmp_path, capsys):
    files = [str(CASES / name) for name in ("two-stands.yaml", "two-stands-fast.yaml")]
    assert main(["compare", *files, "--set", "run.duration=5 h", "--json", "--out", str(tmp_path)]) == 0
    document = json.loads(capsys.readouterr().out)
    cycles = [each["kpis"]["cycle_time_s"]["mean"] for each in document["scenarios"]]
    assert cycles == pytest.approx([360, 316], abs=3)
    assert (
        document["differences"][0]["kpis"]["cycle_time_s"]["better"] == document["scenarios"][1]["scenario"]
    )
    assert (tmp_path / "two-stands-vs-two-stands-fast.html").read_text("utf-8").count("<svg") >= 2


def side_by_side(warmup, seconds=700):
    """Four machines in step, so that units finish four at a time."""
    return line(seconds, random=False, duration="8 h", warmup=warmup).with_settings({"equipment.M1.count": 4})


def test_a_line_does_not_beat_itself_by_the_units_that_finish_together():
    """41 rounds of 700 s end within the 8 h after 1000 s, and 42 within those after 1350 s."""
    comparison = compare(side_by_side("1000 s"), side_by_side("1350 s"))
    assert [result.kpis.units.mean for result in comparison.results.values()] == [164, 168]
    assert comparison.verdict.startswith("There is no clear difference")
    assert "Lengthen run.duration" in comparison.warnings[0]


def test_a_gain_of_more_than_one_round_is_clear():
    comparison = compare(side_by_side("1000 s"), side_by_side("1000 s", seconds=650))
    assert comparison.best("throughput_per_h") == "B"
    assert comparison.warnings == []


def test_the_report_says_what_differs_and_what_it_pays():
    prices = {
        "costs": {"margin_per_unit": 2, "hours_per_year": 1000, "years": 5},
        "equipment.M1.investment": 60_000,
    }
    one = line(60, random=False).with_settings(prices)
    comparison = compare_layouts(
        {"one": one, "two": one.with_settings({"equipment.M1.count": 2})}, Workers(1)
    )
    assert settings_table(comparison).rows == [["equipment.M1.count", "not given", "2"]]
    ((_, added, invested, gain, payback),) = payback_table(comparison).rows
    # 60 more units an hour for 1000 h at a margin of 2, less a fifth of the investment.
    assert (added.value.mean, invested.value, gain.value.mean) == pytest.approx(
        (60_000, 60_000, 108_000), rel=0.01
    )
    assert payback.startswith("6")  # months
    other_prices = {"one": one, "two": one.with_settings({"costs.margin_per_unit": 3})}
    assert payback_table(compare_layouts(other_prices, Workers(1))) is None
