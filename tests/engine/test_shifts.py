import pytest

import linesim
from tests.support.small_lines import (
    APART,
    HOUR,
    JOIN,
    KINDS,
    ONE,
    PHYSICS,
    RISE,
    TWO,
    cooled,
    finishes,
    heating_time,
    kinds,
    makespan,
    run,
    shares,
    shift,
)

MIDNIGHT = 24 * 60
BREAK = [("00:15", "00:45")]


@kinds()
def test_work_pauses_for_a_break_and_resumes(kind):
    result = run(ONE, *kind, f"calendar={shift('00:00', '08:00', breaks=BREAK)}", "run.units=3")
    assert finishes(result) == [10, 50, 60]
    assert shares(result, "M") == {"working": 1}
    assert result.kpis.throughput_per_h == pytest.approx(6)


@kinds(but=["conveyor"])
def test_work_can_run_to_its_end_as_overtime(kind):
    calendar = shift("00:00", "08:00", breaks=BREAK, at_stop="finish")
    result = run(ONE, *kind, f"calendar={calendar}", "run.units=3")
    assert finishes(result) == [10, 20, 55]
    assert result.equipment["M"].overtime_h == pytest.approx(5 / 60)
    assert shares(result, "M") == {"working": 1}


@kinds()
def test_work_that_ends_with_the_shift_counts_that_day(kind):
    assert run(ONE, *kind, f"calendar={shift('06:00', '14:00')}", "run.duration=1 d").kpis.units == 48


@kinds()
def test_equipment_keeps_a_calendar_of_its_own(kind):
    result = run(ONE, *kind, f"equipment.M.calendar={shift('06:00', '12:00')}", "run.duration=1 d")
    assert (result.kpis.units, result.kpis.throughput_per_h) == pytest.approx((36, 1.5))
    assert shares(result, "M") == {"working": 1}


@kinds()
def test_idle_power_is_off_outside_the_shifts(kind):
    power = ["equipment.M.power=6 kW", "equipment.M.idle_power=1 kW"]
    day = [f"calendar={shift('06:00', '14:00', breaks=[('10:00', '11:00')])}", "run.duration=1 d"]
    result = run(ONE, *kind, *power, *day, "release.part.every=2 d")
    standing_loss = kind is KINDS["furnace"]
    assert result.equipment["M"].energy_kwh == pytest.approx(6 / 6 + 7 - (0 if standing_loss else 1 / 6))


def test_equipment_that_is_always_on_works_through_the_night():
    result = run(
        APART, f"calendar={shift('06:00', '14:00')}", "equipment.N.calendar=always", "run.duration=1 d"
    )
    assert (result.products["a"].units, result.products["b"].units) == (48, 144)


@pytest.mark.parametrize(
    ("calendar", "hours"),
    [
        (shift("22:00", "06:00", days="mon-fri", breaks=[("02:00", "02:30")]), 5 * 7.5),
        (shift("22:00", "06:00", days="sun"), 8),
        (shift("06:00", "06:00"), 7 * 24),
        ("{shifts: [{days: mon, from: '06:00', to: '14:00'}, {days: mon, from: '12:00', to: '20:00'}]}", 14),
        ("{shifts: {days: mon-fri, from: '06:00', to: '14:00'}, days_off: [2, 3]}", 24),
        ("{shifts: {days: mon-fri, from: '22:00', to: '06:00'}, days_off: [2027-03-05]}", 32),
    ],
    ids=["nights", "sunday night", "round the clock", "overlap", "days off", "date off"],
)
def test_the_hours_of_a_week(calendar, hours):
    result = run(ONE, "run.start=2027-03-01", f"calendar={calendar}", "run.duration=7 d")
    assert (result.kpis.units, result.kpis.throughput_per_h) == pytest.approx((6 * hours, 6))


def test_a_part_that_arrives_with_nobody_on_duty_waits():
    result = run(ONE, f"calendar={shift('06:00', '14:00')}", "release.part.every=1 d", "run.duration=3 d")
    assert (result.kpis.units, result.kpis.lead_time_s) == pytest.approx((3, 6 * HOUR + 600))
    assert result.kpis.wip == pytest.approx(370 / MIDNIGHT)
    assert shares(result, "M") == {"working": 1 / 48, "idle": 47 / 48}


