"""Pallets, fixtures and kanban cards."""

import pytest

import linesim
from tests.support.small_lines import MINUTE, exponential, finishes, run, scenario

LOOP = """
equipment:
  raw: {type: storage}
  M: {type: machine}
  rack: {type: storage}
  N: {type: machine}
  done: {type: storage}
  pallets: {type: carrier, count: 1, return: 5 min}
routes:
  part:
    - {at: raw}
    - {at: M, time: 10 min, take: pallets}
    - {at: rack}
    - {at: N, time: 20 min, free: pallets}
    - {at: done}
"""
BELT = "equipment.back={type: conveyor, length: 2 m, pitch: 1 m, speed: 0.4 m/min}"


def test_the_return_delays_the_next_part_and_is_no_part_of_the_lead_time():
    result = run(LOOP, "run.units=3")
    assert finishes(result) == [30, 65, 100]
    assert result.kpis.lead_time_s == pytest.approx(30 * MINUTE)


def test_a_return_over_a_belt_takes_the_time_of_the_ride():
    result = run(LOOP, BELT, "equipment.pallets.return=[{at: back}]", "run.units=3")
    assert finishes(result) == [30, 65, 100]
    assert {stay.equipment for stay in result.trace.returns} >= {"back"}


def mean_value_analysis(service_times, delay, customers):
    """The exact throughput of a closed network of single exponential servers and one pure delay."""
    queues = [0.0] * len(service_times)
    for number in range(1, customers + 1):
        stays = [time * (1 + queue) for time, queue in zip(service_times, queues, strict=True)]
        rate = number / (delay + sum(stays))
        queues = [rate * stay for stay in stays]
    return rate


@pytest.mark.parametrize("pallets", [2, 5])
def test_a_closed_loop_agrees_with_mean_value_analysis(pallets):
    times = [f"routes.part.{step}.time={exponential(mean)}" for step, mean in ((1, "60 s"), (3, "45 s"))]
    line = scenario(LOOP, *times, f"equipment.pallets={{type: carrier, count: {pallets}, return: 90 s}}")
    runs = {"run.duration": "200 h", "run.warmup": "1 h", "run.replications": 8}
    found = linesim.simulate(line.with_settings(runs), jobs=1).kpis.throughput_per_h
    assert found.low < 3600 * mean_value_analysis([60, 45], 90, pallets) < found.high
    assert found.half_width < 0.01 * found.mean


def test_a_scrapped_part_gives_its_carrier_back():
    result = run(LOOP, "routes.part.1.scrap=50%", "run.units=20")
    assert result.equipment["pallets"].operations == 20 + result.kpis.scrapped > 20


def test_a_loop_that_would_jam_uses_fewer_carriers_and_says_so():
    # The loop has five positions: M, one in the rack, N and two on the belt.
    crowded = ["equipment.rack.capacity=1", "equipment.pallets={type: carrier, count: 9, return: {at: back}}"]
    result = run(LOOP, BELT, *crowded, "run.units=30")
    assert result.kpis.makespan_s == pytest.approx((10 + 30 * 20) * MINUTE)
    assert any("5 positions" in warning and "Only 4 are used" in warning for warning in result.warnings)


def test_too_few_carriers_are_the_bottleneck_in_the_estimate_the_run_and_the_advice():
    line = scenario(LOOP, "run.duration=70 h")
    result = linesim.simulate(line, jobs=1, advice=True)
    assert result.bottleneck == "pallets"
    assert result.advice[0].settings == {"equipment.pallets.count": 2}
    assert result.advice[0].change.mean == pytest.approx(60 / 20 - 60 / 35, abs=0.03)


def test_each_carrier_is_paid_for():
    priced = ["equipment.pallets.count=2", "equipment.pallets.cost_per_hour=3", "run.duration=100 h"]
    priced += ["equipment.pallets.investment=500", "costs={hours_per_year: 1000, years: 5, discount_rate: 0}"]
    costs = run(LOOP, *priced, "run.warmup=1 h").cost_items
    assert (costs["equipment"], costs["investment"]) == pytest.approx((2 * 3 / 3, 2 * 500 / 5 / 3000))


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("equipment.pallets.type=pallet", "carrier"),
        ("routes.part.3.free=null", "never given back"),
        ("routes.part.1.take=null", 'the part has no "pallets" here'),
        ("equipment.pallets.power=1 kW", "a carrier cannot have `power`"),
        ("equipment.pallets.return=[{at: M}]", "would be in its way"),
    ],
)
def test_refusals(setting, message):
    with pytest.raises(linesim.InputError, match=message):
        scenario(LOOP, setting)


def test_a_route_back_to_its_first_storage_leads_to_carriers():
    line = scenario(LOOP, "routes.part=[{at: raw}, {at: M, time: 1 min}, {at: raw}]")
    assert any("`type: carrier`" in warning for warning in line.warnings)
