"""Read a CSV file and detect its delimiter."""

import csv
import io
import re
from collections.abc import Iterator

from linesim.errors import InputError, Problem
from linesim.scenario.parsing import units
from linesim.scenario.tables.sheets import Sheet, check_size, is_number, rows_of

ALIGNED = " "
_NO_DELIMITER = "\0"
_GAP = re.compile(" {2,}")


def read_delimited(text: str, file: str) -> Sheet:
    if declared := re.match(r'"?sep=([;,|\t])"?[;,\t]*(?=\n)', text, re.IGNORECASE):
        text = text[declared.end() :]
    if not declared and _is_aligned(text[:50_000]):
        rows_found = rows_of(enumerate((_GAP.split(line.strip()) for line in text.split("\n")), 1))
        check_size(len(rows_found), sum(len(row.cells) for row in rows_found), file)
        return Sheet("", rows_found, ALIGNED)
    delimiter = declared[1] if declared else _delimiter(text[:50_000])
    rows = text.count("\n")
    check_size(rows, rows + text.count(delimiter), file)
    return Sheet("", rows_of(_records(text, delimiter, file)), delimiter)


def _records(text: str, delimiter: str, file: str) -> Iterator[tuple[int, list[str]]]:
    # Strict, since a quote left open would swallow the rows after it. It allows no padding after a quote.
    text = re.sub(f'" +(?=[{re.escape(delimiter)}\n]|$)', '"', text)
    reader, line = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True), 1
    try:
        for record in reader:
            yield line, record
            line = reader.line_num + 1
    except csv.Error:
        hint = "Close the quote, and double any quote inside a cell."
        raise InputError(Problem("a cell does not end where it should.", hint, file, line)) from None


def _is_aligned(start: str) -> bool:
    """Whether runs of spaces part the columns, and nothing else does."""
    lines = [line.strip() for line in start.split("\n") if line.strip()]
    aligned = [
        line for line in lines if _GAP.search(line) and not re.search(r"[\t;|]|,(?![0-9])|[^0-9],", line)
    ]
    return 2 * len(aligned) > len(lines)


def _delimiter(start: str) -> str:
    lines = [line for line in re.sub(r'"[^"]*"', "x", start).split("\n") if line.strip()]
    counts = {mark: sum(mark in line.strip() for line in lines) for mark in "\t;|,"}
    for mark in "\t;|":
        if 2 * counts[mark] > len(lines):
            return mark
    if _is_one_column(lines):
        # Empty columns beside it leave their delimiters at the ends of the lines.
        edges = {edge for line in lines for edge in (line[0], line[-1])}
        return next((mark for mark in "\t;" if mark in edges), _NO_DELIMITER)
    return max("\t;|,", key=lambda mark: counts[mark] * (1 if mark == "," else 2))


def _is_one_column(lines: list[str]) -> bool:
    """Whether the commas, if any, are decimal marks: numbers under a header such as `bore` or `bore, mm`."""
    numbers = [is_number(line.strip(" \t;")) for line in lines]
    if 2 * sum(numbers) < len(lines) or not any(numbers):
        return False
    if (first := numbers.index(True)) == 0:
        return True
    _, comma, rest = lines[first - 1].partition(",")
    return not comma or units.is_any_unit(rest) or not any("," in line for line in lines[first:])
