"""The errors that linesim raises: bad input, and a deadlock."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One error in the input: where it is, its cause, and a hint on what to do."""

    cause: str
    hint: str = ""
    file: str = ""
    line: int | None = None
    key: str = ""

    @property
    def mend(self) -> str:
        """The name that `hint` had in version 0.1."""
        return self.hint

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        headline = ": ".join(part for part in (place, self.key, self.cause) if part)
        return f"{headline}\n  {self.hint}" if self.hint else headline


class LinesimError(Exception):
    """Base of the errors whose message is written for the user."""


class InputError(LinesimError):
    """Bad input, with every problem that was found. The command line exits with status 2."""

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class DeadlockError(LinesimError):
    """The line has stopped and cannot go on. The message says what waits for what. Exit status 3."""
