import pytest

import linesim
from tests.support.small_lines import finishes, makespan, run, scenario, shift

LINE = """
equipment:
  raw: {type: storage}
  M: {type: machine}
  out: {type: storage, capacity: 8}
  cart: {type: transporter, loaded: 3 min, empty: 2 min}
  in: {type: storage, capacity: 8}
  done: {type: storage}
routes:
  part: [{at: raw}, {at: M, time: 10 min}, {at: out}, {at: in, via: cart, batch: 4}, {at: done}]
"""

HOUSINGS = """
joints: {seat: {outer: housing, inner: stator}}
equipment:
  stators: {type: storage}
  housings: {type: storage}
  cart: {type: transporter, loaded: 3 min, empty: 2 min}
  rack: {type: storage, capacity: 48}
  press: {type: stand}
  done: {type: storage}
routes:
  stator: [{at: stators}, {at: press, join: seat, time: 1 min}, {at: done}]
  housing: [{at: housings}, {at: rack, via: cart, batch: 24}, {at: press}]
"""

SECOND_PRODUCT = (
    "routes.other=[{at: raw}, {at: M, time: 10 min}, {at: out}, {at: in, via: cart, batch: 4}, {at: done}]"
)


def moves(result):
    return result.equipment["cart"].operations


def orders(folder, *rows):
    (folder / "orders.csv").write_text("\n".join(["product,quantity,release", *rows]))
    return "orders=orders.csv"


def test_a_full_crate_goes_in_one_move_and_the_last_goes_part_full():
    result = run(LINE, "run.units=10")
    assert finishes(result) == [45] * 4 + [85] * 4 + [105] * 2
    assert moves(result) == 3


def test_parts_wait_in_the_storage_until_the_cart_has_come():
    # They come at 10, 20, 30 and 40 min, and are picked up at 42 min.
    assert run(LINE, "run.units=4").equipment["out"].mean_level == pytest.approx((32 + 22 + 12 + 2) / 45)


def test_a_crate_goes_part_full_after_max_wait():
    assert finishes(run(LINE, "routes.part.3.max_wait=15 min", "run.units=5")) == [30, 30, 50, 50, 55]


def test_a_part_full_crate_takes_the_parts_that_come_before_the_cart():
    # It is called at 10 + 9 min and comes at 21 min, just after the second part.
    assert finishes(run(LINE, "routes.part.3.max_wait=9 min", "run.units=3")) == [24, 24, 35]


def test_the_last_crate_goes_while_the_rest_of_the_line_is_still_at_work():
    line = LINE.replace("{at: done}]", "{at: in, time: 1 h}, {at: done}]")
    stays = run(line, "run.units=5").trace.stays
    assert sorted({stay.start / 60 for stay in stays if stay.equipment == "cart"}) == [42, 52]


def test_two_products_share_a_crate():
    result = run(LINE, SECOND_PRODUCT, "run.units=4")
    assert (finishes(result), moves(result)) == ([45] * 4, 1)


def test_a_storage_that_is_full_of_part_full_crates_sends_the_fullest():
    other = SECOND_PRODUCT.replace("at: in, ", "at: done, ").replace(", {at: done}]", "]")
    result = run(LINE, other, "equipment.out.capacity=5", "run.duration=1 h")
    assert finishes(result) == [55] * 3


def test_a_wip_limit_below_the_crate_sends_it_part_full_while_other_work_goes_on():
    other = "routes.other=[{at: raw}, {at: N, time: 7 min}, {at: done, via: cart, carry: 0}]"
    settings = ["equipment.N={type: machine}", other, "equipment.cart.empty=0", "run.duration=50 min"]
    result = run(LINE, *settings, "release.other.every=7 min", "release.part.wip_limit=2")
    assert [time / 60 for time, name in result.trace.finishes if name == "part"] == [23, 23, 46, 46]


def test_a_crate_waits_for_arrivals():
    assert finishes(run(LINE, "release.part.every=1 h", "run.units=4")) == [195] * 4


