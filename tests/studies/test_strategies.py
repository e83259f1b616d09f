"""Strategies on the reference joint, from the scenario to the verdict.

With no heat lost, 10 kW at 70 % heats the ring for N_max in 95.46 s (0.26516 kWh), for the mean actual
fit in 76.91 s (0.21365 kWh) and for N_min in 58.37 s (0.16214 kWh).
"""

from pathlib import Path
from statistics import NormalDist

import pytest

from linesim.errors import InputError
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.strategies import study_strategies
from tests.support.result_lines import GAUGED

ROOT = Path(__file__).parents[2]
RING = ROOT / "tests" / "cases" / "ring.yaml"
SHORT = {"run.duration": "1 h", "run.warmup": "10 min", "run.replications": 3}
PRICED = {**GAUGED, "costs.electricity_per_kwh": 0.2, "costs.units_per_year": 100_000}
TWO_JOINTS = {
    "parts.collar": {
        "shape": "ring",
        "bore": "100 mm",
        "outer": "140 mm",
        "length": "5 mm",
        "material": "steel",
    },
    "joints.stop": {"outer": "collar", "inner": "shaft", "fit": "H7/s6"},
    "equipment.collars": {"type": "storage"},
    "equipment.coil": {"type": "heater", "power": "1 kW"},
    "equipment.bench": {"type": "stand"},
    "routes.shaft": [
        {"at": "shafts"},
        {"at": "bench", "join": "stop"},
        {"at": "stand", "join": "seat"},
        {"at": "done"},
    ],
    "routes.collar": [{"at": "collars"}, {"at": "coil"}, {"at": "bench"}],
    "run.duration": "30 min",
    "run.replications": 4,
}


def study(settings=None, quick=True, **options):
    return study_strategies(load(RING, SHORT | (settings or {})), Workers(jobs=1), quick=quick, **options)


def joint(duration, **settings):
    settings = {f"joints.seat.{key}": value for key, value in settings.items()}
    return run_replications(load(RING, {"run.duration": duration, "run.replications": 2, **settings})).joints[
        "seat"
    ]


def near(value, rel=0.01):
    return pytest.approx(value, rel=rel)


def uniform(low, high):
    return {"dist": "uniform", "min": f"{low} mm", "max": f"{high} mm"}


def test_one_group_equals_n_max():
    verdict = study({"joints.seat.groups": 1})
    blind, sorted_ = (verdict.results[name] for name in ("n_max", "selective"))
    assert sorted_.kpis == blind.kpis
    assert sorted_.joints["seat"].interference_um == blind.joints["seat"].interference_um


def test_a_short_study_prices_surplus_at_its_long_run_rate():
    # Two equal groups with room for 20 of each kind lose 0.5/41 of their parts (see test_matching).
    # The 100 joints of a run would lose none, or a dozen.
    settings = {"joints.seat.groups": 2, "parts.ring.cost": 100, "run.duration": "2 h", "run.replications": 4}
    surplus = study(settings).results["selective"].cost_items["surplus"]
    assert surplus.mean == pytest.approx(100 * 0.5 / 40.5, abs=0.6)
    assert surplus.low > 0


def test_the_seizure_rate_matches_the_normal_tail():
    # A pair seizes when its two readings together err by more than the clearance and the guard band.
    made = joint("25 h", strategy="actual_fit", clearance="15 um", gauge_error="10 um", guard_band="10 um")
    tail = NormalDist(0, 10 * 2**0.5).cdf(-15 - 10)
    assert made.seized.mean / (made.seized.mean + made.made.mean) == pytest.approx(tail, abs=0.008)


def test_gauge_error_makes_wrong_groups_and_loose_joints_and_a_guard_band_stops_the_loose_ones():
    settings = {"strategy": "selective", "centre": "n_min", "gauge_error": "4 um"}
    bare, guarded = joint("3 h", **settings), joint("3 h", **settings, guard_band="20 um")
    assert bare.wrong_group.mean > bare.below_n_min.mean > guarded.below_n_min.mean == 0


def test_a_slow_gauge_sets_the_pace_only_where_it_is_needed():
    results = study(
        {**GAUGED, "routes.shaft.1.time": "200 s", "run.duration": "5 h", "run.replications": 1}
    ).results
    assert results["n_max"].kpis.throughput_per_h.mean == near(3600 / 95.46)
    assert results["actual_fit"].kpis.throughput_per_h.mean == near(18)


