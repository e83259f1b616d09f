"""The part of a study's JSON file from which its report is rebuilt.

A study's result is stored field by field under the key `study`, so a field added to it later needs a default.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from linesim.analysis.json_text import json_text
from linesim.analysis.results import saved
from linesim.analysis.results.result import RunResult
from linesim.analysis.strategies.verdict import VerdictResult
from linesim.errors import InputError, Problem
from linesim.studies.compare.comparison import ComparisonResult
from linesim.studies.sweep.points import Point, SweepResult

StudyResult = ComparisonResult | SweepResult | VerdictResult

_KINDS: dict[str, type[StudyResult]] = {
    "comparison": ComparisonResult,
    "sweep": SweepResult,
    "verdict": VerdictResult,
}


def saved_text(result: ComparisonResult | VerdictResult) -> str:
    return json_text({**result.to_dict(), "study": _encoded(result)}, indent=None)


def saved_sweep(sweep: SweepResult) -> Iterator[str]:
    """The text comes a point at a time, so that a large sweep need not fit in memory."""
    yield from sweep.json_pieces(
        end=f',\n  "study": {_compact(_encoded(replace(sweep, points=[], reused=0)))}'
    )
    yield ',\n  "study_points": ['
    points = TypeAdapter(Point)
    for index, point in enumerate(sweep.points):
        yield f"{',' if index else ''}\n    {_compact(points.dump_python(point))}"
    yield "\n  ]\n}\n"


def load_result(path: Path) -> RunResult | StudyResult:
    """Read what a command saved beside its report. Raises InputError."""
    document = saved.read_document(path)
    if "kpis" in document and "objective" not in document:
        return RunResult.load(path)
    if "study" not in document:
        cause = "this holds results only, and not the runs from which a report is made."
        hint = "Run its command again without --json. A sweep or a search reuses the runs that it has saved."
        raise InputError(Problem(cause, hint, file=str(path)))
    try:
        fields = dict(document["study"])
        if (kind := _KINDS[fields.pop("kind")]) is SweepResult:
            fields["points"] = document["study_points"]
        result: StudyResult = TypeAdapter(kind).validate_python(fields)
        result.to_dict()
    except (LookupError, ValueError, TypeError, AttributeError, ArithmeticError) as error:
        raise saved.damaged(path) from error
    return result


def _encoded(result: StudyResult) -> dict[str, Any]:
    name, kind = next((name, kind) for name, kind in _KINDS.items() if isinstance(result, kind))
    return {"kind": name, **TypeAdapter(kind).dump_python(result)}


def _compact(document: dict[str, Any]) -> str:
    return json_text(document, ascii_only=True, indent=None)
