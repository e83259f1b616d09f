"""Which waiting part a machine, a transporter or a crew takes next."""

import pytest

import linesim
from tests.support.small_lines import APART, HOUR, JOIN, exponential, run, scenario

THREE = """
equipment: {raw: {type: storage}, M: {type: machine}, done: {type: storage}}
routes:
  a: [{at: raw}, {at: M, time: 3 h}, {at: done}]
  b: [{at: raw}, {at: M, time: 2 h}, {at: done}]
  c: [{at: raw}, {at: M, time: 1 h}, {at: done}]
"""
ORDERS = """order,product,quantity,release,due,priority
first,a,1,0 h,50 h,3
second,b,1,1 h,40 h,1
third,a,1,1.5 h,20 h,3
fourth,c,1,2 h,30 h,2
"""


def order_of_finishing(tmp_path, line, *settings, orders=ORDERS):
    (tmp_path / "orders.csv").write_text(orders)
    result = run(line, "orders=orders.csv", *settings, folder=tmp_path)
    return [order.name for order in sorted(result.orders, key=lambda order: order.finish_s.mean)]


RULES = {
    "oldest": "first second third fourth",
    "fifo": "first second third fourth",
    "priority": "first second fourth third",
    "due_date": "first third fourth second",
    "shortest_time": "first fourth second third",
    "least_setup": "first third second fourth",
}
THROUGH_A_RACK = ["equipment.rack={type: storage}"] + [
    f"routes.{part}=[{{at: raw}}, {{at: rack}}, {{at: M, time: {hours} h}}, {{at: done}}]"
    for part, hours in zip("abc", (3, 2, 1), strict=True)
]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("layout", [[], THROUGH_A_RACK], ids=["from the orders", "from a rack"])
def test_a_machine_chooses_by_its_rule(tmp_path, rule, layout):
    settings = [*layout, f"equipment.M.rule={rule}", "equipment.M.setup=10 min"]
    assert order_of_finishing(tmp_path, THREE, *settings) == RULES[rule].split()


def test_an_urgent_order_overtakes_units_whose_components_have_been_called(tmp_path):
    orders = "order,product,quantity,release,priority\nbig,shaft,5,0 h,2\nrush,shaft,1,20 min,1\n"
    assert order_of_finishing(tmp_path, JOIN, "equipment.stand.rule=priority", orders=orders) == [
        "rush",
        "big",
    ]


def test_priorities_agree_with_cobhams_formula():
    rates, service = {"a": 1 / 150, "b": 1 / 200}, {"a": 60, "b": 50}
    settings = ["routes.c=null", "equipment.M.rule=priority", "run={duration: 300 h, warmup: 2 h}"]
    for priority, part in enumerate(rates, 1):
        settings.append(
            f"release.{part}={{every: {exponential(f'{1 / rates[part]} s')}, priority: {priority}}}"
        )
        settings.append(f"routes.{part}.1.time={exponential(f'{service[part]} s')}")
    products = linesim.simulate(scenario(THREE, *settings, "run.replications=8"), jobs=1).products
    residual, above = sum(rates[part] * service[part] ** 2 for part in rates), 0.0
    for part, rate in rates.items():
        load = above + rate * service[part]
        expected, above = service[part] + residual / ((1 - above) * (1 - load)), load
        assert products[part].lead_time_s.low < expected < products[part].lead_time_s.high


SHARED = {
    "crew": ["equipment.X={type: crew}", "routes.a.1.operator=X", "routes.b.1.operator=X"],
    "transporter": [
        "equipment.X={type: transporter, loaded: 1 min, empty: 0}",
        "routes.a.1.via=X",
        "routes.b.1.via=X",
    ],
}
ONE_OF_EACH = ["release={a: {every: 1 h}, b: {every: 1 h}}", "run.duration=0.9 h"]


@pytest.mark.parametrize("shared", SHARED.values(), ids=SHARED)
@pytest.mark.parametrize(
    ("settings", "first"),
    [
        ([], "a"),
        (["equipment.X.rule=priority", "equipment.M.priority=2", "equipment.N.priority=1"], "b"),
        (["equipment.X.rule=priority", "release.b.priority=1"], "b"),
    ],
)
def test_calls_are_answered_by_the_rule(shared, settings, first):
    assert run(APART, *shared, *ONE_OF_EACH, *settings).trace.finishes[0][1] == first


def test_a_crew_does_the_shortest_work_first():
    settings = ["equipment.X.rule=shortest_time", "routes.b.1.time=5 min"]
    assert run(APART, *SHARED["crew"], *ONE_OF_EACH, *settings).trace.finishes[0] == (HOUR / 12, "b")


@pytest.mark.parametrize(
    ("setting", "warning"),
    [
        ("equipment.M.rule=due_date", "no order has a due date"),
        ("equipment.M.rule=priority", "nothing has a `priority`"),
        ("equipment.M.priority=1", "no crew or transporter has `rule: priority`"),
        ("release.a.priority=1", "no equipment has `rule: priority`"),
    ],
)
def test_a_rule_or_priority_with_nothing_to_act_on_is_warned_of(setting, warning):
    assert any(warning in each for each in scenario(THREE, setting).warnings)


def test_alternatives_must_have_one_rule():
    with pytest.raises(linesim.InputError, match="different rules"):
        scenario(APART, "routes.a.1.at=[M, N]", "equipment.M.rule=fifo")