def test_a_machine_on_a_longer_day_is_blocked_until_the_next_one_starts():
    result = run(TWO, f"equipment.N.calendar={shift('01:00', '08:00')}", "run.units=1")
    assert shares(result, "M") == {"working": 10 / 90, "blocked": 50 / 90, "idle": 30 / 90}


def test_a_storage_closes_only_by_a_calendar_of_its_own():
    hours = shift("01:00", "08:00")
    assert makespan(run(ONE, f"calendar={hours}", "equipment.M.calendar=always", "run.units=1")) == 10
    assert makespan(run(ONE, f"equipment.raw.calendar={hours}", "run.units=1")) == 70
    assert makespan(run(ONE, f"equipment.done.calendar={hours}", "run.units=1")) == 60


@pytest.mark.parametrize(("at_once", "second"), [("false", 75), ("true", 63)])
def test_a_heater_does_not_start_what_cannot_be_joined_before_the_stop(at_once, second):
    # The second ring could be hot at 20, but not mounted by 22.
    calendar = shift("00:00", "08:00", breaks=[("00:22", "01:00")])
    choice = f"equipment.heater.start_before_stop={at_once}"
    result = run(JOIN, f"calendar={calendar}", choice, "run.units=2")
    assert finishes(result) == [15, second]


def test_a_heating_longer_than_any_spell_starts_with_the_spell():
    result = run(JOIN, f"calendar={shift('00:00', '00:08')}", "run.units=1")
    assert makespan(result) == MIDNIGHT + 7


def test_a_part_goes_on_cooling_through_a_break():
    calendar = shift("00:00", "08:00", breaks=[("00:01", "00:31")])
    result = run(
        JOIN, *PHYSICS, f"calendar={calendar}", "equipment.heater.start_before_stop=true", "run.units=1"
    )
    reached = cooled(RISE * 60 / heating_time(), 1800)
    assert result.kpis.makespan_s - 31 * 60 == pytest.approx(heating_time(reached), rel=0.01)


def test_a_furnace_warms_up_after_the_night_and_for_no_longer_than_a_short_break():
    result = run(
        ONE,
        "equipment.M={type: furnace, warm_up: 30 min, power: 12 kW}",
        f"calendar={shift('01:00', '08:00', breaks=[('01:40', '01:45')])}",
        "run.units=2",
    )
    assert finishes(result) == [100, 120]
    assert shares(result, "M") == {"setup": 35 / 55, "working": 20 / 55}
    assert result.equipment["M"].energy_kwh == pytest.approx(12 * 55 / 60)


def test_a_warm_up_that_a_break_cuts_short_is_not_done_in_the_break():
    # 10 min of 30 are done. A break of 20 min loses them, so it is hot at 2:00.
    furnace = "equipment.M={type: furnace, warm_up: 30 min, power: 12 kW}"
    calendar = shift("01:00", "08:00", breaks=[("01:10", "01:30")])
    assert makespan(run(ONE, furnace, f"calendar={calendar}", "run.units=1")) == 130


def test_a_run_that_can_never_finish_a_unit_stops_and_says_why():
    with pytest.raises(linesim.DeadlockError, match="400 days"):
        run(ONE, "equipment.M.failures={between: 1 min, repair: 500 d}", "run.units=1")


LONG_BREAK = shift("00:00", "12:00", breaks=[("02:20", "05:20")])
OVEN = ["routes.part.1.time=1 h", "release.part.every=100 min", "run.units=4"]
"""Parts come at 0, 100, 200 and 300. With a `max_wait` of 150 min, the batch falls due within the stop."""
stops_from_140_to_320 = pytest.mark.parametrize(
    "stop",
    [
        f"calendar={LONG_BREAK}",
        f"equipment.M.calendar={LONG_BREAK}",
        "equipment.M.failures={between: 140 min, repair: 180 min, clock: calendar}",
        "equipment.M.maintenance={every: 140 min, time: 180 min}",
    ],
    ids=["shop's break", "own break", "failure", "maintenance"],
)


