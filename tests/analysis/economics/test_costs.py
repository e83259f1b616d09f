"""Each price, on the reference joint: 668.2 kJ at 70 % from 10 kW takes 95.46 s and 0.26516 kWh."""

from functools import cache
from pathlib import Path

import pytest

from linesim.analysis.economics.costs import describe_missing_prices, hours_per_year, missing_prices
from linesim.analysis.results.result import RunResult
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications

RING = Path(__file__).parents[2] / "cases" / "ring.yaml"
KWH = 668.2 / 0.7 / 3600
PER_HOUR = 3600 / 95.46


def ring(settings):
    return load(RING, {"run.duration": "12 h", "run.replications": 1, **settings})


@cache
def plain_records():
    return run_replications(ring({})).records


def run(settings):
    """Settings that only put a price on the plain line share its run."""
    if all(key.startswith("costs.") or key.endswith((".investment", ".cost_per_hour")) for key in settings):
        return RunResult(ring(settings), plain_records())
    return run_replications(ring(settings))


def near(value):
    return pytest.approx(value, rel=0.003)


def test_with_no_prices_every_cost_is_not_given():
    result = run({})
    assert {estimate.mean for estimate in result.cost_items.values()} == {None}
    assert result.kpis.cost_per_unit.mean is result.kpis.co2_per_unit_kg.mean is None


def test_a_price_of_zero_is_a_price():
    assert run({"costs.electricity_per_kwh": 0}).kpis.cost_per_unit.mean == 0


@pytest.mark.parametrize(
    ("item", "settings", "cost"),
    [
        ("electricity", {"costs.electricity_per_kwh": 0.2}, 0.2 * KWH),
        # cos φ = 0.6 makes tan φ = 4/3.
        (
            "reactive_energy",
            {"costs.reactive_per_kvarh": 0.03, "equipment.heater.power_factor": 0.6},
            0.04 * KWH,
        ),
        ("peak_demand", {"costs.peak_per_kw": 9}, 12 * 9 * 10 / (8760 * PER_HOUR)),
        ("peak_demand", {"costs.peak_per_kw": 9, "costs.hours_per_year": 2000}, 1080 / (2000 * PER_HOUR)),
        ("peak_demand", {"costs.peak_per_kw": 9, "costs.units_per_year": 5000}, 1080 / 5000),
        ("peak_demand", {"costs.peak_per_kw": 9, "costs.units_per_year": 1e9}, 1080 / (8760 * PER_HOUR)),
        ("measurements", {"costs.measurement": 0.05, "joints.seat.strategy": "actual_fit"}, 0.1),
        ("measurements", {"costs.measurement": 0.05}, 0),
        ("equipment", {"equipment.stand.cost_per_hour": 6, "equipment.stand.count": 2}, 12 / PER_HOUR),
        (
            "labour",
            {"equipment.crew": {"type": "crew", "cost_per_hour": 30}, "routes.shaft.1.operator": "crew"},
            30 / PER_HOUR,
        ),
        ("investment", {"equipment.heater.investment": 30_000, "costs.units_per_year": 1000}, 3),
        (
            "investment",
            {"equipment.heater.investment": 30_000, "costs.units_per_year": 1000, "costs.years": 5},
            6,
        ),
        # Interest tables give 0.14903 as the capital recovery factor for 8 % and ten years.
        (
            "investment",
            {
                "equipment.heater.investment": 30_000,
                "costs.units_per_year": 1000,
                "costs.discount_rate": 0.08,
            },
            30 * 0.14903,
        ),
    ],
)
def test_a_price_becomes_its_own_item_and_the_whole_cost(item, settings, cost):
    result = run(settings)
    assert result.cost_items[item].mean == result.kpis.cost_per_unit.mean == near(cost)


def test_electricity_is_priced_by_the_band_in_which_it_is_drawn():
    bands = [{"from": "06:00", "to": "12:00", "price": 0.4}, {"from": "12:00", "to": "06:00", "price": 0.1}]
    all_day = run({"costs.electricity_per_kwh": bands, "run.duration": "24 h"})
    night = run({"costs.electricity_per_kwh": bands, "run.duration": "4 h"})
    assert all_day.kpis.cost_per_unit.mean == near((0.4 / 4 + 0.1 * 3 / 4) * KWH)
    assert night.kpis.cost_per_unit.mean == near(0.1 * night.kpis.energy_per_unit_kwh.mean)


def test_co2_follows_the_electricity():
    assert run({"costs.co2_kg_per_kwh": 0.4}).kpis.co2_per_unit_kg.mean == near(0.4 * KWH)


def test_nearest_matching_works_out_a_pair_for_each_part_in_the_pool():
    selective = {
        "joints.seat.strategy": "selective",
        "joints.seat.matching": "nearest",
        "joints.seat.pool": 10,
    }
    result = run({**selective, "costs.pair_calculation": 0.01})
    assert result.cost_items["pair_calculations"].mean == pytest.approx(0.1, rel=0.02)


def test_good_units_bear_the_cost_of_scrap():
    result = run({"parts.ring.cost": 4, "parts.shaft.cost": 16, "routes.shaft.1.scrap": 0.2})
    lost, good = result.kpis.scrapped.mean, result.kpis.units.mean
    assert lost > 50
    assert result.cost_items["scrap"].mean == pytest.approx(20 * lost / good)


def test_surplus_parts_cost_their_price():
    # With no room to wait, parts of different groups are lost in pairs.
    selective = {"joints.seat.strategy": "selective", "joints.seat.groups": 2, "joints.seat.pool": 1}
    result = run({**selective, "parts.ring.cost": 4, "parts.shaft.cost": 16, "run.duration": "3 h"})
    lost, good = result.joints["seat"].surplus.mean / 2, result.kpis.units.mean
    assert lost > 50
    assert result.cost_items["surplus"].mean == pytest.approx(20 * lost / good)


@pytest.mark.parametrize(
    ("medium", "item", "kilograms"),
    [("liquid_nitrogen", "nitrogen", 24.5 * 0.47 / 199), ("dry_ice", "dry_ice", 24.5 * 0.47 / 571)],
)
def test_coolant_is_priced_by_the_kilogram(medium, item, kilograms):
    """`kilograms` is for each kelvin by which the 24.5 kg shaft is cooled."""
    result = run(
        {
            "joints.seat": {
                "outer": "ring",
                "inner": "shaft",
                "method": "cool",
                "clearance": "20 um",
                "interference": {"min": "10 um", "max": "30 um"},
            },
            "equipment.heater": {"type": "cooler", "medium": medium},
            "routes.shaft": [
                {"at": "shafts"},
                {"at": "heater"},
                {"at": "stand", "join": "seat"},
                {"at": "done"},
            ],
            "routes.ring": [{"at": "rings"}, {"at": "stand"}],
            f"costs.{item}_per_kg": 0.5,
        }
    )
    kelvin = 20 - result.joints["seat"].cooled_to_c.mean
    assert result.kpis.cost_per_unit.mean == result.cost_items[item].mean
    assert result.cost_items[item].mean == pytest.approx(0.5 * kilograms * kelvin, rel=0.02)


def test_a_year_has_the_hours_of_the_calendar():
    shifts = [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]
    assert hours_per_year(load(RING, {"calendar.shifts": shifts})) == pytest.approx(40 * 365 / 7)


def test_only_what_the_line_uses_is_missed():
    result = run({"costs.electricity_per_kwh": 0.2, "equipment.heater.cost_per_hour": 2})
    assert describe_missing_prices(missing_prices(result.scenario, result.records)) == (
        "reactive energy, peak demand, equipment hours (stand) and investment (heater, stand)"
    )
