"""`linesim new`."""

from pathlib import Path
from typing import Annotated

import typer

from linesim.cli import options
from linesim.errors import InputError, Problem
from linesim.files import write_atomically

MAIN_EXAMPLE = "gear-shaft"


def command(
    example: Annotated[str, typer.Argument(metavar="EXAMPLE", help="One of those in --list.")] = MAIN_EXAMPLE,
    list_: Annotated[bool, typer.Option("--list", help="List the examples, and write nothing.")] = False,
    out: Annotated[Path, typer.Option("--out", metavar="DIR", help="Write it here.")] = Path(),
    as_json: options.AsJson = False,
) -> None:
    """Copy an example scenario, to run as it is or to change into your own line."""
    examples = {path.stem: path for path in sorted(_examples_folder().glob("*.yaml"))}
    if list_:
        _list(examples, as_json)
        return
    if (source := examples.get(example.removesuffix(".yaml"))) is None:
        hint = f"Choose one of {', '.join(examples)}."
        raise InputError(Problem(f'there is no example "{example}".', hint, key="EXAMPLE"))
    written = _copy(_with_its_files(source), out)
    if as_json:
        options.print_json({"files": [str(path) for path in written]})
    else:
        verb = "strategies" if source.stem.startswith("selection-") else "run"
        options.show(f"Wrote {', '.join(map(str, written))}. Next: linesim {verb} {written[0]} --open")


def _examples_folder() -> Path:
    """A wheel carries the examples inside the package; a checkout keeps them beside it."""
    package = Path(__file__).resolve().parents[2]
    return package / "examples" if (package / "examples").is_dir() else package.parent / "scenarios"


def _list(examples: dict[str, Path], as_json: bool) -> None:
    from linesim.report.base.terminal import table

    # Each example opens with a comment that says what it shows.
    summaries = {
        name: path.read_text("utf-8").partition("\n")[0].lstrip("# ") for name, path in examples.items()
    }
    if as_json:
        options.print_json({"examples": summaries})
    else:
        options.show(table(["", ""], summaries.items(), left=2))


def _with_its_files(example: Path) -> list[Path]:
    """The example, then the scenarios that it extends and the tables that it reads."""
    found = [example]
    for path in found:
        if path.suffix == ".yaml":
            lines = path.read_text("utf-8").splitlines()
            named = {word.strip("{}[],\"'") for line in lines for word in line.partition("#")[0].split()}
            found += [
                each for each in sorted(path.parent.iterdir()) if each.name in named and each not in found
            ]
    return found


def _copy(sources: list[Path], folder: Path) -> list[Path]:
    contents = {folder / source.name: source.read_bytes() for source in sources}
    for target, content in contents.items():
        if _holds_other_than(target, content):
            hint = "Rename or delete it, or choose another folder with --out."
            raise InputError(Problem("this exists already, and differs from the example.", hint, str(target)))
    for target, content in contents.items():
        write_atomically(target, content)
    return list(contents)


def _holds_other_than(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() != content
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        return True
