"""Each key that any equipment may have, on each type of equipment, against a value worked out by hand.

Parts a and b arrive together every two minutes, and X spends ten seconds on each: a sixth of its hour.
"""

import pytest

from linesim.report.run.floor_plan import floor_plan
from linesim.scenario import from_mapping
from linesim.scenario.schema.base import keys_of
from linesim.scenario.schema.equipment import TYPES, BaseEquipment
from linesim.studies.execution.replications import run_replications

OWN_KEYS = {
    "conveyor": {"length": "1 m", "pitch": "1 m", "speed": "0.1 m/s"},
    "transporter": {"loaded": "10 s", "empty": 0},
}
STEPS = {
    "conveyor": {"at": "X"},
    "transporter": {"at": "bench", "via": "X"},
    "crew": {"at": "bench", "operator": "X", "time": "10 s"},
}
TEN_MINUTES_AN_HOUR = {
    "failures": {"between": "50 min", "repair": "10 min", "clock": "calendar"},
    "maintenance": {"every": "50 min", "time": "10 min"},
}
KINDS = [
    kind for kind in TYPES if kind != "carrier"
]  # Its few keys are in engine/real_line/test_carriers.py.
every_type = pytest.mark.parametrize("kind", KINDS)


def line(kind, **keys):
    step = STEPS.get(kind, {"at": "X", "time": "10 s"})
    own = OWN_KEYS.get(kind, {"capacity": 1} if kind == "storage" else {})
    data = {
        "equipment": {
            "store": {"type": "storage"},
            "bench": {"type": "machine"},
            "X": {"type": kind, **own, **keys},
        },
        "routes": {part: [{"at": "store"}, step, {"at": "store"}] for part in "ab"},
        "release": {part: {"every": "2 min"} for part in "ab"},
        "costs": {"hours_per_year": 1000, "years": 5},
        "run": {"warmup": "3 min", "duration": "1 h"},
    }
    return from_mapping(data)


def run(kind, **keys):
    return run_replications(line(kind, **keys))


def test_every_common_key_has_a_test_here():
    in_key_effects = {"rule", "priority", "air"}
    assert {f"test_{key}" for key in keys_of(BaseEquipment).keys() - in_key_effects} <= globals().keys()


@every_type
def test_count(kind):
    scenario = line(kind, count=2).with_settings({"equipment.bench.count": 2})
    assert run(kind).kpis.lead_time_s.mean == pytest.approx(15)  # One of the two waits for the other.
    assert run_replications(scenario).kpis.lead_time_s.mean == pytest.approx(10)


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("transporter", "crew")])
def test_position(kind):
    cart = {
        "equipment.cart": {"type": "transporter", "speed": "1 m/s", "empty": 0, "count": 2},
        "equipment.store.position": [0, 0],
        **{f"routes.{part}.2.via": "cart" for part in "ab"},
    }
    scenario = line(kind, count=2, position=["3 m", "4 m"]).with_settings(cart)
    assert run_replications(scenario).kpis.lead_time_s.mean == pytest.approx(15)


def test_a_crew_stands_at_its_position_in_the_replay():
    places = {"equipment.store.position": [0, 0], "equipment.bench.position": [10, 0]}
    for x in (-10, 20):
        scenario = line("crew", position=[x, 0]).with_settings(places)
        spots = floor_plan(scenario, ["store", "bench", "X"], 9)
        assert (spots["X"][0] < spots["store"][0]) == (x < 0)


def test_a_transporter_starts_from_its_position():
    places = {"equipment.store.position": [0, 0], "equipment.bench.position": [0, 10]}
    by_speed = {"equipment.X": {"type": "transporter", "speed": "1 m/s", "position": [7, 0]}}
    scenario = line("transporter").with_settings({**places, **by_speed, "release": None, "run.units": 1})
    assert run_replications(scenario).kpis.makespan_s.mean == pytest.approx(17)


@every_type
def test_power(kind):
    result = run(kind, power="6 kW")
    if kind == "storage":
        assert "power: this has no effect on a storage" in " ".join(result.warnings)
    else:
        assert result.equipment["X"].energy_kwh.mean == pytest.approx(1)


@every_type
def test_idle_power(kind):
    """A storage never works, and a furnace loses heat while it does."""
    result = run(kind, power="12 kW", idle_power="6 kW").equipment["X"]
    assert result.energy_kwh.mean == pytest.approx({"storage": 6, "furnace": 2 + 6}.get(kind, 2 + 5))


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind not in ("storage", "crew", "carrier")])
def test_standby(kind):
    """Of the 100 idle seconds in each two minutes, it sleeps for 60."""
    result = run(kind, idle_power="6 kW", standby={"after": "40 s"})
    assert result.equipment["X"].energy_kwh.mean == pytest.approx(3)


@every_type
def test_power_factor(kind):
    result = run(kind, idle_power="6 kW", power_factor=0.6).equipment["X"]
    assert result.reactive_kvarh.mean / result.energy_kwh.mean == pytest.approx(0.8 / 0.6)


@every_type
def test_setup(kind):
    result = run(kind, setup="6 s")
    if kind in ("storage", "conveyor", "crew"):
        assert f"setup: this has no effect on a {kind}" in " ".join(result.warnings)
    else:
        assert result.equipment["X"].states.setup.mean == pytest.approx(12 / 120)


@every_type
def test_setup_crew(kind, refusal):
    setter = {"equipment.setter": {"type": "crew"}, "equipment.X.setup_crew": "setter"}
    if kind in ("storage", "conveyor", "crew"):
        assert f"a {kind} has no changeovers" in str(refusal(line(kind).with_settings, setter))
    else:
        result = run_replications(line(kind, setup="6 s").with_settings(setter))
        assert result.equipment["setter"].utilization.mean == pytest.approx(12 / 120)


@every_type
def test_cost_per_hour(kind):
    assert run(kind, cost_per_hour=90, count=2).kpis.cost_per_unit.mean == pytest.approx(2 * 90 / 60)


@every_type
def test_investment(kind):
    """Five years of 1000 hours make 300,000 units."""
    assert run(kind, investment=600_000).kpis.cost_per_unit.mean == pytest.approx(2)


def assert_it_stops_the_line(kind, key):
    result = run(kind, **{key: TEN_MINUTES_AN_HOUR[key]})
    assert result.equipment["X"].states.down.mean == pytest.approx(1 / 6)
    assert result.kpis.lead_time_s.mean > 60


@every_type
def test_failures(kind):
    assert_it_stops_the_line(kind, "failures")


@every_type
def test_failures_by_the_working_clock(kind):
    """The hour holds ten minutes of work, which pass the marks at 2, 4, 6, 8 and 10 minutes."""
    result = run(kind, failures={"between": "2 min", "repair": "1 s", "clock": "working"})
    if kind == "storage":
        assert "a storage never works" in " ".join(result.warnings)
    else:
        assert result.equipment["X"].failures.mean == 5


@every_type
def test_maintenance(kind):
    assert_it_stops_the_line(kind, "maintenance")


@every_type
def test_calendar(kind):
    """The pairs of minutes 4 to 30 get through."""
    assert run(kind, calendar={"shifts": {"from": "00:00", "to": "00:31"}}).kpis.units.mean == 28
