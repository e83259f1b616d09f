"""The figures of a verdict, each against a calculation by hand.

The reference ring takes 2764 J/K, and opens by 1.15 µm/K. At 5 kW and 70 %, each µm takes 0.6867 s.
"""

from functools import cache

import numpy as np
import pytest
from scipy.stats import norm

import linesim
from linesim.errors import InputError
from linesim.joining.selection.groups import sorting
from linesim.joining.selection.matching import matcher
from linesim.studies.execution.replications import run_replications
from tests.support.rings import CAPACITY, ring_line

SECONDS_PER_UM = CAPACITY / 1.15 / 3500
FREE = {"investment": 0, "cost_per_hour": 0}
PRICED = {
    "parts.shaft.cost": 14,
    "parts.ring.cost": 9,
    "equipment.heater": {"type": "heater", "power": "5 kW", "investment": 30000, "cost_per_hour": 10},
    "equipment.gauge": {"type": "machine", "investment": 20000, "cost_per_hour": 0},
    "equipment.bore_gauge": {"type": "machine", **FREE},
    "equipment.grinder": {"type": "machine", "investment": 9e6, "cost_per_hour": 0},
    "routes.shaft": [
        {"at": "shafts"},
        {"at": "gauge", "measure": "seat", "time": "1 s"},
        {"at": "grinder", "grind": "seat", "time": "1 s"},
        {"at": "stand", "join": "seat", "time": "5 s"},
        {"at": "done"},
    ],
    "routes.ring": [
        {"at": "rings"},
        {"at": "bore_gauge", "measure": "seat", "time": "1 s"},
        {"at": "heater"},
        {"at": "stand"},
    ],
    "costs": {
        "electricity_per_kwh": 0,
        "measurement": 0,
        "pair_calculation": 0,
        "margin_per_unit": 4,
        "hours_per_year": 2000,
    },
    "run": {"duration": "6 h", "warmup": "30 min", "replications": 3},
}
N_MAX_UNITS, ACTUAL_UNITS = (2000 * 3600 / (SECONDS_PER_UM * um) for um in (278, 224))
CHEAPER = {
    "joints.seat.matching": "rank",
    "costs.units_per_year": 30000,
    "strategies.selective": {
        "parts": {"shaft": {"cost": 13}},
        "equipment": {"rack": {"type": "storage", "investment": 5000}},
        "costs": {"holding_rate": 0.2},
    },
}


def verdict_on(*changes):
    return linesim.strategies(ring_line(PRICED, *changes), quick=True, jobs=1).to_dict()


@cache
def cheaper():
    return verdict_on(CHEAPER)


def test_a_strategys_own_changes_price_its_parts_its_rack_and_its_stock():
    economics = cheaper()["strategies"]["selective"]["economics"]
    stock = 0.2 * 20 * (13 + 9)
    assert economics["yearly_saving_by_item"] == pytest.approx({"parts": 30000, "stock": -stock})
    assert economics["extra_investment"] == 25000
    assert economics["yearly_gain"]["mean"] == pytest.approx(30000 - stock - 2500)
    assert economics["break_even_units_per_year"] == pytest.approx(stock + 2500)
    assert cheaper()["strategies"]["actual_fit"]["economics"]["extra_investment"] == 20000


def test_the_verdict_turns_where_the_gain_is_no_more_than_its_interval():
    found = cheaper()
    gain = found["strategies"]["selective"]["economics"]["yearly_gain"]
    needed = 2588 + gain["high"] - gain["mean"]
    assert found["best"] == "selective"
    assert found["sensitivity"]["parts_saving_factor"] == pytest.approx(needed / 30000, rel=0.01)
    assert found["sensitivity"]["units_per_year"] == pytest.approx(needed, rel=0.01)
    assert found["sensitivity"]["off_centre_um"] is None
    assert "The choice changes, to N_max, if the" in found["answer"]


def test_a_second_heater_is_priced_as_the_strategies_are_and_the_answer_says_that_it_wins():
    found = verdict_on({"joints.seat.matching": "rank"})
    rival, ours = found["alternatives"]["more_capacity"], found["strategies"][found["best"]]["economics"]
    assert rival["settings"] == {"equipment.heater.count": 2}
    assert rival["economics"]["yearly_gain"]["mean"] == pytest.approx(
        4 * N_MAX_UNITS - 20000 - 3000, rel=0.02
    )
    assert rival["price_to_win"] == pytest.approx(
        10 * (4 * N_MAX_UNITS - 20000 - ours["yearly_gain"]["mean"]), rel=0.03
    )
    assert ours["yearly_gain"]["mean"] == pytest.approx(4 * (ACTUAL_UNITS - N_MAX_UNITS) - 2000, rel=0.1)
    assert ours["break_even_units_per_year"] == pytest.approx(N_MAX_UNITS + 2000 / 4, rel=0.01)
    assert 'But one more "heater" under N_max would gain more' in found["answer"]
    assert found["strategies"]["fitting"]["economics"]["break_even_units_per_year"] is None


