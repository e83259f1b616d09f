"""Each result against a value worked out by hand or in closed form."""

import json
import math

import pytest

from linesim.analysis.results.summary import answer
from linesim.analysis.statistics.estimates import Estimate
from linesim.errors import InputError
from linesim.scenario import from_mapping, load
from linesim.studies.execution.replications import run_replications as run
from tests.support.result_lines import CASES, MACHINE, STORAGE, exponential, one_machine, two_machines

CONTRACT = {
    "kpis": "units scrapped throughput_per_h cycle_time_s lead_time_s wip makespan_s energy_per_unit_kwh "
    "peak_power_kw cost_per_unit",
    "equipment.heater": "utilization load_factor energy_kwh",
    "equipment.heater.states": "working waiting blocked setup down idle",
    "joints.seat": "interference_um temperature_c heating_time_s heat_kj grip_time_s reheats seized surplus",
}


@pytest.fixture(scope="module")
def ring():
    return run(load(CASES / "ring.yaml", {"run.duration": "10 h"}))


def test_the_document_has_every_promised_name(ring):
    document = json.loads(json.dumps(ring.to_dict(), allow_nan=False))
    head = {key: document[key] for key in ("format", "scenario", "seed", "replications", "bottleneck")}
    assert head == {
        "format": 1,
        "scenario": "Ring on a shaft",
        "seed": 1,
        "replications": 4,
        "bottleneck": "heater",
    }
    assert document["warnings"] == []
    for path, names in CONTRACT.items():
        group = document
        for key in path.split("."):
            group = group[key]
        assert all(list(group[name]) == ["mean", "low", "high"] for name in names.split())


def test_one_replication_has_no_interval_and_a_price_not_given_is_null():
    kpis = run(
        one_machine({"dist": "normal", "mean": "60 s", "sd": "0.001 s"}, machine={"power": "6 kW"})
    ).to_dict()["kpis"]
    assert kpis["peak_power_kw"] == {"mean": pytest.approx(6), "low": None, "high": None}
    assert (kpis["energy_per_unit_kwh"]["low"], kpis["energy_per_unit_kwh"]["high"]) == (None, None)
    assert kpis["cost_per_unit"] == {"mean": None, "low": None, "high": None}


def test_a_run_that_makes_nothing_holds_no_nan():
    document = run(one_machine("100 h", machine={"power": "6 kW"})).to_dict()
    json.dumps(document, allow_nan=False)
    assert document["kpis"]["throughput_per_h"]["mean"] == 0
    assert document["kpis"]["cycle_time_s"]["mean"] is None


def test_the_energy_accounts_split_the_reference_joint_as_by_hand(ring):
    # 2764 J/K over 1.15 µm/K: 178 µm of interference and 100 µm of clearance, heated at 70 %.
    kwh_per_um = 2764 / 1.15 / 3.6e6
    by_hand = {
        "interference": 178 * kwh_per_um,
        "clearance": 100 * kwh_per_um,
        "inefficiency": 278 * kwh_per_um * 3 / 7,
    }
    for accounts in (ring.energy_accounts_kwh, ring.joints["seat"].energy_accounts_kwh):
        found = {name: estimate.mean for name, estimate in accounts.items()}
        assert found == pytest.approx(dict.fromkeys(found, 0) | by_hand, abs=5e-4)


def test_the_energy_accounts_add_up_to_the_energy_per_unit():
    idling = {"equipment.heater.idle_power": "1 kW", "equipment.crane.power": "2 kW", "run.duration": "4 h"}
    result = run(load(CASES / "ring-slow-crane.yaml", idling))
    accounts = {name: estimate.mean for name, estimate in result.energy_accounts_kwh.items()}
    assert accounts["other"] == pytest.approx(2 * 60 / 3600, rel=0.02)
    assert sum(accounts.values()) == pytest.approx(result.kpis.energy_per_unit_kwh.mean)


def test_lead_time_percentiles_match_the_exponential_distribution_of_a_single_queue():
    # In M/M/1 the time in the system is exponential, here with mean 1 / (1/30 - 1/100) s.
    runs = {"duration": "100 h", "warmup": "1 h", "replications": 5}
    kpis = run(one_machine(exponential("30 s"), every=exponential("100 s"), run=runs)).kpis
    found = [kpis[f"lead_time_p{percent}_s"].mean for percent in (50, 90, 95)]
    assert found == pytest.approx([-300 / 7 * math.log(tail) for tail in (0.5, 0.1, 0.05)], rel=0.05)


def test_oee_is_the_product_of_its_three_factors():
    # Every 100 min of work bring 25 min of repair, and a tenth of the parts are scrapped.
    failures = {"between": "100 min", "repair": "25 min"}
    runs = {"duration": "125 h", "warmup": 0, "replications": 2}
    machine = run(one_machine(machine={"failures": failures}, step={"scrap": 0.1}, run=runs)).equipment["M"]
    assert machine.availability.mean == pytest.approx(0.8)
    assert machine.effectiveness.mean == pytest.approx(1)
    assert machine.quality.mean == pytest.approx(0.9, abs=0.01)
    assert machine.oee.mean == pytest.approx(0.8 * machine.quality.mean)


