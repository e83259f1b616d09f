"""The part of a saved result from which all the rest is rebuilt.

The engine's records are stored field by field, so a field added to them later needs a default.
"""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import TypeAdapter

from linesim.analysis.constraint.ranking import Constraint
from linesim.analysis.json_text import FORMAT
from linesim.analysis.results.result_keys import Advice
from linesim.engine.records.record import RunRecord
from linesim.errors import InputError, Problem
from linesim.scenario import Scenario
from linesim.scenario.parsing.text import read_bytes
from linesim.scenario.schema.dispatch import DispatchRules

_MOST_BYTES = 500_000_000
_WHERE_SAVED = "Give the .json file that `linesim run` writes beside its report."


class SavedRun(NamedTuple):
    scenario: Scenario
    records: list[RunRecord]
    notes: list[str]
    advice: list[Advice]
    tuned_rules: DispatchRules | None
    constraints: list[Constraint]


def encode(run: SavedRun) -> dict[str, Any]:
    return {
        "scenario": run.scenario.stored(),
        "records": TypeAdapter(list[RunRecord]).dump_python(run.records),
        "notes": run.notes,
        "advice": [asdict(advice) for advice in run.advice],
        "tuned_rules": None if run.tuned_rules is None else run.tuned_rules.typed(),
    }


def decode(document: dict[str, Any]) -> SavedRun:
    run = document["run"]
    scenario = Scenario.from_stored(run["scenario"])
    _count_tight_joints(scenario, run["records"])
    return SavedRun(
        scenario,
        TypeAdapter(list[RunRecord]).validate_python(run["records"]),
        TypeAdapter(list[str]).validate_python(run["notes"]),
        TypeAdapter(list[Advice]).validate_python(run["advice"]),
        TypeAdapter(DispatchRules | None).validate_python(run.get("tuned_rules")),
        _constraints(document),
    )


def read(path: Path) -> SavedRun:
    document = read_document(path)
    if "kpis" not in document:
        raise InputError(Problem("this is not the result of a run.", _WHERE_SAVED, file=str(path)))
    if "run" not in document:
        cause = "this holds results only, as --json prints them, and not the run that gave them."
        raise InputError(Problem(cause, _WHERE_SAVED, file=str(path)))
    try:
        return decode(document)
    except (LookupError, ValueError, TypeError, AttributeError) as error:
        raise damaged(path) from error


def _count_tight_joints(scenario: Scenario, records: list[dict[str, Any]]) -> None:
    """An older file has no count of the joints above N_max. Its histogram gives that to within one bin."""
    for name, joint in (each for record in records for each in record["joints"].items()):
        if "above_n_max" not in joint and scenario.joints[name].has_physics:
            histogram = joint["interferences"]
            last = scenario.limits(name).n_max / histogram["width"] + 1e-6
            joint["above_n_max"] = sum(
                count for bin_, count in histogram["counts"].items() if int(bin_) > last
            )


def _constraints(document: dict[str, Any]) -> list[Constraint]:
    """Finding them takes trial runs, so they are read back. An older file names only its bottleneck."""
    if "constraints" in document:
        return TypeAdapter(list[Constraint]).validate_python(document["constraints"])
    name = TypeAdapter[str | None](str | None).validate_python(document.get("bottleneck"))
    return [Constraint(name, "equipment", f'"{name}"', is_bottleneck=True)] if name else []


def damaged(path: Path) -> InputError:
    return InputError(Problem("this saved result is damaged.", "Run the scenario again.", file=str(path)))


def read_document(path: Path) -> dict[str, Any]:
    content = read_bytes(path, _MOST_BYTES)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or "format" not in document or "routes" in document:
        raise InputError(Problem("this is not the result of a run.", _WHERE_SAVED, file=str(path)))
    if document["format"] != FORMAT:
        cause = f"this result has format {document['format']}, and this linesim reads format {FORMAT}."
        raise InputError(Problem(cause, "Upgrade linesim.", file=str(path)))
    return document
