"""`linesim strategies`."""

from typing import Annotated

import typer

from linesim.cli import options
from linesim.cli.option_groups import StudyOptions, with_shared_options
from linesim.report.base.files import refuse_to_overwrite_inputs
from linesim.report.base.terminal_summary import terminal_summary
from linesim.report.strategies.page import strategies_summary, write_verdict
from linesim.scenario import load
from linesim.studies.execution.workers import Workers
from linesim.studies.strategies import study_strategies

Joints = Annotated[
    list[str] | None,
    typer.Option("--joint", metavar="NAME", help="Vary only this joint; the others keep their strategy."),
]
Quick = Annotated[
    bool,
    typer.Option(
        "--quick",
        help="Try no other groups, spread, gauge error or pool, and no choice for each joint.",
    ),
]


@with_shared_options
def command(
    file: options.ScenarioFile,
    joints: Joints = None,
    quick: Quick = False,
    *,
    shared: StudyOptions,
) -> None:
    """Run a line under N_max, actual fit, selective assembly and fitting, and say which pays."""
    folder = shared.output_folder()
    scenario = load(file, shared.settings)
    stem = f"{file.stem}-strategies"
    if folder is not None:
        refuse_to_overwrite_inputs(folder, stem, scenario.files.paths)
    with Workers(shared.jobs, shared.cluster) as workers, options.progress_bar("Strategies") as progress:
        verdict = study_strategies(scenario, workers, joints=joints or (), quick=quick, progress=progress)
    if shared.as_json:
        options.print_json(verdict.to_dict())
    else:
        options.show(terminal_summary(strategies_summary(verdict)))
    options.warn(verdict.warnings)
    if folder is not None:
        shared.announce(write_verdict(folder, stem, verdict))
