"""`linesim sweep`."""

from typing import Annotated

import typer

from linesim.cli import options, study_options
from linesim.cli.option_groups import StudyOptions, with_shared_options
from linesim.report.base.terminal_summary import terminal_summary
from linesim.report.sweep.page import refuse_to_replace, sweep_summary, write_sweep
from linesim.studies.design.study import open_study
from linesim.studies.execution.workers import Workers
from linesim.studies.sweep.run import run_sweep

Samples = Annotated[
    int | None,
    typer.Option(
        "--samples", metavar="N", help="Take N points by Latin hypercube, in place of the full grid."
    ),
]
Kpis = Annotated[
    list[str] | None,
    typer.Option("--kpi", metavar="NAME", help="A result to show, such as wip or equipment.M1.utilization."),
]


@with_shared_options
def command(
    file: study_options.File,
    vary: study_options.Vary = None,
    cases: study_options.Cases = None,
    samples: Samples = None,
    subject_to: study_options.SubjectTo = None,
    kpis: Kpis = None,
    *,
    shared: StudyOptions,
) -> None:
    """Run a line at every combination of some settings, and chart what they do.

    Runs are saved as they finish, so the same command resumes a sweep that was interrupted.
    """
    study = open_study(
        file, shared.settings, vary=vary, cases=cases, samples=samples, subject_to=subject_to, kpis=kpis
    )
    folder, stem = shared.output_folder(), f"{file.stem}-sweep"
    if folder:
        refuse_to_replace(folder, stem, study_options.inputs(study))
    runs = folder and folder / stem
    with (
        Workers(shared.jobs, shared.cluster) as workers,
        study_options.resumable("Sweeping", runs) as progress,
    ):
        sweep = run_sweep(study, workers, folder=runs, progress=progress)
    study_options.tell_reuse(sweep.reused, runs)
    if shared.as_json:
        options.print_pieces(sweep.json_pieces())
    else:
        options.show(terminal_summary(sweep_summary(sweep)))
    options.warn(sweep.warnings)
    if folder:
        shared.announce(write_sweep(folder, stem, sweep))
