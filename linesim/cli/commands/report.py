"""`linesim report`."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options


def command(
    saved: Annotated[Path, typer.Argument(metavar="RESULT", help="The .json file beside a report.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write files here.  [default: beside RESULT]")
    ] = None,
    open_: options.Open = False,
) -> None:
    """Rebuild the report of a saved run, comparison, sweep or verdict, without simulating again."""
    from linesim.analysis.results.result import RunResult
    from linesim.analysis.strategies.verdict import VerdictResult
    from linesim.report.base.files import refuse_to_overwrite_inputs, write_report
    from linesim.report.compare.page import compare_page, compare_tables
    from linesim.report.run.exports import run_tables
    from linesim.report.run.page import run_page
    from linesim.report.strategies.page import strategies_page
    from linesim.report.sweep.page import refuse_to_replace, write_sweep
    from linesim.studies.compare.comparison import ComparisonResult
    from linesim.studies.saved import load_result

    if saved.is_dir() and (beside := Path(f"{saved}.json")).is_file():
        saved = beside
    result = load_result(saved)
    folder, stem = out or saved.parent, saved.stem
    parts = result.results.values() if isinstance(result, ComparisonResult) else [result]
    inputs = [saved.parent / name for each in parts for name in each.scenario.files.used]
    refuse_to_overwrite_inputs(folder, stem, inputs)
    match result:
        case RunResult():
            paths = write_report(folder, stem, run_page(result), tables=run_tables(result))
        case ComparisonResult():
            paths = write_report(folder, stem, compare_page(result), tables=compare_tables(result))
        case VerdictResult():
            page = strategies_page(result)
            paths = write_report(folder, stem, page, tables=page.tables())
        case _:
            refuse_to_replace(folder, stem, inputs)
            paths = write_sweep(folder, stem, result)
    options.announce(paths, open_)
