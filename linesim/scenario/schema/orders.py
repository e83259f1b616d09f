"""An order list: what to make, how many, from when and by when."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, TypeVar

from pydantic import ValidationInfo

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, listed, shown, suggestion
from linesim.scenario.parsing.dates import looks_like_date, parse_moment
from linesim.scenario.parsing.units import TIME
from linesim.scenario.schema.base import ReadingContext, read_by
from linesim.scenario.schema.run import monday_of
from linesim.scenario.schema.table_columns import TableFile, as_field_errors
from linesim.scenario.schema.values import FileName, Text, Whole
from linesim.scenario.tables.columns import MOST_PROBLEMS, Column, comparable, text_of
from linesim.scenario.tables.reader import InputTable
from linesim.scenario.tables.sheets import Cell

HEADERS = {
    "order": ("order", "order no", "order number", "order id", "name", "id", "заказ", "номер заказа"),
    "product": ("product", "part", "item", "изделие", "продукт", "деталь"),
    "quantity": ("quantity", "qty", "units", "count", "количество", "кол-во"),
    "release": ("release", "release date", "released", "start", "start date", "запуск", "дата запуска"),
    "due": ("due", "due date", "deadline", "срок", "срок сдачи"),
}
_TIME_HEADERS = {
    "release": ("release time", "start time", "время запуска"),
    "due": ("due time", "deadline time", "время сдачи"),
}
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2})?( ?[ap]m)?", re.IGNORECASE)
_PRIORITY_HEADERS = ("priority", "prio", "приоритет")

T = TypeVar("T")
Moment = dt.datetime | float | None


@dataclass(frozen=True)
class Order:
    """`release` and `due` are in seconds on the run's clock."""

    name: str
    product: str
    quantity: int
    release: float
    due: float | None
    priority: int | None = None


def _read_file(value: object, info: ValidationInfo) -> TableFile:
    return TableFile.read(
        value if isinstance(value, dict) else {"file": Text("file name", 1000).read(value)}, info
    )


OrderFile = Annotated[TableFile, read_by(_read_file, FileName | TableFile)]


def read_orders(
    source: TableFile,
    products: Sequence[str],
    start: dt.date | None,
    context: ReadingContext,
    *,
    ranked: bool,
) -> tuple[list[Order], dt.date | None]:
    """The orders in the file's order, and the Monday on which the clock starts. Raises BadValueError.

    Priorities are read only if `ranked`. Otherwise such a column may hold anything.
    """
    with as_field_errors():
        table = source.table(context, *(name for names in HEADERS.values() for name in names))
        made, quantities = _products(table, products), _quantities(table)
        releases, dues = _moments(table, context)
        priorities = _priorities(table, context, ranked=ranked)
        dates = [moment for moment in releases if isinstance(moment, dt.datetime)]
        start = start or (monday_of(min(dates).date()) if dates else None)
        if start is None and any(isinstance(due, dt.datetime) for due in dues):
            hint = "Add `run.start`, the Monday on which the clock starts, or a column of release dates."
            raise InputError(
                Problem("the orders are due on dates, but nothing dates the run.", hint, table.file)
            )
        orders = [
            Order(name, product, quantity, _on_clock(release, start) or 0.0, _on_clock(due, start), priority)
            for name, product, quantity, release, due, priority in zip(
                _names(table), made, quantities, releases, dues, priorities, strict=True
            )
        ]
        _check(orders, table)
    context.files.rows_used[source.file] = len(orders)
    return orders, start


def _names(table: InputTable) -> list[str]:
    """An order of several rows gets a name for each: 17, 17 (2)."""
    column = table.find(*HEADERS["order"])
    typed = column.read(lambda cell: Text().read(text_of(cell))) if column else [None] * len(table.rows)
    seen: dict[str, int] = {}
    names = []
    for number, name in enumerate(typed, start=1):
        name = name or str(number)
        seen[name] = seen.get(name, 0) + 1
        names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return names


def _products(table: InputTable, products: Sequence[str]) -> list[str]:
    known = {comparable(name): name for name in products}

    def product(cell: Cell) -> str:
        name = text_of(cell)
        if name not in products and comparable(name) not in known:
            raise BadValueError(f"{shown(name)} is not a product of this line.", suggestion(name, products))
        return name if name in products else known[comparable(name)]

    column = table.column(*HEADERS["product"])
    return [name for name in _complete(column, column.read(product)) if name]


def _quantities(table: InputTable) -> list[int]:
    column, whole = table.column(*HEADERS["quantity"]), Whole(least=1, most=limits.UNITS)
    return [count for count in _complete(column, column.read(lambda c: whole.read(column.count(c)))) if count]


