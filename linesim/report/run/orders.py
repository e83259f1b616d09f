"""An order list in a run's report: when each order is finished, against its due date."""

import math
from statistics import median_high
from typing import Any

from linesim.analysis.results.orders import OrderResult, moment
from linesim.analysis.results.result import RunResult
from linesim.formatting import NOT_AVAILABLE, percent
from linesim.report.base.blocks import Cell, Table
from linesim.report.base.plotly_chart import Chart, axis, name_axis, rows_height
from linesim.report.base.theme import ACCENT, ALERT, INK
from linesim.scenario.schema.calendar import DAY

_MAX_ORDERS = 60
_MAX_TICKS = 7


def orders_table(result: RunResult) -> Table:
    rows: list[list[Cell]] = [
        [
            order.name,
            order.product,
            order.quantity,
            order.release,
            order.due or NOT_AVAILABLE,
            order.finish or "not finished",
            _on_time_text(order),
        ]
        for order in result.orders
    ]
    note = (
        "“Finished” is the median of the replications. “On time” is the share of them that met the due date, "
        "with its 95 % interval; more replications narrow it."
    )
    columns = ["Order", "Product", "Quantity", "Released", "Due", "Finished", "On time"]
    return Table("", columns, rows, note if result.replications > 1 else "")


def _on_time_text(order: OrderResult) -> str:
    """The probability of being on time. Its interval is not symmetric, so "±" would be wrong."""
    share = order.on_time
    if share.low is None or not share.half_width:
        return percent(share.mean)
    return f"{percent(share.mean)} ({100 * share.low:.0f} to {percent(share.high)})"


def orders_chart(result: RunResult) -> Chart | None:
    """A bar from each order's release to its finish. A long list shows only the orders most at risk."""
    orders = result.orders
    by_risk = sorted(range(len(orders)), key=lambda index: _risk(orders[index]), reverse=True)
    if not (shown := sorted(by_risk[:_MAX_ORDERS])):
        return None
    safe, risky = ([index for index in shown if bool(_risk(orders[index])) is kind] for kind in (False, True))
    dated = {index: due / DAY for index in shown if (due := orders[index].due_s) is not None}
    data = [
        _bars(result, safe, "release to finish", ACCENT),
        _bars(result, risky, "late in some replications" if result.replications > 1 else "late", ALERT),
        {
            "name": "due",
            "x": list(dated.values()),
            "y": list(map(str, dated)),
            "text": [orders[index].due for index in dated],
            "mode": "markers",
            "marker": {"symbol": "diamond", "size": 10, "color": INK, "line": {"color": "#fff", "width": 1}},
            "cliponaxis": False,
            "hovertemplate": "due %{text}<extra></extra>",
        },
    ]
    days = [*dated.values(), *(day for index in shown for day in _finishes(result, index))]
    rows = list(map(str, shown))  # not the names, which two orders may share
    layout = {
        "barmode": "overlay",
        "bargap": 0.45,
        "xaxis": _date_axis(result, min(orders[index].release_s for index in shown) / DAY, max(days)),
        "yaxis": name_axis(
            rows, range=[len(rows) - 0.5, -0.5], tickvals=rows, ticktext=[orders[k].name for k in shown]
        ),
    }
    notes = [
        (
            result.replications > 1,
            "Whiskers reach from the earliest to the latest finish of any replication.",
        ),
        (
            any(orders[index].finish is None for index in shown),
            "An unfinished order stops where the run ended.",
        ),
        (len(shown) < len(orders), f"These are the {len(shown)} most at risk of {len(orders)} orders."),
    ]
    note = " ".join(text for applies, text in notes if applies)
    traces = [trace for trace in data if trace["x"]]
    return Chart("Orders against their due dates", traces, layout, note, rows_height(len(rows)) + 20)


def _risk(order: OrderResult) -> float:
    return 0.0 if order.on_time.mean is None else 1 - order.on_time.mean


def _finishes(result: RunResult, index: int) -> list[float]:
    """The finish time in days in each replication. An unfinished order lasts to the end of the run."""
    release = result.orders[index].release_s
    ends = (record.order_finishes[index] or record.warmup + record.elapsed for record in result.records)
    return [max(end, release) / DAY for end in ends]


def _bars(result: RunResult, indices: list[int], name: str, colour: str) -> dict[str, Any]:
    orders = [result.orders[index] for index in indices]
    finishes = [_finishes(result, index) for index in indices]
    starts = [order.release_s / DAY for order in orders]
    return {
        "type": "bar",
        "orientation": "h",
        "name": name,
        "y": list(map(str, indices)),
        "base": starts,
        "x": [median_high(days) - start for days, start in zip(finishes, starts, strict=True)],
        "error_x": {
            "array": [max(days) - median_high(days) for days in finishes],
            "arrayminus": [median_high(days) - min(days) for days in finishes],
            "color": INK,
            "thickness": 1.2,
            "visible": result.replications > 1,
        },
        "marker": {"color": colour},
        "customdata": [f"{order.name}: {order.finish or 'not finished'}" for order in orders],
        "hovertemplate": "%{customdata}<extra></extra>",
    }


def _date_axis(result: RunResult, first: float, last: float) -> dict[str, Any]:
    start, end = math.floor(first), math.floor(last) + 1
    days = range(start, end, math.ceil((end - start) / _MAX_TICKS))
    dates = [moment(day * DAY, result.scenario.run.start).removesuffix(" 00:00") for day in days]
    return axis("Date, from midnight", range=[start, end], tickvals=days, ticktext=dates, zeroline=False)
