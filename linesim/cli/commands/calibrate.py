"""`linesim calibrate`: a heater's and a seat's constants, from what the plant has measured."""

from pathlib import Path
from typing import Annotated, Any

import typer

from linesim.cli.flags import flag_value
from linesim.cli.joint_flags import chosen_joint, report_stem
from linesim.cli.option_groups import ReportOptions, with_shared_options
from linesim.cli.options import Settings
from linesim.errors import InputError, Problem
from linesim.scenario import load
from linesim.scenario.parsing import units
from linesim.scenario.schema.values import QuantityValue, positive
from linesim.scenario.tables.reader import read_table

Text = str | None


def _header(of: str) -> Any:
    return typer.Option(metavar="HEADER", help=f"The column of the {of}, if that is not clear.")


@with_shared_options
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    curve: Annotated[
        Path | None, typer.Argument(metavar="[CURVE]", help="The logger's file, in CSV or Excel.")
    ] = None,
    joint: Annotated[Text, typer.Option(metavar="NAME", help="Which joint, if it has several.")] = None,
    grip: Annotated[
        Text, typer.Option(metavar="TIME", help="The time from contact until a pair gripped.")
    ] = None,
    interference: Annotated[
        Text, typer.Option(metavar="LENGTH", help="Of that pair.  [default: mid-tolerance]")
    ] = None,
    temperature: Annotated[
        Text,
        typer.Option(
            "--temperature",
            metavar="TEMPERATURE",
            help="Of its outer part at contact.  [default: the line's]",
        ),
    ] = None,
    time_column: Annotated[Text, _header("times")] = None,
    temperature_column: Annotated[Text, _header("temperatures")] = None,
    power_column: Annotated[Text, _header("power")] = None,
    sheet: Annotated[Text, typer.Option(metavar="NAME", help="The sheet of a workbook.")] = None,
    settings: Settings = None,
    *,
    shared: ReportOptions,
) -> None:
    """Fit a heater's efficiency to a logged curve, or a seat's conductance to a timed grip.

    The curve has the columns "time (s)" and "temperature (°C)", and may have "power (kW)". Log from before
    the heater starts until five minutes after it stops.

    \b
    linesim calibrate line.yaml curve.csv
    linesim calibrate line.yaml --grip 95s
    """
    from linesim.analysis.calibration.curve import HEADERS, read_curve
    from linesim.analysis.calibration.grip import TimedGrip, calibrate_grip
    from linesim.analysis.calibration.heater import calibrate_heater
    from linesim.joining.process_sheet.line_conditions import read_line
    from linesim.report.calibrate.document import calibration_document
    from linesim.report.calibrate.page import calibration_page

    columns = {"time": time_column, "temperature": temperature_column, "power": power_column}
    _refuse_unused(grip, "--grip", {"--interference": interference, "--temperature": temperature})
    _refuse_unused(
        curve, "a curve", {"--sheet": sheet, **{f"--{role}-column": each for role, each in columns.items()}}
    )
    if not (curve or grip):
        raise InputError(
            Problem("there is nothing to fit.", "Give a logger's file after the scenario, or --grip.")
        )
    seconds = flag_value("--grip", grip, positive(units.TIME, least=0.1, most=86_400).read)
    pair = flag_value("--interference", interference, positive(units.LENGTH, least=1e-7, most=0.1).read)
    hot = flag_value(
        "--temperature", temperature, QuantityValue(dimension=units.TEMPERATURE, least=-70, most=1000).read
    )
    scenario = load(file, settings or ())
    line = read_line(scenario, chosen_joint(scenario, joint, str(file), "calibrate {file} --joint {joint}"))
    expected = [*HEADERS, *filter(None, columns.values())]
    heater = (
        calibrate_heater(line, read_curve(read_table(curve, expected, sheet), columns)) if curve else None
    )
    air = heater.heat_transfer.mean if heater else None
    seat = calibrate_grip(line, TimedGrip(seconds, pair, hot), air) if seconds else None
    document = calibration_document(line.task, heater, seat)
    page = calibration_page(line.task, heater, seat, document)
    shared.deliver(report_stem(file, "calibration", line.task.name), page, document)


def _refuse_unused(needed: object, name: str, flags: dict[str, Text]) -> None:
    for flag, value in flags.items():
        if value is not None and not needed:
            raise InputError(
                Problem(f"this matters only with {name}.", f"Add {name}, or leave it out.", key=flag)
            )
