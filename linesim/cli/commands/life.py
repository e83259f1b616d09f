"""`linesim life`: a failure distribution from a plant's records."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Literal

import typer

from linesim.cli.flags import flag_value
from linesim.cli.option_groups import ReportOptions, with_shared_options
from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import parse_number
from linesim.scenario.schema.values import SECONDS, Number
from linesim.scenario.tables.reader import read_table


@with_shared_options
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The records, in CSV or Excel.")],
    gamma: Annotated[
        str, typer.Option(metavar="PERCENT", help="Give the life that this share of units outlasts.")
    ] = "99",
    confidence: Annotated[str, typer.Option(metavar="PERCENT", help="Of that life's lower bound.")] = "95",
    shape: Annotated[
        str | None, typer.Option(metavar="NUMBER", help="The Weibull shape, if you know it from elsewhere.")
    ] = None,
    repair: Annotated[
        str | None, typer.Option(metavar="TIME", help="The repair time, for the lines to paste.")
    ] = None,
    clock: Annotated[
        Literal["working", "calendar"], typer.Option(help="What the recorded times count.")
    ] = "working",
    column: Annotated[str | None, typer.Option(metavar="HEADER", help="The column of the times.")] = None,
    unit: Annotated[
        str, typer.Option("--unit", metavar="UNIT", help="Of the times, if the table does not say.")
    ] = "",
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    where: Annotated[
        list[str] | None, typer.Option(metavar="HEADER=VALUE", help="Use only the rows with this value.")
    ] = None,
    *,
    shared: ReportOptions,
) -> None:
    """Fit a life distribution to times to failure, and give the lines to paste into a scenario.

    The table has a column "time (h)", with "status" (failed or running) if some units still run. Grouped
    records have the columns "from", "to" and "count".
    """
    from linesim.analysis.reliability.failure_records import HEADERS, read_records
    from linesim.analysis.reliability.life_study import LifeOptions, study_life
    from linesim.report.life.page import life_page

    seconds = flag_value("--repair", repair, SECONDS.read)
    question = LifeOptions(
        survival=flag_value("--gamma", gamma, _percentage(least=1)),
        confidence=flag_value("--confidence", confidence, _percentage(least=50)),
        shape=flag_value("--shape", shape, Number(least=0.1, most=100).read),
        repair=None
        if seconds is None
        else units.show(seconds, units.TIME, "h" if seconds % 900 == 0 else "min"),
        clock=clock,
    )
    flag_value("--unit", unit or None, lambda text: units.scale_of(text, units.TIME))
    table = read_table(file, [column] if column else HEADERS, sheet).where(dict(map(_condition, where or [])))
    records = read_records(table, column, unit)
    study = study_life(file.name, records.unit, records.sample, question)
    study.warnings[:0] = records.warnings
    shared.deliver(f"{file.stem}-life", life_page(study), study.to_dict())


def _percentage(least: float) -> Callable[[str], float]:
    def read(text: str) -> float:
        percent = parse_number(text.strip().removesuffix("%"))
        if not least <= percent <= 99.9999:
            hint = f"Give a percentage from {least:g} to 99.9999, such as 90."
            raise BadValueError(f"{shown(text)} is out of range.", hint)
        return percent / 100

    return read


def _condition(text: str) -> tuple[str, str]:
    header, equals, value = text.partition("=")
    if not equals:
        raise InputError(
            Problem("there is no `=`.", "Write HEADER=VALUE, as in machine=press.", key="--where")
        )
    return header.strip(), value.strip()
