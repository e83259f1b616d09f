"""Read a Q-DAS file, as gauges and measuring machines export it: one column for each characteristic."""

import re
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from linesim.errors import InputError, Problem
from linesim.scenario.tables.sheets import Sheet, check_size, rows_of

_KEY_LINE = re.compile(r"K([0-9]{4})(?:/([0-9]{1,6})(?:/[0-9/]*)?)?(?:[ \t](.*))?")
_NEXT_CHARACTERISTIC, _NEXT_FIELD = "\x0f", "\x14"
_NO_VALUE = ("255", "256")
_VALUE, _ATTRIBUTE = "0001", "0002"
_NUMBER, _NAME, _KIND, _LOWER, _UPPER, _UNIT = "2001", "2002", "2004", "2110", "2111", "2142"


class Characteristic(NamedTuple):
    header: str
    number: str
    limits: tuple[float, float] | None
    """In the unit of its values."""


def is_qdas(text: str) -> bool:
    return bool(
        _KEY_LINE.fullmatch(text.lstrip().partition("\n")[0]) and re.search(r"(?m)^K(0100|200[12])\b", text)
    )


def read_qdas(text: str, file: str) -> tuple[Sheet, list[Characteristic]]:
    """Its first row is the header. A characteristic that counts defects is left out."""
    fields, values = _parsed(text, file)

    def field(index: int, key: str) -> str:
        return fields[index].get(key) or fields[0].get(key, "")

    def limits(index: int) -> tuple[float, float] | None:
        with suppress(ValueError):
            return float(field(index, _LOWER).replace(",", ".")), float(
                field(index, _UPPER).replace(",", ".")
            )
        return None

    def header(index: int) -> str:
        name, unit = field(index, _NAME) or field(index, _NUMBER) or str(index), field(index, _UNIT)
        return " ".join((f"{name} ({unit})" if unit else name).split())

    sizes = [index for index in sorted(values) if field(index, _KIND) != "1"]
    if not sizes:
        hint = "Give the .dfq file, or keep the .dfx file with the values beside the .dfd file."
        raise InputError(Problem("this Q-DAS file holds no measured values.", hint, file))
    count = max(len(values[index]) for index in sizes)
    check_size(count, count * len(sizes), file)
    found = [
        Characteristic(header(index), field(index, _NUMBER) or str(index), limits(index)) for index in sizes
    ]
    columns = [values[index] + [(0, "")] * (count - len(values[index])) for index in sizes]
    rows = (
        (next(line for line, _ in row if line), [cell for _, cell in row])
        for row in zip(*columns, strict=True)
    )
    return Sheet("", rows_of([(1, [each.header for each in found]), *rows])), found


def _parsed(text: str, file: str) -> tuple[dict[int, dict[str, str]], dict[int, list[tuple[int, object]]]]:
    """By characteristic: its keys, and its values with their lines."""
    fields: defaultdict[int, dict[str, str]] = defaultdict(dict)
    values: defaultdict[int, list[tuple[int, object]]] = defaultdict(list)
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip():
            continue
        if not (found := _KEY_LINE.fullmatch(line.strip(" "))):
            for index, entry in enumerate(line.split(_NEXT_CHARACTERISTIC), 1):
                value, attribute, *_ = (*entry.split(_NEXT_FIELD), "")
                values[index].append((number, "n/a" if attribute.strip() in _NO_VALUE else _number(value)))
            continue
        key, entries = found[1], (found[3] or "").split(_NEXT_CHARACTERISTIC)
        for index, entry in enumerate(entries, int(found[2] or 1)):
            if key == _VALUE:
                values[index].append((number, _number(entry)))
            elif key == _ATTRIBUTE and entry.strip() in _NO_VALUE:
                for each in values.values() if found[2] == "0" else [values.get(index, [])]:
                    each[-1:] = [(line, "n/a") for line, _ in each[-1:]]
            elif key.startswith("2"):
                fields[index][key] = entry.strip()
        check_size(0, len(fields) + len(values), file)
    return fields, values


def _number(text: str) -> object:
    """No value here has thousands. One that is no number stays text, and is refused if it is used."""
    is_number = re.fullmatch(
        r"[-+]?[0-9]{0,20}[.,]?[0-9]{1,20}(?:[eE][-+]?0*[0-9]{1,2})?", text := text.strip()
    )
    return float(text.replace(",", ".")) if is_number else text or "n/a"
