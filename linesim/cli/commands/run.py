"""`linesim run`."""

from dataclasses import replace
from typing import Annotated

import typer

from linesim.cli import options


def command(
    file: options.ScenarioFile,
    settings: options.Settings = None,
    as_json: options.AsJson = False,
    out: options.Out = None,
    open_: options.Open = False,
    advice: Annotated[
        bool | None,
        typer.Option(
            "--advice/--no-advice",
            help="Also simulate up to three changes to the line.  [default: yes, unless --json]",
        ),
    ] = None,
    jobs: options.Jobs = None,
    cluster: options.Cluster = None,
) -> None:
    """Simulate a line: a summary on the screen, and a report with its tables in reports/."""
    from linesim.scenario import load
    from linesim.studies.advice import advise
    from linesim.studies.execution.replications import run_replications
    from linesim.studies.execution.workers import Workers

    folder = options.output_folder(out, as_json, open_)
    scenario = load(file, settings or ())
    if folder is not None:
        from linesim.report.base.files import spare_inputs

        spare_inputs(folder, file.stem, [file, *scenario.files.paths])
    with Workers(jobs, cluster) as workers:
        with options.progress_bar("Simulating") as progress:
            result = run_replications(scenario, workers, progress=progress, trace=folder is not None)
        if not as_json if advice is None else advice:
            with options.progress_bar("Trying changes") as progress:
                result = replace(result, advice=advise(result, workers, progress))
    if as_json:
        options.print_json(result.to_dict())
    else:
        from linesim.report.run.terminal import run_summary

        options.show(run_summary(result))
    options.warn(result.warnings)
    if folder is not None:
        from linesim.report.run.exports import write_run

        options.announce(write_run(result, folder, file.stem), open_)
