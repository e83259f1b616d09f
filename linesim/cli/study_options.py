"""What `sweep` and `optimize` share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.studies.design.study import Study

File = Annotated[Path, typer.Argument(metavar="FILE", help="The scenario, or a study file that names one.")]
Vary = Annotated[
    list[str] | None,
    typer.Option(
        "--vary", metavar="PATH=VALUES", help="A setting and its values: 3,5,8 or 1..8 or '10..30 kW'."
    ),
]
Cases = Annotated[
    Path | None,
    typer.Option("--cases", metavar="TABLE", help="A CSV or Excel table: a row a case, a column a setting."),
]
SubjectTo = Annotated[
    list[str] | None,
    typer.Option("--subject-to", metavar="CONSTRAINT", help="A condition to meet, as in 'PATH + PATH <= 8'."),
]


def inputs(study: Study) -> list[Path]:
    """The files that a study's report must not replace."""
    return [*study.scenario.files.paths, *([study.cases] if isinstance(study.cases, Path) else [])]


@contextmanager
def resumable(description: str, folder: Path | None) -> Iterator[Callable[[int, int], None]]:
    """Show a progress bar. After Ctrl-C, say which runs have been kept."""
    try:
        with options.progress_bar(description) as progress:
            yield progress
    except KeyboardInterrupt:
        kept = f"The finished runs are in {folder}; the same command goes on from there."
        options.tell(f"Interrupted. {kept if folder else 'With --out DIR the finished runs would be kept.'}")
        raise


def tell_reuse(runs: int, folder: Path | None) -> None:
    if runs:
        options.tell(f"Took {runs} finished {'runs' if runs > 1 else 'run'} from {folder}.")
