"""`linesim new`."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.errors import InputError, Problem
from linesim.scenario.examples import MAIN_EXAMPLE, copy_example, examples, summary_of


def command(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="One of those in --list.")] = MAIN_EXAMPLE,
    list_: Annotated[bool, typer.Option("--list", help="List the examples, and write nothing.")] = False,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Write it here.")] = Path(),
    as_json: options.AsJson = False,
) -> None:
    """Copy an example scenario, to run as it is or to change into your own line."""
    if list_:
        _list(as_json)
        return
    if (source := examples().get(example.removesuffix(".yaml"))) is None:
        hint = f"Choose one of {', '.join(examples())}."
        raise InputError(Problem(f'there is no example "{example}".', hint, key="EXAMPLE"))
    written = copy_example(source, out / source.name)
    if as_json:
        options.print_json({"files": [str(path) for path in written]})
    else:
        verb = "strategies" if source.stem.startswith("selection-") else "run"
        options.show(f"Wrote {', '.join(map(str, written))}. Next: linesim {verb} {written[0]} --open")


def _list(as_json: bool) -> None:
    from linesim.report.base.terminal import table

    summaries = {name: summary_of(path) for name, path in examples().items()}
    if as_json:
        options.print_json({"examples": summaries})
    else:
        options.show(table(["", ""], summaries.items(), left=2))
