"""Write files so that a failure leaves the previous versions intact."""

import errno
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from linesim.errors import InputError, Problem

Content = str | bytes | Iterable[str]
"""Text is written as UTF-8, whole or in pieces."""

_OTHER_FOLDER = "Choose another folder."
_HINTS = {
    errno.ENOSPC: "Free some space on that disk, or choose another folder.",
    errno.EROFS: "Choose a folder on a disk that can be written.",
    errno.ENOTDIR: "A part of that path is a file. Choose another folder.",
    errno.EEXIST: "A part of that path is a file. Choose another folder.",
    errno.EISDIR: "A folder has that name. Rename it, or choose another folder.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
    errno.EACCES: "Close it in any program that has it open, or choose a folder that you may write in.",
}


def write_atomically(path: Path, content: Content) -> None:
    """Write `content` beside `path`, then put it in place in one step."""
    write_together({path: content})


def write_together(contents: Mapping[Path, Content]) -> None:
    """Replace all of these files, or none."""
    drafts = {path: _beside(path, "part") for path in contents}
    backups: dict[Path, Path | None] = {}
    path = Path()
    try:
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            with drafts[path].open("wb") as file:
                for piece in [content] if isinstance(content, str | bytes) else content:
                    file.write(piece.encode() if isinstance(piece, str) else piece)
            with suppress(OSError):
                shutil.copymode(path, drafts[path])
        for path in contents:
            if len(contents) > 1:
                backups[path] = path.replace(_beside(path, "old")) if path.is_file() else None
            drafts[path].replace(path)
    except BaseException as error:
        for replaced, backup in backups.items():
            with suppress(OSError):
                backup.replace(replaced) if backup else replaced.unlink()
        backups = {}  # One that could not be put back is kept.
        if isinstance(error, OSError):
            raise _cannot_write(path, error) from error
        raise
    finally:
        for left in filter(None, [*drafts.values(), *backups.values()]):
            with suppress(OSError):
                left.unlink()


def check_writable(folder: Path) -> None:
    """Raise InputError now, and not after a long simulation. The folder is not created."""
    try:
        existing = next(each for each in (folder.absolute(), *folder.absolute().parents) if each.exists())
        with tempfile.TemporaryFile(dir=existing):
            pass
    except OSError as error:
        raise _cannot_write(folder, error) from error


def _beside(path: Path, ending: str) -> Path:
    return path.parent / f".{path.name}.{os.getpid()}.{ending}"


def _cannot_write(path: Path, error: OSError) -> InputError:
    hint = _HINTS.get(error.errno or 0, _OTHER_FOLDER)
    return InputError(Problem(f"cannot be written: {error.strerror}.", hint, file=str(path)))
