"""The command line. Each command is the function `command` in the module of its name."""

import io
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from itertools import takewhile
from typing import Annotated

import typer

from linesim.errors import DeadlockError, InputError

COMMANDS = {
    "edit": "Build and try a line in the browser.",
    "new": "Start a scenario from an example.",
    "check": "Check a scenario, and estimate its capacity without running it.",
    "run": "Simulate a line and write its report.",
    "strategies": "Price the four assembly strategies on a line.",
    "compare": "Compare layouts side by side.",
    "sweep": "Run a line over ranges of settings.",
    "optimize": "Search for the best settings or order of moves.",
    "report": "Rebuild the report of a saved run or study.",
    "joint": "Work out one joint's process sheet.",
    "heat": "Show how a part's real shape heats, grows and is stressed.",
    "calibrate": "Fit a heater to a logged curve, or a seat to a timed grip.",
    "fit": "Look up the ISO 286 limits of a fit.",
    "life": "Fit a life distribution to times to failure.",
    "read": "Show how a table is understood.",
    "schema": "Print the JSON Schema of a scenario, for editors.",
}

BAD_INPUT = 2
DEADLOCK = 3
INTERRUPTED = 130

_STARTS_WITH_A_UNIT = re.compile(r"[^\W\d]{1,3}(?![\w-]|\.\w{3})")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    # Our matrices are tiny: a thread on every core would only spin, in each worker too.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = list(sys.argv[1:] if arguments is None else arguments) or ["--help"]
    _tolerate_any_console()
    status = _execute(arguments)
    if status == BAD_INPUT and (hint := _hint(arguments)):
        _tell(f"  {hint}")
    return status


def _execute(arguments: list[str]) -> int:
    try:
        _app(chosen=arguments[0])(arguments, prog_name="linesim")
    except SystemExit as done:
        if failed := getattr(sys.modules.get("linesim.cli.options"), "output_errors", None):
            _tell(str(failed.pop()))
            return BAD_INPUT
        return int(done.code or 0)
    except InputError as error:
        _tell(str(error))
        return BAD_INPUT
    except DeadlockError as error:
        _tell(str(error))
        return DEADLOCK
    except KeyboardInterrupt:
        return INTERRUPTED
    return 0


def _hint(arguments: list[str]) -> str | None:
    """The hint for a mistyped command, for which Typer's own message does not give the cause."""
    if arguments[0].endswith((".yaml", ".yml")):
        return f"Name the command first, as in: linesim run {arguments[0]}"
    for index, (flag, value, word) in enumerate(zip(arguments, arguments[1:], arguments[2:], strict=False)):
        if flag.startswith("--") and value[-1:].isdigit() and _STARTS_WITH_A_UNIT.match(word):
            words = takewhile(lambda each: not each.startswith("--"), arguments[index + 1 :])
            whole = " ".join(words).strip("'")  # Windows' Command Prompt passes single quotes on.
            return f'Put a value that holds a space in double quotes: {flag} "{whole}"'
    return None


def _app(chosen: str) -> typer.Typer:
    """Only the chosen command is imported: the others would make `--help` take seconds."""
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_linesim)
    for name, summary in COMMANDS.items():
        command = import_module(f"linesim.cli.commands.{name}").command if name == chosen else _not_chosen
        app.command(name, short_help=summary)(command)
    return app


def _not_chosen() -> None:
    raise typer.BadParameter("the command must come first, as in: linesim run FILE")


def _print_version(wanted: bool) -> None:
    if wanted:
        from linesim.installed import version_and_build

        print(version_and_build())
        raise typer.Exit


def _linesim(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and build."),
    ] = False,
) -> None:
    """Simulate production lines that assemble interference fits.

    To begin: linesim edit. Or: linesim new, then linesim run gear-shaft.yaml --open
    """


def _tolerate_any_console() -> None:
    """Typer's own help and messages must not crash a console that lacks one of their characters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def _tell(message: str) -> None:
    from linesim.cli.options import tell

    tell(message)