def test_the_last_crate_of_an_order_does_not_wait_for_a_later_order(tmp_path):
    result = run(LINE, orders(tmp_path, "part,3,0", "part,3,0", "part,1,5 h"), folder=tmp_path)
    assert finishes(result) == [45] * 4 + [65] * 2 + [315]


def test_a_cart_stops_with_its_crate_for_a_break():
    calendar = shift("00:00", "08:00", breaks=[("00:43", "01:00")])
    assert makespan(run(LINE, f"calendar={calendar}", "run.units=4")) == 62


def test_crates_are_full_in_spite_of_scrap():
    result = run(LINE, "routes.part.1.scrap=0.3", "run.units=200")
    assert (result.kpis.units, moves(result)) == (200, 50)


def test_a_cart_limits_the_line_to_one_crate_for_each_round_trip():
    result = run(LINE, "routes.part.1.time=1 s", "run.duration=10 h", "run.warmup=1 h")
    assert result.kpis.cycle_time_s == pytest.approx(5 * 60 / 4)


@pytest.mark.parametrize("rack", ["equipment.rack.capacity=48", "equipment.rack.capacity=null"])
def test_components_come_in_full_crates_and_ahead_of_their_units(rack):
    result = run(HOUSINGS, rack, "run.units=250")
    assert (makespan(result), moves(result)) == (5 + 250, 11)


def test_a_rack_for_one_crate_is_empty_while_the_next_crate_comes():
    # The last housing leaves the rack 1 min before the press is free, and the next come 5 min after that.
    assert makespan(run(HOUSINGS, "equipment.rack.capacity=24", "run.units=48")) == 5 + 24 + 4 + 24


def test_components_come_in_full_crates_for_units_that_arrive_one_by_one():
    result = run(HOUSINGS, "release.stator.every=10 min", "run.units=100")
    assert (makespan(result), moves(result)) == (991, 5)


def test_components_for_orders_come_in_full_crates(tmp_path):
    result = run(HOUSINGS, orders(tmp_path, "stator,130,0", "stator,110,0"), folder=tmp_path)
    assert (makespan(result), moves(result)) == (5 + 240, 10)


BASKET = """
equipment:
  raw: {type: storage}
  cart: {type: transporter, loaded: 3 min, empty: 2 min}
  oven: {type: furnace, batch: 6}
  done: {type: storage}
routes:
  part: [{at: raw}, {at: oven, via: cart, batch: 6, time: 1 h}, {at: done, via: cart, batch: 6}]
"""


def test_a_basket_goes_into_a_furnace_and_out_of_it_as_a_whole():
    result = run(BASKET, "run.units=8")
    assert (finishes(result), moves(result)) == ([68] * 6 + [136] * 2, 4)


def test_a_furnace_is_filled_and_emptied_by_a_full_and_a_part_full_crate():
    result = run(BASKET, "routes.part.1.batch=4", "routes.part.2.batch=4", "run.duration=80 min")
    assert finishes(result) == [73] * 4 + [78] * 2


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("equipment.out.capacity=3", 'cannot gather at "out", which holds only 3'),
        ("equipment.in.capacity=0", 'cannot be put down at "in", which holds only 0'),
        ("equipment.in={type: machine}", "Add a step at a storage before in"),
        ("equipment.out={type: machine}", "Add a step at a storage after out"),
        ("equipment.cart.program=[{part: part, to: in}]", "each move of a program carries one part"),
        ("routes.part.1.batch=2", "no effect without `via`"),
        ("routes.part.1.max_wait=2 min", "no effect without `batch`"),
        ("routes.part.3.at=[in, out]", "can stay where it is"),
        ("routes.part.3.crate=24", 'Did you mean "batch"'),
    ],
)
def test_a_crate_that_cannot_work_is_refused(setting, message):
    with pytest.raises(linesim.InputError, match=message):
        scenario(LINE, "run.units=1", setting)
