"""The errors that linesim raises: bad input, and a deadlock."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One error in the input: where it is, what is wrong, and what to do.

    Attributes
    ----------
    cause : str
        What is wrong.
    hint : str
        How to correct it. It may be empty.
    file : str
        The file that holds the error, or `--set` for a changed setting. It may be empty.
    line : int or None
        The line in that file.
    key : str
        The path of the key, or the name of the flag. It may be empty.
    """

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
    """The base class of `InputError` and `DeadlockError`. Its message is written for the user.

    Examples
    --------
    >>> try:
    ...     linesim.simulate("missing.yaml")
    ... except linesim.LinesimError as error:
    ...     print(type(error).__name__)
    InputError
    """


class InputError(LinesimError):
    """The input is not valid. On the command line this gives exit status 2.

    Parameters
    ----------
    problems : Problem or iterable of Problem
        What is wrong with the input.

    Attributes
    ----------
    problems : tuple of Problem
        Every problem that was found. Each has a `file`, a `line`, a `key`, a `cause` and a `hint`.

    Examples
    --------
    >>> try:
    ...     linesim.load("line.yaml", {"equipment.heater.power": 10})
    ... except linesim.InputError as error:
    ...     problem = error.problems[0]
    >>> problem.key
    'equipment.heater.power'
    >>> "kW" in problem.hint
    True
    """

    def __init__(self, problems: Problem | Iterable[Problem]) -> None:
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class DeadlockError(LinesimError):
    """The line has stopped and can never continue. On the command line this gives exit status 3.

    The message says what each part is waiting for.

    Examples
    --------
    This robot must bring a second shaft to the stand before it brings the ring for the first.

    >>> shaft, ring = {"part": "shaft", "to": "stand"}, {"part": "ring", "to": "stand"}
    >>> line = linesim.load("line.yaml", {"equipment.robot.program": [shaft, shaft, ring, ring]})
    >>> try:
    ...     linesim.simulate(line)
    ... except linesim.DeadlockError:
    ...     print("The line is deadlocked.")
    The line is deadlocked.
    """
