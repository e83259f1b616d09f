import datetime as dt
import math

import pytest

from linesim.analysis.results.orders import moment
from linesim.analysis.statistics.estimates import Estimate
from linesim.studies.execution.replications import run_replications as run
from tests.support.result_lines import exponential, one_machine

DAY_SHIFT = {"shifts": [{"days": "mon-fri", "from": "06:00", "to": "14:00"}]}


@pytest.fixture
def with_orders(tmp_path):
    def build(rows, time="1 h", **sections):
        (tmp_path / "orders.csv").write_text("\n".join(["order,product,quantity,release,due", *rows]))
        sections = {"run": {"replications": 2}, **sections}
        return one_machine(time, folder=tmp_path, release={"orders": "orders.csv"}, **sections)

    return build


def test_orders_finish_on_the_dates_worked_out_by_hand(with_orders):
    # Eight hours a day: the first order ends on Tuesday at 08:00, and the second at 11:00.
    rows = ["A,part,10,2027-03-01 06:00,2027-03-02 09:00", "B,part,3,2027-03-01 07:00,2027-03-02 10:00"]
    result = run(with_orders(rows, calendar=DAY_SHIFT))
    assert [(order.name, order.finish, order.on_time) for order in result.orders] == [
        ("A", "2027-03-02 08:00", Estimate(1, 1, 1)),
        ("B", "2027-03-02 11:00", Estimate(0, 0, 0)),
    ]
    assert result.kpis.on_time_share.mean == 0.5
    assert result.kpis.makespan_s.mean == 35 * 3600


def test_the_probability_of_being_on_time_matches_the_distribution_of_the_work(with_orders):
    rows = ["A,part,1,2027-03-01 00:00,2027-03-01 01:00"]
    (order,) = run(with_orders(rows, exponential("1 h"), run={"replications": 100})).orders
    assert order.on_time.low < 1 - math.exp(-1) < order.on_time.high
    assert order.on_time.half_width == pytest.approx(1.96 * math.sqrt(0.632 * 0.368 / 100), rel=0.1)


def test_an_order_cut_off_by_the_end_of_the_run_is_late_only_if_it_fell_due(with_orders):
    rows = ["A,part,10,2027-03-01 00:00,2027-03-01 03:00", "B,part,1,2027-03-01 01:00,2027-03-09 00:00"]
    result = run(with_orders(rows, run={"duration": "5 h", "replications": 1}))
    assert [(order.finish, order.on_time.mean) for order in result.orders] == [(None, 0), (None, None)]
    assert any('"A" and "B"' in warning for warning in result.warnings)


def test_a_moment_is_a_date_or_a_day_of_the_run():
    assert moment(86400 + 14 * 3600 + 300, dt.date(2027, 3, 1)) == "2027-03-02 14:05"
    assert moment(8 * 86400 - 1, None) == "day 9, Tue 00:00"
