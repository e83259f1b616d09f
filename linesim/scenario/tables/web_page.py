"""Read the tables of a web page, which many programs export under the name of an Excel file."""

import re
from html.parser import HTMLParser

from linesim.scenario.tables.sheets import Sheet, check_size, rows_of

_START = re.compile(
    r"\s*(<\?xml[^>]*>\s*)?<(!doctype html|html|head|meta|body|table|style|div)\b", re.IGNORECASE
)
_WIDEST = 1000


def is_web_page(text: str) -> bool:
    return bool(_START.match(text))


def read_web_page(text: str, file: str) -> list[Sheet]:
    parser = _TableParser(file)
    parser.feed(text)
    return [Sheet(f"table {number}", rows_of(rows)) for number, rows in enumerate(parser.tables, 1)]


class _TableParser(HTMLParser):
    def __init__(self, file: str) -> None:
        super().__init__()
        self.tables: list[list[tuple[int, list[str]]]] = []
        self._file, self._cells = file, 0
        self._column: int | None = None  # Of the cell that is open.
        self._last_rows: dict[int, int] = {}  # For a column, the last row of a cell that spans several.

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.tables.append([])
            self._column, self._last_rows = None, {}
        elif tag == "tr" and self.tables:
            self.tables[-1].append((self.getpos()[0], []))
            self._column = None
            self._fill_spanned()
        elif tag in ("td", "th") and self.tables and (rows := self.tables[-1]):
            spans = {
                name: int(value) for name, value in attrs if value and re.fullmatch("[1-9][0-9]{0,5}", value)
            }
            cells, width = rows[-1][1], min(spans.get("colspan", 1), _WIDEST)
            self._column = len(cells)
            self._last_rows[self._column] = len(rows) + spans.get("rowspan", 1) - 1
            cells += [""] * width
            self._cells += width
            self._fill_spanned()
        elif tag == "br":
            self.handle_data(" ")

    def _fill_spanned(self) -> None:
        rows = self.tables[-1]
        cells = rows[-1][1]
        while (
            len(rows) > 1
            and self._last_rows.get(len(cells), 0) >= len(rows)
            and len(cells) < len(rows[-2][1])
        ):
            cells.append(rows[-2][1][len(cells)])
            self._cells += 1
        check_size(len(rows), self._cells, self._file)

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._column = None

    def handle_data(self, data: str) -> None:
        if self._column is not None:
            self.tables[-1][-1][1][self._column] += data