def _priorities(table: InputTable, context: ReadingContext, *, ranked: bool) -> list[int | None]:
    column, whole = table.find(*_PRIORITY_HEADERS), Whole(least=1, most=1_000_000)
    if column is not None and ranked:
        return column.read(lambda cell: whole.read(column.number(cell)))
    if column is not None:
        context.warnings.append(
            f"{table.file}: the column {shown(column.header)} is not used; give a machine `rule: priority`."
        )
    return [None] * len(table.rows)


def _complete(column: Column, values: list[T | None]) -> list[T | None]:
    if empty := [row for row, value in enumerate(values) if value is None]:
        hint = "Fill it in, or remove the row."
        raise InputError(column.problem(row, "the cell is empty.", hint) for row in empty[:MOST_PROBLEMS])
    return values


def _moments(table: InputTable, context: ReadingContext) -> tuple[list[Moment], list[Moment]]:
    """Release and due times. A due date with no time of day means the end of that day."""
    release, due = (
        table.find(*HEADERS[role]) or table.find(*_TIME_HEADERS[role]) for role in ("release", "due")
    )
    clocks = {
        role: _time_of_day(table, column, role) for role, column in (("release", release), ("due", due))
    }
    used = [
        release,
        due,
        *clocks.values(),
        *(table.find(*names) for names in (*HEADERS.values(), _PRIORITY_HEADERS)),
    ]
    if unused := [column for column in table.columns if column not in used]:
        dated = not (release and due) and any(looks_like_date(column.texts()[0]) for column in unused)
        hint = " For dates, call the column release or due." * dated
        headers = listed((shown(column.header) for column in unused), most=12)
        context.warnings.append(f"{table.file}: these columns are not used: {headers}.{hint}")

    def read(column: Column | None, role: str) -> list[Moment]:
        if column is None:
            return [None] * len(table.rows)
        if not column.holds_dates:
            return list(column.quantities(TIME))
        dates = column.moments(*filter(None, (release, due)))
        times = clock.read(_since_midnight) if (clock := clocks[role]) else [None] * len(dates)
        return [
            date and _at_time(date, time, is_due=role == "due")
            for date, time in zip(dates, times, strict=True)
        ]

    return read(release, "release"), read(due, "due")


def _time_of_day(table: InputTable, dates: Column | None, role: str) -> Column | None:
    """The column that goes with these dates: by its header, or else the times of day just beside them."""
    if dates is None or not dates.holds_dates:
        return None
    if (named := table.find(*_TIME_HEADERS[role])) and named != dates:
        return named
    beside = table.columns[table.columns.index(dates) + 1 :][:1]
    is_clock = (
        each for each in beside if re.fullmatch("time|zeit|uhrzeit|время|[0-9]*", comparable(each.header))
    )
    return next(
        (each for each in is_clock if all(_TIME_OF_DAY.fullmatch(text) for text in each.texts() if text)),
        None,
    )


def _since_midnight(cell: Cell) -> dt.timedelta:
    if not _TIME_OF_DAY.fullmatch(text := text_of(cell)):
        raise BadValueError(f"{shown(text)} is not a time of day.", "Write it as in 14:30.")
    return parse_moment(f"2001-01-01 {text}", None) - dt.datetime(2001, 1, 1)


def _at_time(date: dt.datetime, time: dt.timedelta | None, *, is_due: bool) -> dt.datetime:
    if time is not None:
        return dt.datetime.combine(date.date(), dt.time()) + time
    return date + dt.timedelta(days=is_due and date.time() == dt.time())


def _on_clock(moment: Moment, start: dt.date | None) -> float | None:
    if not isinstance(moment, dt.datetime):
        return moment
    assert start is not None
    return (moment - dt.datetime.combine(start, dt.time())).total_seconds()


def _check(orders: list[Order], table: InputTable) -> None:
    problems = []
    for order, row in zip(orders, table.rows, strict=True):
        if order.release < 0:
            cause, hint = "is released before the run starts.", "Move its release, or `run.start`."
        elif order.release > limits.RUN_SECONDS:
            cause, hint = "is released more than 100 years after the start.", "Check the date or its unit."
        elif order.due is not None and order.due < order.release:
            cause, hint = "is due before it is released.", "Check the two dates."
        else:
            continue
        problems.append(Problem(f"order {shown(order.name)} {cause}", hint, table.file, row.line))
    if sum(order.quantity for order in orders) > limits.UNITS:
        problems.append(Problem("too many units are ordered.", f"The limit is {limits.UNITS}.", table.file))
    if problems:
        raise InputError(problems[:MOST_PROBLEMS])
