"""Intervals hold the long-run value wherever a timed run cuts the cycle. The values are from arithmetic."""

import random

import pytest

import linesim
from linesim.analysis.results.summary import answer
from linesim.analysis.statistics.estimates import estimate_mean
from tests.support.study_lines import line as exponential_line

TIME = "routes.p.1.time"


def nearly(seconds):
    return {"dist": "normal", "mean": f"{seconds} s", "sd": "1 s"}


def station(time, release=None, run=None, **keys):
    return {
        "equipment": {
            "raw": {"type": "storage"},
            "M": {"type": "machine", "power": "6 kW", "idle_power": "1 kW", **keys},
            "done": {"type": "storage"},
        },
        "routes": {"p": [{"at": "raw"}, {"at": "M", "time": time}, {"at": "done"}]},
        "release": release or {},
        "costs": {"electricity_per_kwh": 0.5},
        "run": run or {"duration": "1 h", "warmup": "1 min", "replications": 4},
    }


def alternatives():
    line = station(nearly(660))
    line["equipment"] |= {"N": {"type": "machine"}, "O": {"type": "machine"}}
    line["routes"]["p"][1]["at"] = ["M", "N", "O"]
    return line


def lots():
    line = station(nearly(120), {"p": {"lot": 6}, "q": {"lot": 10}}, setup="10 min")
    line["routes"]["q"] = [{"at": "raw"}, {"at": "M", "time": nearly(240)}, {"at": "done"}]
    return line


def holds(interval, value):
    return interval.low <= value <= interval.high


def at(result, path):
    group, *names = path.split(".")
    node = getattr(result, group)
    for name in names:
        node = node[name]
    return node


def rates(per_hour):
    return {"kpis.throughput_per_h": per_hour, "kpis.cycle_time_s": 3600 / per_hour}


KINDS = {
    "fixed time": (station("7 min"), rates(60 / 7) | {"kpis.cost_per_unit": 0.35}),
    "nearly fixed": (station(nearly(420)), rates(60 / 7) | {"products.p.throughput_per_h": 60 / 7}),
    "side by side": (station(nearly(660), count=3), rates(180 / 11) | {"kpis.energy_per_unit_kwh": 1.1}),
    "alternatives": (alternatives(), rates(180 / 11)),
    "furnace": (station(nearly(3000), type="furnace", batch=8), rates(9.6)),
    "arrivals": (
        station(nearly(180), {"p": {"every": "7 min"}}),
        {"equipment.M.utilization": 3 / 7, "equipment.M.states.idle": 4 / 7, "kpis.wip": 3 / 7}
        | {"kpis.energy_per_unit_kwh": (6 * 3 + 4) / 60, "energy_accounts_kwh.idle": 4 / 60},
    ),
    "arrivals in lots": (station(nearly(120), {"p": {"every": "1 h", "lot": 12}}), rates(12)),
    "products in lots": (
        lots(),  # 6 × 2 min, 10 × 4 min and two changeovers of 10 min.
        rates(16 / 1.2) | {"products.p.throughput_per_h": 6 / 1.2, "equipment.M.utilization": 52 / 72},
    ),
}


@pytest.mark.parametrize("kind", KINDS)
def test_the_long_run_value_is_held_wherever_the_run_cuts_the_cycle(kind):
    line, values = KINDS[kind]
    hits = dict.fromkeys(values, 0)
    for seed in range(20):
        minutes = random.Random(seed).randint
        run = {"duration": f"{minutes(200, 400)} min", "warmup": f"{minutes(60, 180)} min", "seed": seed}
        result = linesim.simulate(line | {"run": run | {"replications": 3}}, jobs=1)
        for path, value in values.items():
            hits[path] += holds(at(result, path), value)
    assert min(hits.values()) >= 19, hits


@pytest.mark.parametrize("replications", [1, 4])
def test_a_deterministic_line_keeps_its_count_and_gets_an_interval_of_one_unit(replications):
    line = linesim.load(station("7 min"), {"run.replications": replications})
    result = linesim.simulate(line, jobs=1)
    throughput = result.kpis.throughput_per_h
    assert (throughput.low, throughput.mean, throughput.high) == pytest.approx((7, 8, 9))
    exact = (result.kpis.units, result.kpis.lead_time_s, result.kpis.wip, result.equipment["M"].utilization)
    assert not any(each.half_width for each in exact)


def test_a_run_that_ends_with_its_last_unit_has_no_such_error():
    result = linesim.simulate(station("7 min", run={"units": 9}), jobs=1)
    assert not any(each.half_width for each in result.kpis.values())


