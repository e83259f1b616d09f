"""The example scenarios that come with linesim."""

from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.files import write_atomically

MAIN_EXAMPLE = "gear-shaft"


def examples() -> dict[str, Path]:
    """A wheel carries the examples inside the package; a checkout keeps them beside it."""
    package = Path(__file__).resolve().parents[1]
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "scenarios"
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def summary_of(example: Path) -> str:
    """Each example opens with a comment that says what it shows."""
    return example.read_text("utf-8").partition("\n")[0].lstrip("# ")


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


def copy_example(example: Path, target: Path) -> list[Path]:
    """Copy it to `target`, and the files that it needs beside that. No other content is overwritten."""
    contents = {target: example.read_bytes()}
    contents |= {target.with_name(each.name): each.read_bytes() for each in _with_its_files(example)[1:]}
    for path, content in contents.items():
        if _holds_other_than(path, content):
            hint = "Rename or delete it, or choose another folder with --out."
            raise InputError(Problem("this exists already, and differs from the example.", hint, str(path)))
    for path, content in contents.items():
        write_atomically(path, content)
    return list(contents)


def _holds_other_than(path: Path, content: bytes) -> bool:
    try:
        return path.read_bytes() != content
    except (FileNotFoundError, NotADirectoryError):
        return False
    except OSError:
        return True
