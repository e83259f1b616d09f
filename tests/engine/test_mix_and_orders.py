import pytest
import xlsxwriter

from tests.support.small_lines import APART, JOIN, MINUTE, ONE, finishes, kinds, makespan, run, shares, shift

MIX = """
equipment: {raw: {type: storage}, M: {type: machine}, done: {type: storage}}
routes:
  part: [{at: raw}, {at: M, time: 10 min}, {at: done}]
  other: [{at: raw}, {at: M, time: 20 min}, {at: done}]
"""


def sequence(result):
    return [product for _, product in result.trace.finishes]


@pytest.fixture
def with_orders(tmp_path):
    def run_orders(rows, *settings, line=MIX):
        (tmp_path / "orders.csv").write_text("\n".join(["product,quantity,release,due", *rows]))
        return run(line, "release.orders=orders.csv", *settings, folder=tmp_path)

    return run_orders


def order_finishes(result):
    return pytest.approx([order.finish_s.mean / MINUTE for order in result.orders])


def test_products_take_turns_a_lot_at_a_time():
    result = run(MIX, "release.part.lot=3", "release.other.lot=2", "run.units=7")
    assert sequence(result) == ["part"] * 3 + ["other"] * 2 + ["part"] * 2


def test_each_product_has_its_share_of_a_cycle_with_changeovers():
    # 3 × 10 + 5 + 2 × 20 + 5 = 80 min.
    lots = ["release.part.lot=3", "release.other.lot=2", "equipment.M.setup=5 min"]
    result = run(MIX, *lots, "run.warmup=72 min", "run.duration=800 min")
    assert (result.products["part"].units, result.products["other"].units) == (30, 20)
    assert result.products["part"].lead_time_s == pytest.approx((10 + 5 / 3) * MINUTE)
    assert shares(result, "M") == {"working": 70 / 80, "setup": 10 / 80}
    assert (result.equipment["M"].changeovers, result.equipment["M"].load_factor) == pytest.approx((20, 1))


@kinds(but=["conveyor", "crane", "program"])
def test_every_part_but_the_first_needs_its_changeover(kind):
    assert finishes(run(MIX, *kind, "equipment.M.setup=5 min", "run.units=3")) == [10, 35, 50]


def test_a_transporter_changes_its_gripper():
    result = run(
        MIX,
        "equipment.M={type: transporter, loaded: 10 min, empty: 0, setup: 5 min}",
        "routes={part: [{at: raw}, {at: done, via: M}], other: [{at: raw}, {at: done, via: M}]}",
        "run.units=3",
    )
    assert finishes(result) == [10, 25, 40]


@pytest.mark.parametrize(("back", "third"), [(", other: {part: 7 min}", 50), ("", 43)])
def test_a_table_gives_each_direction_its_time_and_none_to_one_left_out(back, third):
    table = f"equipment.M.setup={{part: {{other: 3 min}}{back}}}"
    assert finishes(run(MIX, table, "run.units=3")) == [10, 33, third]


def test_a_changeover_pauses_for_a_failure_and_does_not_wear_the_machine():
    def end(clock):
        mode = f"equipment.M.failures={{between: 35 min, repair: 7 min, clock: {clock}}}"
        return makespan(run(MIX, "equipment.M.setup=30 min", mode, "run.units=2"))

    assert (end("calendar"), end("working")) == (67, 60)


def test_of_two_free_units_the_one_that_is_set_up_takes_the_part():
    arrivals = ["release.part.every=1 h", "release.other.every=2 h"]
    result = run(MIX, *arrivals, "equipment.M.count=2", "equipment.M.setup=5 min", "run.duration=10 h")
    assert result.equipment["M"].changeovers == 0


def test_a_heater_changes_over_between_the_rings_of_two_products():
    result = run(
        JOIN,
        "joints.hub={outer: gear, inner: axle}",
        "routes.axle=[{at: shafts}, {at: stand, join: hub, time: 5 min}, {at: done}]",
        "routes.gear=[{at: rings}, {at: heater, time: 20 min}, {at: stand}]",
        "equipment.heater.setup={ring: {gear: 3 min}, gear: {ring: 7 min}}",
        "run.units=3",
    )
    assert finishes(result) == [15, 38, 55]


def test_a_mixed_batch_takes_as_long_as_its_slowest_part():
    assert finishes(run(MIX, "equipment.M={type: furnace, batch: 2}", "run.units=2")) == [20, 20]


def test_products_with_nothing_in_common_run_at_their_own_pace():
    result = run(APART, "routes.b.1.time=30 min", "run.duration=10 h")
    assert (result.products["a"].units, result.products["b"].units) == (60, 20)