def test_planned_maintenance_does_not_lower_oee():
    machine = run(one_machine(machine={"maintenance": {"every": "1 h", "time": "10 min"}})).equipment["M"]
    assert machine.states.down.mean > 0.1
    assert machine.oee.mean == pytest.approx(1)


def test_blocking_lowers_effectiveness_and_starving_lowers_availability():
    blocked = run(two_machines("45 s", "60 s")).equipment["M1"]
    starved = run(two_machines("60 s", "45 s")).equipment["M2"]
    assert (blocked.availability.mean, blocked.effectiveness.mean) == pytest.approx((1, 0.75))
    assert (starved.availability.mean, starved.effectiveness.mean) == pytest.approx((0.75, 1))


def test_each_product_has_its_own_kpis():
    # Lots of three and one take 3 × 20 s + 60 s, thirty times an hour.
    routes = {
        name: [{"at": "raw"}, {"at": "M", "time": time}, {"at": "done"}]
        for name, time in (("a", "20 s"), ("b", "60 s"))
    }
    result = run(one_machine(routes=routes, release={"a": {"lot": 3}}))
    found = {
        name: (each.throughput_per_h.mean, each.lead_time_s.mean, each.wip.mean)
        for name, each in result.products.items()
    }
    assert found == {"a": pytest.approx((90, 20, 0.5)), "b": pytest.approx((30, 60, 0.5))}
    assert result.kpis.lead_time_s.mean == pytest.approx(30)


def test_the_slower_machine_is_the_bottleneck_and_is_named_in_the_answer():
    result = run(two_machines("45 s", "60 s", capacity=2))
    assert result.equipment["M2"].bottleneck_share.mean == pytest.approx(1)
    assert answer(result) == (
        "The line makes 60.00 ± 0.10 units an hour, one every 60 s. "  # One unit in ten hours.
        'The bottleneck is "M2", at work 100 % of the time.'
    )


def test_a_power_limit_that_lets_one_of_two_machines_work_is_the_bottleneck():
    limited = one_machine(machine={"count": 2, "power": "6 kW"}, shop={"power_limit": "7 kW"})
    assert "The bottleneck is the power limit" in answer(run(limited))


def test_two_equal_machines_share_the_bottleneck():
    runs = {"duration": "50 h", "warmup": "1 h", "replications": 4}
    result = run(two_machines(exponential("60 s"), exponential("60 s"), capacity=2, run=runs))
    assert [result.equipment[name].bottleneck_share.mean for name in ("M1", "M2")] == pytest.approx(
        [0.5, 0.5], abs=0.07
    )
    assert "The bottleneck is shared by" in answer(result)


@pytest.mark.parametrize(
    ("name", "equipment", "step"),
    [
        ("crane", {"type": "transporter", "loaded": "50 s", "empty": "10 s"}, {"via": "crane"}),
        ("fitter", {"type": "crew"}, {"operator": "fitter"}),
    ],
)
def test_a_crane_or_a_crew_can_be_the_bottleneck(name, equipment, step):
    steps = [{"at": machine, "time": "30 s", **step} for machine in ("M1", "M2")]
    document = {
        "equipment": {"raw": STORAGE, "M1": MACHINE, "M2": MACHINE, "done": STORAGE, name: equipment},
        "routes": {
            "part": [{"at": "raw"}, *steps, {"at": "done", **({"via": name} if "via" in step else {})}]
        },
        "run": {"duration": "5 h", "warmup": "1 h", "replications": 1},
    }
    assert run(from_mapping(document)).bottleneck == name


def test_a_deterministic_line_has_intervals_of_one_unit():
    result = run(one_machine(run={"duration": "10 h", "warmup": "1 h", "replications": 3}))
    assert (result.replications, result.kpis.throughput_per_h) == (3, Estimate(60, 59.9, 60.1))
    assert result.kpis.lead_time_s == Estimate(60, 60, 60)


def test_tables_hold_the_same_estimates(ring):
    assert ring.table().loc["throughput_per_h", "mean"] == ring.kpis.throughput_per_h.mean
    assert (
        ring.table("equipment").loc["stand", "states.waiting"] == ring.equipment["stand"].states.waiting.mean
    )
    assert (
        ring.table("joints", intervals=True).loc["seat", "grip_time_s_high"]
        == ring.joints["seat"].grip_time_s.high
    )
    assert list(ring.table("replications")["kpis.units"]) == ring.samples("units")
    assert ring.table("orders").empty


def test_a_mistyped_table_or_result_gets_a_suggestion(ring):
    with pytest.raises(InputError, match='"equipment"'):
        ring.table("equipement")
    with pytest.raises(InputError, match="throughput_per_h"):
        ring.samples("throughput_per_hour")
