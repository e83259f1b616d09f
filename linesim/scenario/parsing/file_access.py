"""A limit on the files that a scenario may name. The editor sets one; the command line has none."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_check: ContextVar[Callable[[Path], None] | None] = ContextVar("file_access", default=None)


@contextmanager
def checked_by(check: Callable[[Path], None]) -> Iterator[None]:
    """In here, `check` sees each path or pattern before it is used, and may raise InputError."""
    token = _check.set(check)
    try:
        yield
    finally:
        _check.reset(token)


def check_access(path: Path) -> None:
    if check := _check.get():
        check(path)
