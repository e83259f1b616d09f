"""Write a file so that a failure leaves the previous version intact."""

import os
from collections.abc import Iterable
from pathlib import Path

from linesim.errors import InputError, Problem


def write_atomically(path: Path, content: str | bytes | Iterable[str]) -> None:
    """Write `content` (text as UTF-8, whole or in pieces) beside `path`, then put it in place in one step."""
    draft = path.parent / f".{path.name}.{os.getpid()}.part"
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with draft.open("wb") as file:
                for piece in [content] if isinstance(content, str | bytes) else content:
                    file.write(piece.encode() if isinstance(piece, str) else piece)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        cause = f"cannot be written: {error.strerror}."
        hint = "Close it in any program that has it open, or choose another folder."
        raise InputError(Problem(cause, hint, file=str(path))) from error