def test_the_drift_that_overturns_selection_by_groups_is_that_at_which_its_surplus_eats_the_gain():
    # With two groups and a drift d, a share Φ(d/σ) - ½ of each part finds no mate.
    groups = {"joints.seat": {"outer": "ring", "inner": "shaft", "fit": "H8/u8", "groups": 2, "pool": 100}}
    found = verdict_on(
        CHEAPER, groups, {"strategies.selective.parts.shaft.cost": 10, "joints.seat.matching": "groups"}
    )
    economics, drift = found["strategies"]["selective"]["economics"], found["sensitivity"]["off_centre_um"]
    left_over = (norm.cdf(drift / 9) - 0.5) / 0.9973
    surplus_now = -economics["yearly_saving_by_item"]["surplus"]
    assert 30000 * 19 * left_over / (1 - left_over) == pytest.approx(
        economics["yearly_gain"]["low"] + surplus_now, rel=0.15
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"strategies.selectiv": {}}, 'Did you mean "selective"'),
        ({"strategies.fitting.run.seed": 2}, "cannot differ between the strategies"),
        ({"strategies.fitting.costs.margin_per_unit": 2}, "cannot differ between the strategies"),
        ({"strategies.fitting.parts.shaft.cost": "dear"}, "parts.shaft.cost"),
    ],
)
def test_bad_changes_of_a_strategy_are_refused_when_the_scenario_is_read(changes, message):
    with pytest.raises(InputError, match=message):
        ring_line(changes)


def test_null_in_a_strategys_changes_removes_a_key():
    document = ring_line(PRICED, {"run.duration": "1 h"}).document
    document["strategies"] = {"fitting": {"equipment": {"grinder": {"investment": None}}}}
    found = linesim.strategies(linesim.load(document), quick=True, jobs=1)
    assert found.economics["fitting"].extra_investment is None


UNEVEN = {
    "joints.seat.strategy": "selective",
    "joints.seat.groups": 2,
    "joints.seat.sizes": {
        "outer": {"dist": "uniform", "min": "0 um", "max": "54 um"},
        "inner": {"dist": "uniform", "min": "124 um", "max": "160 um"},
    },
}
"""Three quarters of the seats, and half of the bores, are in the first group: a quarter finds no mate."""
JOIN = {"at": "stand", "join": "seat", "time": "5 s"}
LATHE = {"at": "lathe", "time": "120 s"}


def shaft_route(*steps):
    return {"routes.shaft": [{"at": "shafts"}, *steps, {"at": "done"}]}


SEIZING = {
    "outer": "5 um",
    "inner": {"dist": "empirical", "values": ["150 um"] * 3 + ["300 um"]},
}


@pytest.mark.parametrize(
    "changes",
    [
        UNEVEN | shaft_route(LATHE, {"at": "gauge", "measure": "seat", "time": "1 s"}, JOIN),
        UNEVEN | shaft_route(LATHE, JOIN),
        UNEVEN | {"release.shaft.every": "120 s"},
        UNEVEN | {"release.ring.every": "120 s"},
        UNEVEN | {"routes.ring": [{"at": "rings"}, LATHE, {"at": "heater"}, {"at": "stand"}]},
        shaft_route(LATHE, JOIN | {"scrap": 0.25}),
        shaft_route(LATHE, JOIN) | {"joints.seat.sizes": SEIZING},
        shaft_route(LATHE, JOIN)
        | {
            "joints.seat.sizes": SEIZING,
            "joints.seat.strategy": "actual_fit",
            "joints.seat.clearance": "20 um",
            "joints.seat.out_of_limits": "scrap",
        },
    ],
    ids=["gauge", "no gauge", "supply", "supply of rings", "rings", "scrap", "seizure", "out of limits"],
)
def test_a_part_that_is_discarded_has_used_its_supply_its_machine_and_its_energy(changes):
    machines = {
        "equipment.lathe": {"type": "machine", "power": "12 kW"},
        "equipment.gauge": {"type": "machine"},
    }
    run = {"equipment.heater.power": "20 kW", "run": {"duration": "80 h", "warmup": "1 h", "replications": 1}}
    result = run_replications(ring_line(machines, changes, run))
    assert result.kpis.throughput_per_h.mean == pytest.approx(
        22.5, abs=0.9
    )  # 3σ of 2400 parts, or a pool's swing
    if "lathe" in str(changes):
        assert result.equipment["lathe"].energy_kwh.mean / result.kpis.units.mean == pytest.approx(
            0.4 / 0.75, rel=0.04
        )