@stops_from_140_to_320
@pytest.mark.parametrize("kind", ["furnace", "cooler"])
@pytest.mark.parametrize(("batch", "last"), [(3, 440), (4, 380), (6, 380)])
def test_after_a_stop_a_batch_takes_in_what_waits_at_the_door(stop, kind, batch, last):
    oven = f"equipment.M={{type: {kind}, batch: {batch}, max_wait: 150 min}}"
    assert finishes(run(ONE, *OVEN, oven, stop)) == [380, 380, 380, last]


@stops_from_140_to_320
@pytest.mark.parametrize("before", ["{type: storage, capacity: 2}", "{type: machine, count: 2}"])
def test_after_a_stop_a_furnace_takes_in_what_waits_in_the_place_before_it(stop, before):
    result = run(
        ONE,
        *OVEN,
        "equipment.M={type: furnace, batch: 4, max_wait: 150 min}",
        f"equipment.B={before}",
        "equipment.B.calendar=always",
        "routes.part=[{at: raw}, {at: B, time: 8.3 s}, {at: M, time: 1 h}, {at: done}]",
        stop,
    )
    assert finishes(result) == [380] * 4


@pytest.mark.parametrize(
    "stop",
    [f"calendar={LONG_BREAK}", "equipment.M.failures={between: 140 min, repair: 180 min, clock: calendar}"],
)
def test_a_furnace_takes_in_what_waits_once_it_has_warmed_up(stop):
    oven = "equipment.M={type: furnace, batch: 4, max_wait: 150 min, warm_up: 30 min}"
    assert finishes(run(ONE, *OVEN, oven, stop)) == [410] * 4


CART = ["equipment.cart={type: transporter, loaded: 10 min, empty: 10 min}", "routes.part.1.via=cart"]
on_call_or_program = pytest.mark.parametrize(
    "control", [[], ["equipment.cart.program=[{part: part, to: M}]"]], ids=["on call", "program"]
)


def finishing(minute):
    return shift("00:00", "08:00", breaks=[(f"00:{minute:02}", "01:00")], at_stop="finish")


@on_call_or_program
@pytest.mark.parametrize("minute", [5, 10, 15])
@pytest.mark.parametrize("count", [1, 2])
def test_a_move_that_has_begun_runs_to_its_end_loaded_run_and_all(control, minute, count):
    # The cart runs empty until 10 and loaded until 20. The machine starts after the break.
    counts = [f"equipment.M.count={count}", f"run.units={count}"]
    carts = [] if control else [f"equipment.cart.count={count}"]
    result = run(ONE, *CART, *control, *counts, *carts, f"calendar={finishing(minute)}")
    moves = 1 if control else count
    assert result.trace.finishes[moves - 1][0] == 70 * 60
    assert result.equipment["cart"].overtime_h == pytest.approx(moves * (20 - minute) / 60)


@on_call_or_program
def test_a_cart_on_its_own_calendar_finishes_its_move_and_starts_no_other(control):
    result = run(ONE, *CART, *control, f"equipment.cart.calendar={finishing(5)}", "run.units=2")
    assert finishes(result) == [30, 90]
    assert result.equipment["cart"].overtime_h == pytest.approx(15 / 60)


@on_call_or_program
def test_a_move_pauses_in_its_empty_run_unless_it_is_to_be_finished(control):
    calendar = shift("00:00", "08:00", breaks=[("00:05", "01:00")])
    result = run(ONE, *CART, *control, f"calendar={calendar}", "run.units=1")
    assert (makespan(result), result.equipment["cart"].overtime_h) == (85, 0)


def test_a_cart_that_has_set_off_fetches_a_part_from_a_machine_that_has_stopped():
    # The part is done at 10, and the break begins at 15.
    result = run(ONE, CART[0], "routes.part.2.via=cart", f"calendar={finishing(15)}", "run.units=1")
    assert makespan(result) == 30


def test_a_program_that_waits_at_its_pick_up_starts_no_loaded_run_in_the_break():
    # The cart is there at 10. The part is done at 30, in overtime.
    moves = "equipment.cart.program=[{part: part, to: done}]"
    route = ["routes.part.1.time=30 min", "routes.part.2.via=cart"]
    assert makespan(run(ONE, CART[0], moves, *route, f"calendar={finishing(15)}", "run.units=1")) == 70
