"""Sizes, durations and orders from a plant's own tables."""

import datetime as dt

import numpy as np
import pytest

from linesim.scenario import load

DAY = 86_400


@pytest.fixture
def with_table(write, ring_text):
    def with_table(content, *settings):
        write("data.csv", content)
        return load(write("line.yaml", ring_text), settings)

    return with_table


@pytest.fixture
def bores(with_table):
    """The bores of H8/u8 at 100 mm, whose zone is 0 to 54 µm."""

    def bores(content, keys="column: bore"):
        scenario = with_table(content, f"joints.seat.sizes.outer={{file: data.csv, {keys}}}")
        return scenario.joints["seat"].sizes.outer.values * 1e6

    return bores


@pytest.mark.parametrize(
    "content",
    [
        "bore\n100.012\n100.031\n99.998\n",
        "n;bore\n1;100,012\n2;100,031\n3;99,998\n",
        "bore, мм\n100,012\n100,031\n99,998\n",
        "bore\n0.012\n+0.031\n−0.002\n",
        "bore\n12\n31\n-2\n",
        "bore (µm)\n100012\n100031\n99998\n",
        "bore\n12 um\n0.031 mm\n-2 um\n",
    ],
)
def test_diameters_and_deviations_in_mm_and_microns_give_the_same_sizes(bores, content):
    assert bores(content) == pytest.approx([12, 31, -2])


def test_a_measuring_machines_export_is_filtered(bores):
    export = "Part;Feature;Nominal;Actual\n1;BORE_1;100;100,012\n1;LENGTH;80;80,1\n2;BORE_1;100;100,031\n"
    assert bores(export, "column: actual, where: {feature: bore_1}") == pytest.approx([12, 31])


@pytest.mark.parametrize(
    ("content", "keys", "words"),
    [
        ("bore (mm)\n12\n31\n", "column: bore", "would fit in µm"),
        ("bore\n0.012\n0.031\n", "unit: um", "would fit in mm"),
        ("bore (um)\n100.012\n100.031\n100.020\n", "column: bore", "would fit in mm"),
        ("bore (mm)\n12\n31\n", "unit: um", "the unit given for it is um"),
        ("bore\n100.012\n100.031\n0.02\n100.02\n", "column: bore", "data.csv:4"),
        ("bore\n50.012\n50.031\n", "unit: mm", "neither a diameter near 100 mm"),
        ("bore\n80.012\n80.031\n80.020\n", "column: bore", "neither a diameter near 100 mm"),
        ("bore\n1\n0\n1\n", "column: bore", "ambiguous"),
        ("bore,seat\n12,130\n", "unit: um", "Add `column`"),
        ("f,bore\nA,12\n", "where: {f: B}", 'no row has "B"'),
    ],
)
def test_a_mix_up_is_caught_and_not_simulated(bores, refusal, content, keys, words):
    [problem] = refusal(bores, content, keys)
    assert problem.key == "joints.seat.sizes.outer"
    assert words in str(problem)


@pytest.mark.parametrize("mean", ["100.02 mm", "20 um"])
def test_a_distribution_of_diameters_or_of_deviations(case, mean):
    sizes = (
        case("ring", f"joints.seat.sizes.outer={{dist: normal, mean: {mean}, sd: 20 um}}")
        .joints["seat"]
        .sizes
    )
    draws = sizes.outer.sample(np.random.default_rng(1), 50_000)
    assert sizes.outer.mean == pytest.approx(20e-6)
    assert (draws < 0).mean() == pytest.approx(0.1587, abs=0.005)  # A deviation may be negative: Φ(−1).


@pytest.mark.parametrize(
    "distribution", ["mean: 20 mm, sd: 5 um", "mean: 100.02 mm, sd: 5 mm", "mean: 0.02 um, sd: 0"]
)
def test_a_distribution_in_the_wrong_unit_is_refused(case, refusal, distribution):
    assert (
        "mixed up"
        in refusal(case, "ring", f"joints.seat.sizes.outer={{dist: normal, {distribution}}}")[0].hint
    )


def test_durations_name_the_rows_that_have_none(with_table, refusal):
    setting = "routes.shaft.1.time={dist: empirical, file: data.csv, column: t, unit: min}"
    scenario = with_table("n,t\n1,1\n2,\n3,2\n", setting)
    assert scenario.routes["shaft"][1].time.values == [60, 120]
    assert "line 3" in scenario.warnings[0]
    assert refusal(with_table, "n,t\n1,1\n2,-1\n", setting)[0].line == 3


@pytest.mark.parametrize(
    "content",
    [
        "order,product,quantity,release,due\nA,shaft,1200,2027-03-02 06:00,2027-03-14\n",
        "Заказ;Изделие;Кол-во;Запуск;Срок\nA;SHAFT;1 200;02.03.2027 06:00;14.03.2027\n",
        "Order,Product,Qty,Release date,Due date\nA,shaft,1200.0,3/2/2027 6:00 AM,3/14/2027\n",
        'order,product,quantity,release,due\nA,shaft,"1,200",46448.25,46460\n',
        "order,product,quantity,release (h),due\nA,shaft,1200,30,14 d\n",
    ],
)
@pytest.mark.parametrize("key", ["release.orders", "orders"])
def test_an_order_is_put_on_the_clock_that_starts_on_monday(with_table, key, content):
    [order] = with_table(content, f"{key}=data.csv").orders
    # Released on Tuesday at six; due by the end of the second Sunday.
    assert (order.name, order.product, order.quantity) == ("A", "shaft", 1200)
    assert (order.release, order.due) == (1.25 * DAY, 14 * DAY)


def test_orders_need_only_a_product_and_a_quantity_and_end_the_run(with_table):
    scenario = with_table("product,quantity\nshaft,5\nshaft,6\n", "orders=data.csv", "run={seed: 1}")
    assert [(o.name, o.release, o.due) for o in scenario.orders] == [("1", 0, None), ("2", 0, None)]
    assert (scenario.run.duration, scenario.run.warmup) == (None, 0)


def test_the_run_may_start_before_the_first_order(with_table):
    scenario = with_table(
        "product,quantity,release\nshaft,5,2027-03-09\n", "orders=data.csv", "run.start=2027-03-01"
    )
    assert (scenario.run.start, scenario.orders[0].release) == (dt.date(2027, 3, 1), 8 * DAY)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("ring,5,2027-03-02,", "not a product"),
        ("shaft,,2027-03-02,", "empty"),
        ("shaft,2.5,2027-03-02,", "whole number"),
        ("shaft,5,03/04/2027,", "ambiguous"),
        ("shaft,5,2027-03-09,2027-03-02", "due before"),
        ("shaft,5,,2027-03-02", "nothing dates the run"),
    ],
)
def test_a_bad_order_is_refused(with_table, refusal, row, words):
    [problem] = refusal(with_table, f"product,quantity,release,due\n{row}\n", "release.orders=data.csv")
    assert problem.key == "release.orders"
    assert words in str(problem)
