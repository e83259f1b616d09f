"""`linesim edit`."""

import threading
import webbrowser
from importlib.util import find_spec
from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.errors import InputError, Problem


def command(
    file: Annotated[
        Path | None,
        typer.Argument(metavar="[FILE]", help="The scenario to open, or to create.  [default: a gallery]"),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1.  [default: any free one]"),
    ] = None,
    open_: Annotated[bool, typer.Option("--open/--no-open", help="Open the page in the browser.")] = True,
) -> None:
    """Build and try a line on a local web page. It prints the page's address, and serves until Ctrl-C."""
    if find_spec("nicegui") is None:
        hint = 'Install it, in a copy of the repository, with: pip install ".[editor]"'
        raise InputError(
            Problem("The editor needs the package nicegui, from the extra `linesim[editor]`.", hint)
        )
    if file and not file.absolute().parent.is_dir():
        raise InputError(Problem("there is no such folder.", "Check its name.", str(file.parent)))
    from linesim.editor.server import serve

    def announce(address: str) -> None:
        options.print_pieces([address, "\n"])
        options.tell("The editor is at that address. Press Ctrl-C to stop it.")
        if open_:  # Some browsers return only when they are closed.
            threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()

    serve(file, port or 0, announce)
