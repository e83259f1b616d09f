import pytest

from tests.support.small_lines import ONE, TWO, finishes, kinds, run, shares

batching = pytest.mark.parametrize(
    "bath", [f"equipment.M={{type: {t}, batch: 3}}" for t in ("furnace", "cooler")]
)


@kinds(but=["program"])
def test_units_of_a_count_work_side_by_side_and_share_their_states(kind):
    result = run(ONE, *kind, "equipment.M.count=2", "run.units=3")
    assert finishes(result) == [10, 10, 20]
    assert shares(result, "M") == {"working": 0.75, "idle": 0.25}


@kinds()
def test_shares_are_right_when_the_warm_up_and_the_run_end_in_mid_operation(kind):
    # Measured from 4 to 67: the last 6 min of one part and the first 7 of the next.
    window = ["run.warmup=4 min", "run.duration=63 min", "release.part.every=1 h"]
    result = run(ONE, *kind, *window, "equipment.M.power=6 kW")
    assert shares(result, "M") == {"working": 13 / 63, "idle": 50 / 63}
    assert (result.kpis.units, result.kpis.wip, result.equipment["M"].energy_kwh) == pytest.approx(
        (1, 13 / 63, 1.3)
    )


def test_a_repair_that_spans_the_end_of_the_warm_up_counts_from_there():
    mode = "equipment.M.failures={between: 25 min, repair: 20 min}"
    result = run(ONE, mode, "run.warmup=40 min", "run.duration=20 min")
    assert shares(result, "M") == {"down": 0.25, "working": 0.75}
    assert result.equipment["M"].failures == 0


def test_the_first_alternative_that_is_free_takes_the_part():
    either = "routes.part=[{at: raw}, {at: [N, M], time: 10 min}, {at: done}]"
    result = run(TWO, either, "release.part.every=20 min", "run.units=3")
    assert (result.equipment["N"].operations, result.equipment["M"].operations) == (3, 0)
    assert finishes(run(TWO, either, "run.units=3")) == [10, 10, 20]


def test_two_steps_in_a_row_keep_the_part_on_its_unit():
    assert finishes(run(TWO, "routes.part.2.at=M", "equipment.N=null", "run.units=2")) == [40, 80]


def test_a_route_that_comes_back_lets_in_no_part_that_would_bar_the_way():
    steps = "{at: M, time: 10 min}, {at: N, time: 30 min}, {at: M, time: 5 min}"
    back = f"routes.part=[{{at: raw}}, {steps}, {{at: done}}]"
    assert finishes(run(TWO, back, "run.units=2")) == [45, 90]
    assert finishes(run(TWO, back, "equipment.M.count=2", "run.units=2")) == [45, 75]


@batching
def test_a_batch_starts_when_full_and_the_last_one_when_nothing_more_can_come(bath):
    assert finishes(run(ONE, bath, "release.part.every=20 min", "run.units=4")) == [50, 50, 50, 70]


@batching
def test_a_batch_starts_part_full_after_its_longest_wait(bath):
    result = run(ONE, bath, "equipment.M.max_wait=25 min", "release.part.every=20 min", "run.duration=70 min")
    assert finishes(result) == [35, 35]


def test_a_furnace_is_emptied_before_it_is_filled_again():
    result = run(TWO, "equipment.M={type: furnace, batch: 2}", "routes.part.2.time=6 min", "run.units=4")
    assert finishes(result) == [16, 22, 32, 38]
