"""Writing a report together with its data."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from linesim.analysis.json_text import json_text
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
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

    Everything is made before anything is written, so that a failure leaves the previous report whole.
    """
    contents: dict[Path, str | bytes] = {}
    if filled := [table for table in tables if table.rows]:
        # First, because a workbook that is open in Excel is the likeliest file to refuse.
        contents[folder / f"{stem}.xlsx"] = workbook(filled)
        contents |= {_csv_path(folder / stem, table): csv_text(table) for table in filled}
    if document is not None:
        contents[folder / f"{stem}.json"] = document if isinstance(document, str) else json_text(document)
    contents[folder / f"{stem}.html"] = page.html()
    for path, content in contents.items():
        write_atomically(path, content)
    for stale in {_csv_path(folder / stem, table) for table in tables} - contents.keys():
        with suppress(OSError):
            stale.unlink()  # left by an earlier run, whose line had orders or joints that this one lacks
    return list(contents)


def spare_inputs(folder: Path, stem: str, inputs: Iterable[Path]) -> None:
    """Refuse a report that would replace a file that it is made from, as orders.xlsx beside orders.yaml."""
    base = folder.resolve()
    targets = {base / f"{stem}.{suffix}" for suffix in ("html", "json", "xlsx")}
    for path in inputs:
        if (full := path.resolve()) in targets or (full.parent, full.suffix) == (base / stem, ".csv"):
            cause = "this is input, and lies where the report's own files would go."
            raise InputError(Problem(cause, "Choose another folder with --out.", file=str(path)))


def _csv_path(folder: Path, table: Table) -> Path:
    name = "-".join(re.findall(r"\w+", table.title.lower()))[:60] or "table"
    return folder / f"{name}.csv"