def test_products_from_one_endless_storage_each_run_at_their_own_pace():
    one_store = ["routes.b.0.at=raw-a", "equipment.raw-b=null", "routes.b.1.time=30 min"]
    result = run(APART, *one_store, "run.warmup=1 h", "run.duration=10 h")
    assert (result.products["a"].units, result.products["b"].units) == (60, 20)


def test_orders_are_made_in_the_order_of_their_release(with_orders):
    rows = ["other,1,5 min,", "part,3,0 min,", "part,1,2 h,"]
    result = with_orders(rows, "equipment.M.setup=5 min")
    assert order_finishes(result) == [55, 30, 135]
    assert (makespan(result), result.kpis.units) == (135, 5)


def test_an_order_that_is_finished_at_its_due_time_is_on_time(with_orders):
    result = with_orders(["part,10,0 s,7 s", "part,10,0 s,13.9 s"], "routes.part.1.time=0.7 s")
    assert [order.on_time.mean for order in result.orders] == [1, 0]


def test_scrap_is_made_good_before_the_next_order(with_orders):
    result = with_orders(["part,20,0 s,", "other,5,0 s,"], "routes.part.1.scrap=0.3")
    assert result.kpis.scrapped > 0
    made = 10 * (20 + result.kpis.scrapped)
    assert order_finishes(result) == [made, made + 100]


def test_an_order_calls_its_components_when_it_is_released(with_orders):
    result = with_orders(["shaft,2,1 h,"], line=JOIN)
    assert order_finishes(result) == [85]
    assert result.equipment["heater"].operations == 2


def test_an_order_list_can_be_a_workbook(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "orders.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("Product", "Qty"), ("other", 2), ("part", 3)]):
            sheet.write_row(number, 0, row)
    assert order_finishes(run(MIX, "release.orders=orders.xlsx", folder=tmp_path)) == [40, 70]


SLOW = ["equipment.N={type: machine}", "routes.slow=[{at: raw}, {at: N, time: 30 min}, {at: done}]"]


def units(result):
    return {name: result.products[name].units for name in result.products}


@kinds()
@pytest.mark.parametrize("count", [1, 2])
def test_a_common_raw_store_does_not_tie_any_kind_of_equipment_to_a_slow_product(kind, count):
    counts = f"equipment.N.count={count}"
    assert units(run(ONE, *kind, *SLOW, counts, "run.duration=10 h")) == {"part": 60, "slow": 20 * count}


@pytest.mark.parametrize(
    ("settings", "slow"),
    [
        (["release.slow.lot=5", "release.part.lot=2"], 20),
        (["release.slow.wip_limit=1", "release.part.wip_limit=1"], 20),
        (["equipment.N.failures={between: 45 min, repair: 2 d}"], 1),
        ([f"equipment.N.calendar={shift('08:00', '16:00')}"], 4),
        (
            [
                "equipment.crew={type: crew, count: 2}",
                *(f"routes.{p}.1.operator=crew" for p in ("part", "slow")),
            ],
            20,
        ),
        ([f"equipment.raw.calendar={shift('00:00', '12:00')}"], 20),
    ],
    ids=["lots", "wip limits", "breakdown", "late shift", "one crew", "store with hours"],
)
def test_a_product_keeps_its_pace_whatever_holds_up_another_from_the_same_store(settings, slow):
    assert units(run(ONE, *SLOW, *settings, "run.duration=10 h")) == {"part": 60, "slow": slow}


def test_only_the_products_that_share_a_machine_take_turns():
    quick = ["equipment.N={type: machine}", "routes.quick=[{at: raw}, {at: N, time: 2 min}, {at: done}]"]
    assert units(run(MIX, *quick, "run.duration=10 h")) == {"part": 20, "other": 20, "quick": 300}


def test_products_whose_components_come_from_one_store_each_run_at_their_own_pace():
    result = run(
        JOIN,
        "joints.hub={outer: gear, inner: axle}",
        "equipment.press={type: stand}",
        "routes.axle=[{at: shafts}, {at: press, join: hub, time: 1 h}, {at: done}]",
        "routes.gear=[{at: rings}, {at: press}]",
        "run.warmup=1 h",
        "run.duration=10 h",
    )
    assert units(result) == {"shaft": 60, "axle": 10}


def test_a_quick_order_does_not_wait_for_a_slow_one_from_the_same_store(with_orders):
    assert order_finishes(with_orders(["slow,6,0 s,", "part,3,0 s,"], *SLOW, line=ONE)) == [180, 30]
