"""`linesim run`."""

from typing import Annotated

import typer

from linesim.cli import options
from linesim.cli.option_groups import ReportOptions, with_shared_options


@with_shared_options
def command(
    file: options.ScenarioFile,
    settings: options.Settings = None,
    *,
    shared: ReportOptions,
    advice: Annotated[
        bool | None,
        typer.Option(
            "--advice/--no-advice",
            help="Also simulate a few changes to the line.  [default: yes, unless --json]",
        ),
    ] = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
) -> None:
    """Simulate a line: a summary on the screen, and a report with its tables in reports/."""
    from linesim.scenario import load
    from linesim.studies.advice.run import with_advice
    from linesim.studies.execution.replications import run_replications
    from linesim.studies.execution.workers import Workers

    folder = shared.output_folder()
    scenario = load(file, settings or ())
    if folder is not None:
        from linesim.report.base.files import refuse_to_overwrite_inputs

        refuse_to_overwrite_inputs(folder, file.stem, [file, *scenario.files.paths])
    with Workers(jobs, cluster) as workers:
        with options.progress_bar("Simulating") as progress:
            result = run_replications(scenario, workers, progress=progress, trace=folder is not None)
        if not shared.as_json if advice is None else advice:
            with options.progress_bar("Trying changes") as progress:
                result = with_advice(result, workers, progress)
    if shared.as_json:
        options.print_json(result.to_dict())
    else:
        from linesim.report.run.terminal import run_summary

        options.show(run_summary(result))
    options.warn(result.warnings)
    if folder is not None:
        from linesim.report.run.exports import write_run

        shared.announce(write_run(result, folder, file.stem))