def pairs(count, **keys):
    scenario = ring_line(
        {f"joints.seat.{key}": value for key, value in {"strategy": "selective", **keys}.items()}
    )
    draw = matcher(scenario, "seat", lambda name: np.random.default_rng(list(name.encode()))).next_pair
    return [draw() for _ in range(count)]


def test_pairs_by_rank_have_the_spread_of_order_statistics_and_leave_nothing_over():
    sizes = np.random.default_rng(5).normal(0, 9, 1_000_000)
    bores, seats = np.sort(sizes[abs(sizes) < 27][:800_000].reshape(2, -1, 20))
    found = pairs(40_000, matching="rank")
    assert np.std([pair.interference for pair in found]) * 1e6 == pytest.approx(
        np.std(seats - bores), rel=0.03
    )
    assert {pair.surplus_outer + pair.surplus_inner for pair in found} == {0}


def test_wider_tolerances_in_as_many_groups_keep_the_fit():
    found = np.array([pair.interference for pair in pairs(5000, widen=3, groups=3)]) * 1e6
    assert 70 <= found.min() < 80
    assert 168 < found.max() <= 178


@pytest.mark.parametrize(
    ("grouping", "score", "within"),
    [
        ("equal_width", 1.5, 1e-6),
        ("equal_share", norm.ppf(0.5 + 0.9973 / 4), 0.002),
        ("least_spread", 0.9816, 0.03),
    ],
)
def test_the_limits_of_four_groups(grouping, score, within):
    # 0.9816 is Max's optimal quantiser (1960) for a normal distribution, whose tails are not cut at 3σ.
    edges = sorting(ring_line({"joints.seat.grouping": grouping}), "seat").outer.edges
    assert (np.array(edges) * 1e6 - 27) / 9 == pytest.approx([-score, 0, score], abs=within)


def test_joints_outside_the_limits_are_counted_on_both_sides():
    wide = {"joints.seat.widen": 2, "run": {"units": 3000, "replications": 1}}
    joint = run_replications(ring_line(wide)).joints["seat"]
    deviation = 18 * 0.9866 * 2**0.5
    assert joint.interference_sd_um.mean == pytest.approx(deviation, rel=0.04)
    assert (joint.below_n_min.mean, joint.above_n_max.mean) == pytest.approx(
        [3000 * norm.cdf(-54 / deviation)] * 2, abs=22
    )


def test_a_guard_band_is_no_interference():
    guarded = {"joints.seat.strategy": "actual_fit", "joints.seat.guard_band": "10 um", "run": {"units": 2}}
    assert not any("yield" in text for text in run_replications(ring_line(guarded)).warnings)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"strategy": "selective", "matching": "nearest"}, "`matching: rank` uses them all"),
        ({"pool": 10}, "joints.seat.pool: this has no effect under `strategy: n_max`"),
        ({"strategy": "selective", "matching": "rank", "groups": 3}, "no effect with `matching: rank`"),
    ],
)
def test_a_key_that_discards_parts_or_does_nothing_is_remarked_on(keys, words):
    changes = {f"joints.seat.{key}": value for key, value in keys.items()}
    assert any(words in text for text in run_replications(ring_line(changes, {"run": {"units": 2}})).warnings)


def test_a_drift_and_a_spread_change_the_parts_and_not_their_groups():
    sizes = {"outer_drift": "-2 um", "inner_drift": "3 um", "spread": 0.5}
    found = np.array([pair.interference for pair in pairs(20_000, strategy="actual_fit", sizes=sizes)]) * 1e6
    assert (found.mean(), found.std()) == pytest.approx((129, 4.5 * 0.9866 * 2**0.5), abs=0.15)
    planned = {"joints.seat.grouping": "equal_share", "joints.seat.centre": "n_min"}
    assert (
        sorting(ring_line(planned, {"joints.seat.sizes": sizes}), "seat").groups
        == sorting(ring_line(planned), "seat").groups
    )
