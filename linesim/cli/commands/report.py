"""`linesim report`."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options


def command(
    saved: Annotated[Path, typer.Argument(metavar="RESULT", help="The .json file that `linesim run` wrote.")],
    out: Annotated[
        Path | None, typer.Option("--out", metavar="DIR", help="Write files here.  [default: beside RESULT]")
    ] = None,
    open_: options.Open = False,
) -> None:
    """Rebuild the report, the workbook and the tables of a saved run, without simulating again."""
    from linesim.analysis.results.result import RunResult
    from linesim.report.base.files import refuse_to_overwrite_inputs, write_report
    from linesim.report.run.exports import run_tables
    from linesim.report.run.page import run_page

    result = RunResult.load(saved)
    folder = out or saved.parent
    refuse_to_overwrite_inputs(
        folder, saved.stem, (saved.parent / name for name in result.scenario.files.used)
    )
    paths = write_report(folder, saved.stem, run_page(result), tables=run_tables(result))
    options.announce(paths, open_)
