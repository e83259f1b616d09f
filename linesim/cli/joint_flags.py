"""The flags of `linesim joint` that stand for keys of a scenario."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from linesim.cli.flags import flag_value
from linesim.errors import InputError, Problem
from linesim.scenario import Scenario, from_mapping, load
from linesim.scenario.field_errors import BadValueError, listed, shown, suggestion
from linesim.scenario.model.settings import parse_value

Flags = Mapping[str, str | Sequence[str] | None]
"""What was typed, by flag."""

JOINT = "seat"

_PART_KEYS = {
    "--bore": ("parts.{}.bore", "parts.shaft.diameter"),
    "--outer": ("parts.{}.outer",),
    "--length": ("parts.{}.length",),
    "--section": ("parts.{}.sections",),
    "--material": ("parts.{}.material",),
    "--shaft-length": ("parts.shaft.length",),
    "--shaft-bore": ("parts.shaft.bore",),
    "--shaft-material": ("parts.shaft.material",),
}
_JOINT_KEYS = {
    "--fit": "joints.{}.fit",
    "--interference": "joints.{}.interference",
    "--clearance": "joints.{}.clearance",
    "--strategy": "joints.{}.strategy",
    "--friction": "joints.{}.friction",
    "--contact": "joints.{}.contact_conductance",
    "--torque": "joints.{}.load.torque",
    "--axial-force": "joints.{}.load.axial_force",
    "--coating": "joints.{}.coating",
    "--adhesive": "joints.{}.adhesive",
    "--electricity": "costs.electricity_per_kwh",
    "--nitrogen": "costs.nitrogen_per_kg",
}
_EXAMPLE = "linesim joint --bore 100mm --outer 140mm --length 100mm --fit H8/u8"


def from_file(file: Path, joint: str | None, flags: Flags, settings: Sequence[str]) -> tuple[Scenario, str]:
    if given := [flag for flag in _PART_KEYS if flags[flag]]:
        hint = "Leave out the file, or change its parts with --set, as in 'parts.ring.length=80 mm'."
        raise InputError(Problem("the scenario already describes the parts.", hint, key=given[0]))
    scenario = load(file, settings)
    joint = chosen_joint(scenario, joint, str(file), "joint {file} {joint}")
    keys = {flag: (key.format(joint),) for flag, key in _JOINT_KEYS.items()}
    with _errors_at_flags(keys, flags):
        return scenario.with_settings(_settings(keys, flags)), joint


def from_flags(flags: Flags, settings: Sequence[str]) -> Scenario:
    """The smallest line that holds the joint; the process sheet ignores its routes."""
    _check_complete(flags)
    outer = "wheel" if flags["--section"] else "ring"
    keys = {flag: [key.format(outer) for key in its] for flag, its in _PART_KEYS.items()}
    keys |= {flag: [key.format(JOINT)] for flag, key in _JOINT_KEYS.items()}
    if not flags["--shaft-length"] and flags["--length"]:
        keys["--length"] += keys["--shaft-length"]
    values = _settings(keys, flags)
    if flags["--section"]:
        values.setdefault("parts.shaft.length", values["parts.wheel.sections"][0]["width"])
    stores = {name: {"type": "storage"} for name in ("hubs", "shafts", "done")}
    document: dict[str, Any] = {
        "name": "Joint from flags",
        "parts": {
            outer: {"shape": outer},
            "shaft": {"shape": "shaft"},
        },
        "joints": {JOINT: {"outer": outer, "inner": "shaft"}},
        "equipment": {**stores, "stand": {"type": "stand"}},
        "routes": {
            "shaft": [{"at": "shafts"}, {"at": "stand", "join": JOINT, "time": "1 s"}, {"at": "done"}],
            outer: [{"at": "hubs"}, {"at": "stand"}],
        },
    }
    for path, value in values.items():
        *parents, last = path.split(".")
        node = document
        for parent in parents:
            node = node.setdefault(parent, {})
        node[last] = value
    with _errors_at_flags(keys, flags):
        scenario = from_mapping(document)
    return scenario.with_settings(settings) if settings else scenario


def _check_complete(flags: Flags) -> None:
    if flags["--section"] and (flags["--outer"] or flags["--length"]):
        cause = "a wheel's sections take the place of --outer and --length."
        raise InputError(Problem(cause, "Give one or the other.", key="--section"))
    needed = ["--bore", *(() if flags["--section"] else ("--outer", "--length"))]
    missing = [flag for flag in needed if not flags[flag]]
    missing += [] if flags["--fit"] or flags["--interference"] else ["--fit"]
    if missing:
        cause = f"With no scenario, the joint needs {listed(missing)}."
        raise InputError(Problem(cause, f"Name a scenario file, or ask as in: {_EXAMPLE}"))


def report_stem(file: Path, kind: str, joint: str) -> str:
    name = "-".join(re.findall(r"\w+", joint))[:40]
    return f"{file.stem}-{kind}-{name}"


def chosen_joint(scenario: Scenario, name: str | None, file: str, usage: str) -> str:
    """`usage` shows how the command is told which joint."""
    fitted = [name for name, joint in scenario.joints.items() if joint.has_physics]
    if name in fitted or (name is None and len(fitted) == 1):
        return name or fitted[0]
    if name and name in scenario.joints:
        cause = "this joint has no fit, so there is nothing to work out."
        raise InputError(scenario.problem(("joints", name), cause, "Give it a `fit` or an `interference`."))
    if not fitted:
        raise InputError(Problem("no joint has a fit.", "Give a joint a `fit` or an `interference`.", file))
    if name is None:
        cause = f"there are {len(fitted)} joints: {listed(fitted)}."
        raise InputError(
            Problem(cause, f"Name one, as in: linesim {usage.format(file=file, joint=fitted[0])}", file)
        )
    raise InputError(Problem(f"there is no joint {shown(name)}.", suggestion(name, fitted), file))


def _settings(keys: Mapping[str, Sequence[str]], flags: Flags) -> dict[str, Any]:
    if flags["--fit"] and flags["--interference"]:
        raise InputError(Problem("--fit is given as well.", "Keep one of the two.", key="--interference"))
    return {
        key: _value(flag, typed)
        for flag in keys
        if (typed := flags[flag]) not in (None, ())
        for key in keys[flag]
    }


def _value(flag: str, typed: str | Sequence[str]) -> object:
    if not isinstance(typed, str):
        return [flag_value(flag, text, _section) for text in typed]
    if flag in ("--coating", "--adhesive") and not typed.lstrip().startswith("{"):
        typed = "{" + typed.replace("=", ": ") + "}"
    return flag_value(flag, typed, _interference if flag == "--interference" else parse_value)


def _section(text: str) -> dict[str, str]:
    to, colon, width = text.partition(":")
    if not colon:
        raise BadValueError(f"{shown(text)} is not a section.", "Write DIAMETER:WIDTH, as in 290mm:190mm.")
    return {"to": to, "width": width}


def _interference(text: str) -> dict[str, str]:
    """One value is both limits, and 70..178um gives both its unit."""
    least, _, most = (part.strip() for part in text.partition(".."))
    unit = most.lstrip("0123456789.,+- ") if least[-1:].isdigit() else ""
    return {"min": f"{least} {unit}".strip(), "max": most or least}


@contextmanager
def _errors_at_flags(keys: Mapping[str, Sequence[str]], flags: Flags) -> Iterator[None]:
    """Report an error in a value at the flag that the user typed, not at the key behind it."""
    try:
        yield
    except InputError as error:
        typed = {key: flag for flag in keys if flags[flag] is not None for key in keys[flag]}

        def at_flag(problem: Problem) -> Problem:
            for key, flag in typed.items():
                if f"{problem.key}.".startswith(f"{key}."):
                    inside = problem.key.removeprefix(key).replace(".", " ")
                    return replace(problem, key=flag + inside, file="", line=None)
            return problem

        raise InputError(dict.fromkeys(map(at_flag, error.problems))) from None