def test_one_unit_more_in_a_run_is_no_gain_in_capacity():
    # The stand sets the pace, and the strategies differ only in when their first unit comes out.
    paced = {
        "routes.shaft.1.time": "290 s",
        "routes.shaft.1.grip": "0 s",
        "run.duration": "1 h",
        "run.warmup": "375 s",
    }
    verdict = study({**paced, "costs.margin_per_unit": 50})
    assert len({result.kpis.units.mean for result in verdict.results.values()}) == 2
    assert verdict.pays is False


def test_a_winner_that_is_slower_or_leaves_loose_joints_comes_with_a_warning():
    slow = {
        **PRICED,
        "routes.shaft.2.time": "400 s",
        "joints.seat.gauge_error": "2 um",
        "run.duration": "2 h",
    }
    warnings = " ".join(study(slow).warnings)
    assert "fewer units a year" in warnings
    assert "below N_min" in warnings


def test_a_strategy_that_is_too_hot_is_infeasible_while_the_others_run():
    # N_max needs 262 °C; the group with the most interference of four needs 227 °C.
    limit = {
        "materials.tempered": {"like": "steel", "max_temperature": "240 C"},
        "parts.ring.material": "tempered",
    }
    verdict = study({**limit, "costs.electricity_per_kwh": 0.2})
    assert list(verdict.results) == ["selective", "fitting"]
    assert (verdict.baseline, verdict.best) == ("selective", "fitting")
    n_max = verdict.to_dict()["strategies"]["n_max"]
    assert not n_max["feasible"]
    assert "262 °C" in n_max["reason"]
    assert study({**limit, "materials.tempered.max_temperature": "200 C"}).answer.startswith("Only grinding")
    with pytest.raises(InputError, match="168 °C"):
        study({**limit, "materials.tempered.max_temperature": "100 C"})


def test_more_groups_save_energy_and_leave_more_surplus_and_the_best_number_can_win():
    prices = {"costs.electricity_per_kwh": 1, "costs.measurement": 0.02, "equipment.grinder.investment": 1e6}
    selective = {"joints.seat.centre": "n_min", "joints.seat.groups": 1, "joints.seat.pool": 10}
    verdict = study(
        {**PRICED, **prices, **selective, "run.duration": "90 min", "run.replications": 4}, quick=False
    )
    points = verdict.group_counts
    # n groups leave N up to 70 + 108/n µm, and each µm of N + S takes 2.4035 kJ of heat.
    expected = [(170 + 108 / groups) * 2.4035 / 0.7 / 3600 for groups in range(1, 11)]
    assert [point.energy_per_unit_kwh.mean for point in points] == near(expected)
    assert 0 == points[0].surplus_share.mean < points[2].surplus_share.mean < points[9].surplus_share.mean
    assert verdict.best_groups == min(points, key=lambda point: point.cost_per_unit.mean).groups
    assert verdict.best == "tuned"
    assert f"selective assembly in {verdict.best_groups} groups pays" in verdict.answer.lower()


def test_each_joint_gets_the_strategy_that_pays_for_it():
    # Two measurements cost 0.04. They save the ring 0.1 kWh, and the thin collar a few Wh.
    verdict = study({**TWO_JOINTS, "costs.electricity_per_kwh": 1, "costs.measurement": 0.02}, quick=False)
    assert (verdict.best, verdict.choice) == ("tuned", {"seat": "fitting", "stop": "n_max"})


def test_joints_that_are_not_named_keep_their_strategy():
    verdict = study({**TWO_JOINTS, "joints.stop.strategy": "actual_fit"}, joints=["seat"])
    assert {each.scenario.joints["stop"].strategy for each in verdict.results.values()} == {"actual_fit"}


@pytest.mark.parametrize(
    ("case", "settings", "joints", "words"),
    [
        ("serial-3", {}, [], "no joint with a fit"),
        ("ring", {}, ["sea"], "Choose among seat"),
        ("ring", {"run.duration": "10 s", "run.warmup": 0}, [], "no good unit"),
    ],
)
def test_a_question_with_no_answer_is_refused(case, settings, joints, words):
    with pytest.raises(InputError, match=words):
        study_strategies(load(RING.with_stem(case), settings), Workers(jobs=1), joints=joints)


@pytest.mark.parametrize(
    ("example", "best"), [("selection-pays", "selective"), ("selection-does-not-pay", "n_max")]
)
def test_the_examples_do_what_their_names_say_with_every_price_given(example, best):
    scenario = load(ROOT / "scenarios" / f"{example}.yaml", {"run.replications": 4, "run.duration": "4 h"})
    verdict = study_strategies(scenario, Workers(jobs=1), quick=True)
    assert (verdict.best, [each for each in verdict.warnings if "not calibrated" not in each]) == (best, [])
