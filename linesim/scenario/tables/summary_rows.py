"""The rows of a table that sum up its data, or give its limits, and so are no data themselves."""

import math
import re
from collections.abc import Sequence

from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing.numbers import parse_number
from linesim.scenario.tables.sheets import Cell, SheetRow, is_number

_TOTAL = r"(grand |sub)?totals?|sum|summe|gesamt|mean|average|итого|всего|сумма|среднее"
_STATISTIC = (
    r"min(imum)?|max(imum)?|avg|median|range|count|n|variance|var|sigma|σ|s|sd|cpk?|ppk?|x̄|x-?bar|"
    r"(st|std|standard)\.? ?(dev(iation)?)?|[ul][sc]l|[ul]tl|[ou][sgt]g|nominal|target|tol(erance)?|"
    r"(upper|lower|\+|-) ?(spec )?(limit|tol(erance)?)|mittel(wert)?|durchschnitt|spannweite|anzahl|"
    r"standardabw(eichung)?|stabw|soll(wert|maß)?|nennmaß|moyenne|somme|écart[- ]type|media|promedio|suma|"
    r"průměr|celkem|średnia|razem|мин(имум)?|макс(имум)?|размах|ско|номинал|допуск|разом|середнє"
)
_IS_TOTAL = re.compile(_TOTAL, re.IGNORECASE)
_IS_STATISTIC = re.compile(rf"({_TOTAL}|{_STATISTIC})\.?( [^\W\d]+| ?\([^()]*\))?", re.IGNORECASE)


def summary_lines(rows: Sequence[SheetRow], *, statistics: bool) -> set[int]:
    """Without `statistics` a row may be called "min" or "max", as a case of a sweep may."""
    lines = {row.line for row in rows if _is_comment_or_total(row)}
    if not statistics:
        return lines
    data = [row for row in rows if row.line not in lines]
    # They stand above or below the data. In its midst, "S" or "Range" is the name of something.
    for end in (data, data[::-1]):
        labelled = next((count for count, row in enumerate(end) if not _is_statistic(row)), 0)
        label = {_label(row) for row in end[:labelled]}
        if not any(_label(row) in label for row in end[labelled:]) and len(label) == labelled:
            lines |= {row.line for row in end[:labelled]}
    data = [row for row in data if row.line not in lines]
    return lines | ({data[-1].line} if len(data) > 3 and _sums_up(data[-1], data[:-1]) else set())


def _label(row: SheetRow) -> Cell:
    return next(cell for cell in row.cells if cell != "")


def _is_comment_or_total(row: SheetRow) -> bool:
    first = _label(row)
    return isinstance(first, str) and bool(first.startswith("# ") or _IS_TOTAL.fullmatch(first.rstrip(":")))


def _is_statistic(row: SheetRow) -> bool:
    label, *others = (cell for cell in row.cells if cell != "")
    is_named = isinstance(label, str) and len(label) > 1 and _IS_STATISTIC.fullmatch(label.rstrip(":= "))
    return bool(is_named) and all(is_number(cell) or ":" in str(cell) for cell in others)


def _sums_up(last: SheetRow, above: Sequence[SheetRow]) -> bool:
    """Whether a row with no label holds only its columns' sums. A mean counts if the row lacks its number."""
    lacks_a_cell = last.cells[0] == "" and all(row.cells[0] != "" for row in above)
    try:
        for index, cell in enumerate(last.cells):
            if cell != "":
                numbers = [
                    parse_number(row.cells[index])
                    for row in above
                    if row.cells[index : index + 1] not in ((), ("",))
                ]
                total, found = math.fsum(numbers), parse_number(cell)
                is_mean = lacks_a_cell and math.isclose(found * len(numbers), total, rel_tol=5e-3)
                if not (
                    numbers and min(numbers) > 0 and (math.isclose(found, total, rel_tol=1e-6) or is_mean)
                ):
                    return False
    except BadValueError:
        return False
    return True