def test_an_ordinary_random_line_keeps_the_interval_of_its_scatter():
    ratios = []
    for seed in range(20):
        result = linesim.simulate(exponential_line(60, 60, replications=10, seed=seed), jobs=1)
        scatter = estimate_mean(result.samples("throughput_per_h"))
        ratios.append(result.kpis.throughput_per_h.half_width / scatter.half_width)
    assert 1 <= sum(ratios) / len(ratios) < 1.03


def test_a_difference_holds_its_long_run_value_where_planned_stops_are_cut():
    """Half an hour in every three is lost. The 10 h hold three stops, not three and a third."""
    run = {"duration": "10 h", "warmup": "1 min", "replications": 2}
    stops = [{"every": "3 h", "time": "30 min"}]
    lines = station("1 min", run=run), station("1 min", run=run, maintenance=stops)
    comparison = linesim.compare(*lines, jobs=1)
    gap = next(each for each in comparison.differences if each.kpi == "throughput_per_h")
    assert gap.estimate.mean == pytest.approx(-9)
    assert holds(gap.estimate, -10)
    assert gap.clear


def test_a_sweep_gives_the_intervals_of_a_run():
    sweep = linesim.sweep(lots(), {"run.duration": ["5 h"]}, kpis=["products.p.throughput_per_h"], jobs=1)
    result = linesim.simulate(linesim.load(lots(), {"run.duration": "5 h"}), jobs=1)
    assert sweep.points[0].kpis == dict(result.kpis)
    assert sweep.points[0].estimate("products.p.throughput_per_h") == result.products["p"].throughput_per_h


def test_one_more_unit_is_no_clear_difference():
    """In the hour, 410 s gives 8 units and 405 s gives 9. The true gain is a ninth of that."""
    comparison = linesim.compare(station(nearly(410)), station(nearly(405)), jobs=1)
    gap = next(each for each in comparison.differences if each.kpi == "throughput_per_h")
    assert gap.estimate.mean == 1
    assert holds(gap.estimate, 3600 / 405 - 3600 / 410)
    assert not gap.clear
    assert any("Lengthen run.duration" in warning for warning in comparison.warnings)


def test_a_search_does_not_separate_candidates_by_one_unit():
    vary = {TIME: ["405 s", "410 s", "15 min"]}
    optimum = linesim.optimize(station("7 min"), vary, maximize="2 * throughput_per_h", jobs=1)
    assert [each.status for each in optimum.candidates] == ["best", "level", "behind"]
    assert holds(optimum.objective, 2 * 3600 / 405)
    assert holds(optimum.candidates[1].behind, 2 * (3600 / 405 - 3600 / 410))
    assert holds(optimum.change[0], 2 * (3600 / 405 - 3600 / 420))
    assert not optimum.change[1]


def test_the_advice_holds_the_true_gain():
    (advice,) = linesim.simulate(station(nearly(420)), advice=True, jobs=1).advice
    assert holds(advice.change, 60 / 7)


@pytest.mark.parametrize("time", [nearly(420), "7 min"], ids=["nearly fixed", "fixed"])
def test_a_precision_that_whole_units_cannot_give_is_not_claimed(time):
    result = linesim.simulate(linesim.load(station(time), {"run.precision": "1%"}), jobs=1)
    assert result.replications <= 5
    assert any("more replications would not help" in warning for warning in result.warnings)


WEEKDAYS = {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}


def on_shifts(duration, warmup, minutes=7):
    run = {"duration": duration, "warmup": warmup, "replications": 3}
    return linesim.load(station(nearly(60 * minutes), run=run) | {"calendar": WEEKDAYS})


@pytest.mark.parametrize(("duration", "warmup"), [("8 h", "6 h"), ("2 d", "7 h"), ("7 d", 0), ("4 d", "4 d")])
def test_the_lead_time_holds_although_a_run_has_other_nights_than_a_week(duration, warmup):
    """One part is always in the machine, so Little's law gives 7 min for each 40 of the week's 168 hours."""
    result = linesim.simulate(on_shifts(duration, warmup))
    assert holds(result.kpis.lead_time_s, 420 * 168 / 40)


def test_whole_weeks_after_a_warm_up_give_a_narrow_lead_time():
    whole, cut = (linesim.simulate(on_shifts("28 d", warmup)) for warmup in ("7 d", 0))
    assert whole.cut_off.off_shift == 0
    # The run from empty sees 25 d 8 h of its 28 d.
    assert cut.cut_off.off_shift == pytest.approx(1.5 * (28 / (25 + 8 / 24) - 1))
    assert "run whole weeks" in answer(cut)
    assert "run whole weeks" not in answer(whole)


def test_the_nights_that_two_lines_both_lack_do_not_hide_their_difference():
    quick, slow = (linesim.simulate(on_shifts("8 h", "6 h", minutes)) for minutes in (5, 7))
    assert quick.cut_off_error("lead_time_s", slow) < 1
