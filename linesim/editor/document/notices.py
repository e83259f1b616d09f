"""What is valid, but is seldom meant by someone who builds a line on the floor."""

from collections.abc import Iterator

from linesim.editor.document.changes import steps_at
from linesim.editor.document.references import names_used, type_of
from linesim.editor.document.values import Data, entries
from linesim.errors import Problem
from linesim.scenario.field_errors import dotted

_NOT_USED = {
    "crew": "Choose it as the Operator on a machine's or stand's form.",
    "transporter": "Choose it under Via on a step of a route.",
    "carrier": "Choose it under Take and Free on the steps of a route.",
}
_ELSEWHERE = (
    "Add it to a route. For a second one that works in parallel, raise the Count of the first instead."
)
_WORK = {"time", "join", "split", "measure", "grind"}


def unused(data: Data) -> list[str]:
    named = names_used(data, "equipment")
    return [name for name in entries(data, "equipment") if name not in named]


def notices(data: Data) -> Iterator[Problem]:
    for name in unused(data):
        hint = _NOT_USED.get(type_of(data, name), _ELSEWHERE)
        yield Problem("nothing uses it, so it has no effect on the output.", hint, key=f"equipment.{name}")
    for name in entries(data, "equipment"):
        for part, index in steps_at(data, name) if type_of(data, name) in ("machine", "stand") else ():
            if not entries(data, "routes", part, index).keys() & _WORK:
                key = dotted(("routes", part, index, "time"))
                yield Problem(f'the work at "{name}" takes no time.', "Give it a time.", key=key)
