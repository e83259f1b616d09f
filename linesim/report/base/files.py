"""Writing a report together with its data."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from linesim.analysis.json_text import json_text
from linesim.errors import InputError, Problem
from linesim.files import write_together
from linesim.report.base.blocks import Table
from linesim.report.base.page import Page
from linesim.report.base.spreadsheets import csv_text, workbook


def write_report(
    folder: Path,
    stem: str,
    page: Page,
    document: Mapping[str, Any] | str | None = None,
    tables: Sequence[Table] = (),
) -> list[Path]:
    """Write STEM.html, the document as STEM.json, and the tables as STEM.xlsx and STEM/TITLE.csv.

    An error leaves the previous report intact.
    """
    contents: dict[Path, str | bytes] = {}
    if filled := [table for table in tables if table.rows]:
        contents[folder / f"{stem}.xlsx"] = workbook(filled)
        contents |= {_csv_path(folder / stem, table): csv_text(table) for table in filled}
    if document is not None:
        contents[folder / f"{stem}.json"] = document if isinstance(document, str) else json_text(document)
    contents[folder / f"{stem}.html"] = page.html()
    write_together(contents)
    for stale in {_csv_path(folder / stem, table) for table in tables} - contents.keys():
        with suppress(OSError):
            stale.unlink()  # An earlier run wrote this table, and this run has no rows for it.
    return list(contents)


def comparison_stem(files: Sequence[Path]) -> str:
    return "-vs-".join(file.stem[:20] for file in files[:4])


def refuse_to_overwrite_inputs(folder: Path, stem: str, inputs: Iterable[Path]) -> None:
    """Refuse a report that would overwrite one of its input files, such as orders.xlsx for orders.yaml."""
    # Windows and macOS take Orders.xlsx and orders.xlsx for one file, and a folder may move between systems.
    base = Path(str(folder.resolve() / stem).casefold())
    targets = {f"{base}.{suffix}" for suffix in ("html", "json", "xlsx")}
    for path in inputs:
        full = Path(str(path.resolve()).casefold())
        if str(full) in targets or (full.parent, full.suffix) == (base, ".csv"):
            cause = "this is input, and the files of the report could overwrite it."
            raise InputError(Problem(cause, "Choose another folder with --out.", file=str(path)))


def _csv_path(folder: Path, table: Table) -> Path:
    name = "-".join(re.findall(r"\w+", table.title.lower()))[:60] or "table"
    return folder / f"{name}.csv"
