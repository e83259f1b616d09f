import math

import pytest

from tests.support.small_lines import JOIN, MINUTE, ONE, TWO, exponential, finishes, makespan, run, shares

BUFFERED = [
    "equipment.B={type: storage, capacity: 2}",
    "routes.part=[{at: raw}, {at: M, time: 10 min}, {at: B}, {at: N, time: 30 min}, {at: done}]",
]
STEADY = ["run.warmup=10 h", "run.duration=10 h"]
POISSON = [f"release.part.every={exponential('20 min')}", "run.duration=5000 h"]


@pytest.mark.parametrize(("capacity", "count"), [(0, 1), (1, 1), (3, 1), (2, 2)])
def test_a_buffer_before_the_bottleneck_fills(capacity, count):
    size = [f"equipment.B.capacity={capacity}", f"equipment.B.count={count}"]
    result, places = run(TWO, *BUFFERED, *size, *STEADY), capacity * count
    assert (result.kpis.wip, result.kpis.lead_time_s) == pytest.approx(
        (2 + places, (2 + places) * 30 * MINUTE)
    )
    assert (result.equipment["B"].mean_level, result.equipment["B"].max_level) == pytest.approx(
        (places, places)
    )
    assert shares(result, "M") == {"working": 1 / 3, "blocked": 2 / 3}


@pytest.mark.parametrize(("carried", "minutes"), [((2,), 43), ((3,), 43), ((2, 3), 46)])
def test_a_move_into_or_out_of_a_storage_of_capacity_0_takes_its_time(carried, minutes):
    crane = ["equipment.crane={type: transporter, loaded: 3 min, empty: 0}", "equipment.B.capacity=0"]
    moves = [f"routes.part.{step}.via=crane" for step in carried]
    assert makespan(run(TWO, *BUFFERED, *crane, *moves, "run.units=1")) == minutes


def test_a_time_in_a_storage_is_the_least_stay_and_parts_serve_it_side_by_side():
    result = run(TWO, *BUFFERED, "routes.part.2.time=60 min", "routes.part.3.time=1 min", "run.units=3")
    assert finishes(result) == [71, 81, 131]


def test_a_failed_buffer_keeps_its_parts():
    mode = "equipment.B.failures={between: 35 min, repair: 20 min}"
    assert finishes(run(TWO, *BUFFERED, mode, "run.units=2")) == [40, 85]


@pytest.mark.parametrize("limit", [1, 2, 3])
def test_a_wip_limit_holds_the_units_in_the_line(limit):
    result = run(TWO, *BUFFERED, f"release.part.wip_limit={limit}", *STEADY)
    assert result.kpis.wip == pytest.approx(limit)
    assert result.kpis.cycle_time_s == pytest.approx((40 if limit == 1 else 30) * MINUTE)


def test_arrivals_wait_in_their_storage_for_the_wip_limit():
    result = run(TWO, "release.part={every: 5 min, wip_limit: 1}", "run.units=2")
    assert finishes(result) == [40, 80]
    assert result.kpis.lead_time_s == pytest.approx((40 + 75) / 2 * MINUTE)


def test_the_first_lot_arrives_at_the_start():
    result = run(ONE, "release.part={every: 1 h, lot: 3}", "run.units=4")
    assert finishes(result) == [10, 20, 30, 70]
    assert result.kpis.lead_time_s == pytest.approx(70 / 4 * MINUTE)


def test_components_that_arrive_at_intervals_pace_the_line():
    assert finishes(run(JOIN, "release.ring.every=1 h", "run.units=3")) == [15, 75, 135]


def test_a_wip_limit_on_a_component_holds_back_the_next_until_it_is_at_the_stand():
    more = ["equipment.heater.count=2", "run.units=2"]
    assert finishes(run(JOIN, *more)) == [15, 20]
    assert finishes(run(JOIN, *more, "release.ring.wip_limit=1")) == [15, 25]


def test_a_queue_with_fixed_service_matches_pollaczek_and_khinchine():
    wait = 0.5 * 10 / (2 * (1 - 0.5))
    assert run(ONE, *POISSON).kpis.lead_time_s == pytest.approx((10 + wait) * MINUTE, rel=0.03)


def test_two_servers_match_erlangs_delay_formula():
    # At a load of 1 erlang a third of the parts wait, for 20 min on average.
    result = run(ONE, *POISSON, "equipment.M.count=2", f"routes.part.1.time={exponential('20 min')}")
    assert result.kpis.lead_time_s == pytest.approx((20 + 20 / 3) * MINUTE, rel=0.05)


def test_servers_with_no_waiting_room_match_erlangs_loss_formula():
    load = 1.5
    lost = load**2 / 2 / sum(load**k / math.factorial(k) for k in range(3))
    result = run(
        ONE, *POISSON, "equipment.M.count=2", "routes.part.1.time=30 min", "equipment.raw.capacity=0"
    )
    assert result.kpis.turned_away / (result.kpis.turned_away + result.kpis.units) == pytest.approx(
        lost, abs=0.015
    )


def test_a_full_first_storage_turns_arrivals_away():
    result = run(ONE, "release.part={every: 1 h, lot: 5}", "equipment.raw.capacity=3", "run.duration=59 min")
    assert (result.kpis.units, result.kpis.turned_away) == (3, 2)
    assert not any("no effect" in warning for warning in result.warnings)


def test_a_run_of_units_starts_no_more_than_that():
    result = run(TWO, *BUFFERED, "run.units=3")
    assert (makespan(result), result.equipment["M"].operations) == (100, 3)
