"""The blocks of a report's sections, other than charts and paragraphs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from linesim.files import write_atomically
from linesim.report.base.numbers import Value, estimate


@dataclass(frozen=True)
class Quantity:
    """An estimate or a number with its unit. The unit "%" shows a share as a percentage."""

    value: Value
    unit: str = ""
    path: Sequence[str | int] = ()
    """The path of the same value in the JSON document. Tests check that the two agree."""


Cell = str | Quantity | Value


def cell_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return estimate(cell.value, cell.unit) if isinstance(cell, Quantity) else estimate(cell)


@dataclass(frozen=True)
class Table:
    """Rows of text and numbers, for a page, a CSV file or a sheet of a workbook."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    highlight: int | None = None
    """The index of the row to highlight."""
    keys: Sequence[str] = ()
    """The column names for programs. A CSV file uses them in place of `columns`."""

    def numeric_columns(self) -> list[bool]:
        """Whether each column holds a number. Such a column is aligned to the right."""
        columns = zip(*self.rows, strict=True)
        return [any(cell is not None and not isinstance(cell, str) for cell in cells) for cells in columns]


@dataclass(frozen=True)
class Facts:
    """Labelled values, one under the other."""

    title: str
    items: Mapping[str, Cell]


@dataclass(frozen=True)
class Bullets:
    title: str
    items: Sequence[str]


@dataclass(frozen=True)
class Code:
    """Text for the reader to copy, such as a scenario."""

    title: str
    text: str
    folded: bool = False


@dataclass(frozen=True)
class Drawing:
    """A picture in SVG. The caller must escape the text in it."""

    title: str
    svg: str
    note: str = ""

    def save(self, path: str | PathLike[str]) -> None:
        write_atomically(Path(path), self.svg)

    def _repr_svg_(self) -> str:
        return self.svg


@dataclass(frozen=True)
class Replay:
    """The animated floor plan. `scene` is the data that assets/replay.js plays."""

    scene: Mapping[str, Any]
    note: str = ""


@dataclass(frozen=True)
class ColouredSection:
    """A part's section, coloured over time. `scene` is the data that assets/section.js draws."""

    scene: Mapping[str, Any]
    note: str = ""
