"""`linesim heat`: one part in its heater, on finite elements."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli.flags import flag_value
from linesim.cli.joint_flags import chosen_joint, report_stem
from linesim.cli.option_groups import ReportOptions, with_shared_options
from linesim.cli.options import Settings
from linesim.scenario import load
from linesim.scenario.parsing import units
from linesim.scenario.schema.values import positive


@with_shared_options
def command(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    joint: Annotated[
        str | None, typer.Argument(metavar="[JOINT]", help="Which joint, if it has several.")
    ] = None,
    time: Annotated[
        str | None, typer.Option("--time", metavar="TIME", help="Heat for this long, whatever the limits.")
    ] = None,
    settings: Settings = None,
    *,
    shared: ReportOptions,
) -> None:
    """Heat a joint's outer part until it fits, and show its temperature, stress and growth.

    \b
    linesim heat line.yaml seat --open
    linesim heat line.yaml seat --time 90s
    """
    from linesim.joining.heating.study import study_heat
    from linesim.joining.process_sheet.line_conditions import read_line
    from linesim.report.heat.document import heat_document
    from linesim.report.heat.page import heat_page

    seconds = flag_value("--time", time, positive(units.TIME, least=0.1, most=86_400).read)
    scenario = load(file, settings or ())
    name = chosen_joint(scenario, joint, str(file), "heat {file} {joint}")
    study = study_heat(read_line(scenario, name), seconds)
    document = heat_document(study)
    shared.deliver(report_stem(file, "heat", name), heat_page(study, document), document)
