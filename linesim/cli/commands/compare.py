"""`linesim compare`."""

from glob import glob
from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.cli.option_groups import StudyOptions, with_shared_options
from linesim.report.base.files import comparison_stem, refuse_to_overwrite_inputs
from linesim.report.base.terminal_summary import terminal_summary
from linesim.report.compare.page import compare_summary, write_comparison
from linesim.scenario import load
from linesim.studies.compare.run import by_name, compare_layouts
from linesim.studies.execution.workers import Workers

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE FILE...", help="The scenarios, one for each layout.")
]


@with_shared_options
def command(
    files: Files,
    *,
    shared: StudyOptions,
) -> None:
    """Run layouts on the same random numbers, and say which differences are clear.

    --set changes every one of them.
    """
    # Windows passes a pattern such as *.yaml on as it was typed.
    files = [
        each
        for file in files
        for each in ([] if file.exists() else sorted(map(Path, glob(str(file))))) or [file]  # noqa: PTH207
    ]
    scenarios = by_name([load(file, shared.settings) for file in files], [file.stem for file in files])
    folder = shared.output_folder()
    stem = comparison_stem(files)
    if folder:
        tables_read = (path for each in scenarios.values() for path in each.files.paths)
        refuse_to_overwrite_inputs(folder, stem, [*files, *tables_read])
    with Workers(shared.jobs, shared.cluster) as workers, options.progress_bar("Comparing") as progress:
        comparison = compare_layouts(scenarios, workers, folder=folder and folder / stem, progress=progress)
    if shared.as_json:
        options.print_json(comparison.to_dict())
    else:
        options.show(terminal_summary(compare_summary(comparison)))
    options.warn(comparison.warnings)
    if folder:
        shared.announce(write_comparison(folder, stem, comparison))
