"""`linesim optimize`."""

from typing import Annotated

import typer

from linesim.cli import options, study_options
from linesim.cli.option_groups import StudyOptions, with_shared_options
from linesim.report.base.files import refuse_to_overwrite_inputs, write_report
from linesim.report.base.terminal_summary import terminal_summary
from linesim.report.optimize.page import optimize_page, optimize_summary, optimize_tables
from linesim.studies.design.study import open_study
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize.programs import ORDERS_TRIED
from linesim.studies.optimize.run import MOST_LISTED, OPTUNA_TRIALS, run_optimization

Maximize = Annotated[
    str | None, typer.Option("--maximize", metavar="KPI", help="What to raise, such as throughput_per_h.")
]
Minimize = Annotated[
    str | None, typer.Option("--minimize", metavar="KPI", help="What to lower, such as cost_per_unit.")
]
Program = Annotated[
    str | None, typer.Option("--program", metavar="TRANSPORTER", help="Search this one's order of moves.")
]
_USUAL_TRIALS = f"all up to {MOST_LISTED}, or else {OPTUNA_TRIALS}; {ORDERS_TRIED} with --program"
_MOST_TRIED = f"The most candidates to try.  [default: {_USUAL_TRIALS}]"
Trials = Annotated[int | None, typer.Option("--trials", metavar="N", help=_MOST_TRIED)]


@with_shared_options
def command(
    file: study_options.File,
    vary: study_options.Vary = None,
    cases: study_options.Cases = None,
    program: Program = None,
    maximize: Maximize = None,
    minimize: Minimize = None,
    subject_to: study_options.SubjectTo = None,
    trials: Trials = None,
    *,
    shared: StudyOptions,
) -> None:
    """Find the best settings, or a transporter's best order of moves, and confirm them on fresh seeds.

    Runs are saved as they finish, so the same command resumes a search that was interrupted.
    """
    goal = {"maximize": maximize, "minimize": minimize, "subject_to": subject_to}
    study = open_study(file, shared.settings, vary=vary, cases=cases, program=program, trials=trials, **goal)
    folder, stem = shared.output_folder(), f"{file.stem}-optimize"
    if folder:
        refuse_to_overwrite_inputs(folder, stem, study_options.inputs(study))
    runs = folder and folder / stem
    with (
        Workers(shared.jobs, shared.cluster) as workers,
        study_options.resumable("Searching", runs) as progress,
    ):
        optimum = run_optimization(study, workers, folder=runs, progress=progress)
    study_options.tell_reuse(optimum.reused, runs)
    if shared.as_json:
        options.print_json(optimum.to_dict())
    else:
        options.show(terminal_summary(optimize_summary(optimum)))
    options.warn(optimum.warnings)
    if folder:
        page, tables = optimize_page(optimum), optimize_tables(optimum)
        shared.announce(write_report(folder, stem, page, optimum.to_dict(), tables))
