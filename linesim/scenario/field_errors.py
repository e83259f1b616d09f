"""Errors found in a scenario, by the path of their key, and the wording that they share."""

import difflib
from collections.abc import Iterable, Iterator
from typing import NamedTuple, Self

from linesim.errors import InputError

KeyPath = tuple[str | int, ...]

# Cyrillic letters that look like Latin ones, so that a name typed on two keyboards is still suggested.
LOOK_ALIKES = str.maketrans("АВЕКМНОРСТХУаекорсхун", "ABEKMHOPCTXYaekopcxyh")

# Words that shops and other simulators use. Spelling alone would lead from "crane" to "crew".
_SYNONYMS = {
    "storage": "buffer store queue rack stock source sink",
    "machine": "station lathe grinder gauge",
    "heater": "induction inductor induction_heater",
    "furnace": "oven oil_bath",
    "stand": "press press_stand",
    "conveyor": "belt",
    "transporter": "crane robot cart hoist forklift agv",
    "crew": "operator operators worker workers",
    "carrier": "pallet pallets fixture fixtures kanban card cards tray workpiece_carrier",
    "take": "carrier pallet pallets fixture seize",
    "free": "release",
    "equipment": "machines stations resources",
    "time": "duration cycle_time process_time processing_time",
    "via": "by transporter transport crane",
    "batch": "crate crate_size container transfer_batch batch_size",
    "at": "station machine equipment",
    "count": "number quantity qty",
    "capacity": "size",
    "initial": "initial_stock starting_stock start_stock opening_stock stock initial_inventory",
    "quantity": "count number qty pieces",
    "rule": "queue_rule dispatch dispatching_rule discipline sequence",
    "due_date": "edd earliest_due_date",
    "shortest_time": "spt",
    "fifo": "fcfs first_come",
    "air": "fan cooling insulation",
    "grippers": "dual_gripper double_gripper",
    "every": "interval takt",
    "mtbf": "mttf",
    "availability": "uptime",
    "failures": "breakdowns downtime",
    "maintenance": "tool_change",
    "standby": "sleep eco_mode energy_saving",
    "wake": "wake_up wakeup warm_up time",
    "first": "start offset",
    "sd": "sigma std stdev",
    "bore": "inner id",
    "diameter": "d dia",
    "outer": "od",
    "where": "filter",
    "from": "start",
    "to": "end",
}


class FieldError(NamedTuple):
    """An error at a key path. `file` and `line` are set only for an error in a data file."""

    path: KeyPath
    cause: str
    hint: str = ""
    file: str = ""
    line: int | None = None

    def under(self, *path: str | int) -> Self:
        return self._replace(path=(*path, *self.path))


class BadValueError(ValueError):
    """A value that cannot be used. Pydantic collects these, and adds the path to them."""

    def __init__(self, cause: str, hint: str = "") -> None:
        super().__init__(cause, hint)
        self.cause, self.hint = cause, hint
        self.errors = [FieldError((), cause, hint)]

    def __str__(self) -> str:
        return f"{self.cause} {self.hint}".strip()

    @classmethod
    def of(cls, errors: Iterable[FieldError]) -> Self:
        errors = list(errors)
        error = cls(errors[0].cause, errors[0].hint)
        error.errors = errors
        return error

    @classmethod
    def in_data_file(cls, error: InputError) -> Self:
        """An error in one row points at that row; one in the whole file, at the key that names the file."""
        return cls.of(
            FieldError((), f"{problem.file}: {problem.cause}", problem.hint)
            if problem.line is None
            else FieldError((), problem.cause, problem.hint, problem.file, problem.line)
            for problem in error.problems
        )


def dotted(path: KeyPath) -> str:
    return ".".join(map(str, path))


def leaves(value: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, object]]:
    """Each single value in a scenario's maps and lists, with its path."""
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(item, (*path, key))
    else:
        yield path, value


def shown(value: object) -> str:
    """A user's value as a message quotes it: short, and on one line."""
    match value:
        case dict():
            return "a map"
        case list() | tuple():
            return "a list"
        case bool():
            return str(value).lower()
        case None:
            return "an empty value"
    text = "".join(char if char.isprintable() else " " for char in str(value)[:61])
    text = text if len(text) <= 60 else text[:57] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def listed(names: Iterable[object], last: str = "and", most: int = 14) -> str:
    """`a, b and c`, cut short when the list is long."""
    words = [str(name) for name in names]
    if len(words) > most:
        return f"{', '.join(words[:most])} and {len(words) - most} more"
    return f" {last} ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def nearest(word: object, choices: Iterable[str]) -> str | None:
    folded = {choice.translate(LOOK_ALIKES).casefold(): choice for choice in choices}
    typed = str(word)[:60].translate(LOOK_ALIKES).casefold()
    if typed in folded:
        return folded[typed]
    for meant, others in _SYNONYMS.items():
        if meant in folded and "_".join(typed.split()) in others.split():
            return folded[meant]
    # Comparing with thousands of names for each of thousands of errors would take minutes.
    candidates = [name for name in folded if len(folded) < 100 or name[:1] == typed[:1]][:100]
    close = difflib.get_close_matches(typed, candidates, n=1, cutoff=0.6)
    return folded[close[0]] if close else None


def did_you_mean(word: object, choices: Iterable[str]) -> str:
    """Empty if none of `choices` is near."""
    return f'Did you mean "{match}"?' if (match := nearest(word, choices)) else ""


def suggestion(word: object, choices: Iterable[str], otherwise: str = "") -> str:
    """The hint for a word that is not among `choices`; `otherwise` if there are none."""
    if not (choices := list(choices)):
        return otherwise
    return did_you_mean(word, choices) or f"Choose from {listed(choices, 'or', most=25)}."
