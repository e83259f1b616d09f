"""What the commands share: their options, and how they print.

Results go to standard output; progress, warnings and errors go to standard error.
"""

import os
import sys
import webbrowser
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer
from rich.console import Console, RenderableType

from linesim.analysis.json_text import json_text
from linesim.analysis.wording import listing
from linesim.errors import InputError, Problem
from linesim.report.base.terminal import paragraph, printable

MOST_JOBS = 256
_DATA_FORMATS = {".xlsx": "Excel", ".csv": "CSV", ".json": "JSON"}

ScenarioFile = Annotated[Path, typer.Argument(metavar="FILE", help="The scenario, in YAML or JSON.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="PATH=VALUE", help="Change a value, as in 'equipment.heater.power=20 kW'."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON document and nothing else.")]
Out = Annotated[
    Path | None,
    typer.Option("--out", metavar="DIR", help="Write files here.  [default: reports; none with --json]"),
]
Jobs = Annotated[
    int | None,
    typer.Option(
        "--jobs", metavar="N", min=1, max=MOST_JOBS, help="Worker processes.  [default: as many as pay off]"
    ),
]
Cluster = Annotated[str | None, typer.Option("--cluster", metavar="ADDRESS", help="Use this Dask scheduler.")]
Open = Annotated[bool, typer.Option("--open", help="Open the report in the browser.")]

output_errors: list[InputError] = []
"""They are reported when the command has done all else."""


def show(renderable: RenderableType) -> None:
    """Print a result on standard output."""
    console = Console(markup=False, emoji=False, highlight=False)
    content = paragraph(renderable) if isinstance(renderable, str) else renderable
    if console.is_terminal:
        console.print(content)
        return
    # In a file, a table need not wrap, and the spaces that pad its last column are removed.
    console.width = max(console.width, 120)
    text = "".join(segment.text for segment in console.render(content))
    print_pieces(line.rstrip() + "\n" for line in text.splitlines())


def print_pieces(pieces: Iterable[str]) -> None:
    """If standard output is full or closed, the command goes on and writes its report."""
    if sys.stdout is None:
        return
    try:
        sys.stdout.writelines(pieces)
        sys.stdout.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):  # A reader such as `head` has all that it wants.
            problem = Problem(
                f"cannot be written: {error.strerror}.", "Send it elsewhere.", "standard output"
            )
            output_errors.append(InputError(problem))


def print_json(document: Mapping[str, Any]) -> None:
    # Escapes keep the document valid whatever encoding the reader of the pipe assumes.
    print_pieces([json_text(document, ascii_only=True), "\n"])


def tell(message: str) -> None:
    """Print a message on standard error."""
    print(printable(message, sys.stderr.encoding or "utf-8"), file=sys.stderr)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        tell(f"Warning: {message}")


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Yield a function to call with (done, total). The bar shows only on a terminal, until the end."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn

    label = TextColumn("{task.description}", markup=False)
    columns = (label, BarColumn(), MofNCompleteColumn(), TimeRemainingColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=4) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)


def announce(paths: Sequence[Path], open_: bool = False) -> None:
    """Say what was written, and open the report among it if asked to."""
    pages = [path for path in paths if path.suffix == ".html"]
    for page in pages:
        tell(f"Report: {page}")
        if open_ and not webbrowser.open(page.resolve().as_uri()):
            tell("No browser was found; open that file yourself.")
    suffixes = {path.suffix for path in paths}
    if formats := [name for suffix, name in _DATA_FORMATS.items() if suffix in suffixes]:
        tell(f"Data:   beside it, as {listing(formats)}")
