"""Validate a document, and build a scenario from it."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, TypeVar

from linesim.errors import InputError, Problem
from linesim.physics.materials import BUILT_IN, Material
from linesim.scenario import limits
from linesim.scenario.checks import cross_check, strategy_changes
from linesim.scenario.field_errors import BadValueError, FieldError, listed, suggestion
from linesim.scenario.loading.sections import Sections
from linesim.scenario.model.document import Document, under_strategy
from linesim.scenario.model.scenario import ScenarioModel
from linesim.scenario.schema.base import ReadingContext
from linesim.scenario.schema.calendar import Calendar
from linesim.scenario.schema.costs import Costs
from linesim.scenario.schema.orders import read_orders
from linesim.scenario.schema.parts import BoredPart, MaterialChanges, Shop, material_key
from linesim.scenario.schema.run import Run
from linesim.scenario.tables.data_files import DataFiles

S = TypeVar("S", bound=ScenarioModel)


def validate(scenario_class: type[S], document: Document, files: DataFiles, default_name: str) -> S:
    """Raises InputError with every problem that was found."""
    data, orders_path = _with_orders_on_top(document.data)
    context = ReadingContext(files, list(document.warnings))
    sections = Sections(data, context)
    sections.single("format")
    if ("format",) in sections.invalid:  # A file of another format cannot be checked any further.
        raise _input_error(document, [error for error in sections.errors if error.path == ("format",)])
    parts = sections.named("parts")
    context.bores = {name: part.bore for name, part in parts.items() if isinstance(part, BoredPart)}
    steps = sections.routes()
    draft = scenario_class(
        name=sections.single("name", default_name),
        shop=sections.single("shop", Shop()),
        materials=_materials(sections),
        parts=parts,
        joints=sections.named("joints"),
        equipment=sections.named("equipment"),
        routes={part: [step for step in route if step] for part, route in steps.items() if all(route)},
        release=sections.named("release"),
        calendar=sections.single("calendar"),
        costs=sections.single("costs", Costs()),
        chains=sections.named("chains"),
        run=sections.single("run", Run()),
        source=document,
        files=files,
    )
    draft = _with_orders(draft, sections)
    strategies = sections.named("strategies")
    errors, key_warnings = cross_check(draft, steps, sections.invalid)
    errors += strategy_changes.errors(strategies)
    if (errors := sections.errors + errors) or document.syntax_errors:
        moved = (
            each._replace(path=(*orders_path, *each.path[1:])) if each.path[:1] == ("orders",) else each
            for each in errors
        )
        raise _input_error(document, moved)
    warnings = [*context.warnings, *(" ".join(str(document.problem(r)).split("\n  ")) for r in key_warnings)]
    for name in strategies:
        changed = validate(scenario_class, under_strategy(document, name), files, default_name)
        warnings += [text for text in changed.warnings if "removes nothing" in text]
    return replace(_dated(draft), warnings=tuple(dict.fromkeys(warnings)))


def _input_error(document: Document, errors: Iterable[FieldError]) -> InputError:
    misread = {(each.file, each.line) for each in document.syntax_errors}
    found = [p for p in dict.fromkeys(map(document.problem, errors)) if (p.file, p.line) not in misread]
    problems = sorted([*document.syntax_errors, *found], key=lambda p: (p.file, p.line or 0))
    if len(problems) > limits.PROBLEMS:
        problems[limits.PROBLEMS :] = [Problem("There are more problems.", "Correct these first.")]
    return InputError(problems)


def _with_orders_on_top(data: dict[str, Any]) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The order list may stand under `release`. Also gives the path at which it was typed."""
    release = data.get("release")
    if "orders" in data or not isinstance(release, dict) or "orders" not in release:
        return data, ("orders",)
    rest = {name: value for name, value in release.items() if name != "orders"}
    return {**data, "release": rest, "orders": release["orders"]}, ("release", "orders")


def _materials(sections: Sections) -> dict[str, Material]:
    changes: dict[str, MaterialChanges] = sections.named("materials")
    materials = dict(BUILT_IN)
    for name, changed in changes.items():
        like = changed.like and material_key(changed.like, materials)
        if like and like not in materials:
            if ("materials", changed.like) not in sections.invalid:
                cause = f'"{changed.like}" is not a built-in material, or one listed above this.'
                sections.refuse(("materials", name, "like"), cause, suggestion(changed.like, materials))
        elif base := materials.get(like or name):
            materials[name] = replace(base, **_with_contraction(changed.changes, base))
        elif not (missing := _missing(changed)):
            materials[name] = Material(**{"contraction": changed.changes["expansion"], **changed.changes})
        elif ("materials", name) not in sections.invalid:
            hint = "Give them, or add `like: steel` to take them from a built-in material."
            sections.refuse(("materials", name), f"a new material needs {listed(missing)}.", hint)
    return materials


def _with_contraction(changes: dict[str, float], base: Material) -> dict[str, float]:
    """Scale the contraction in proportion to a new expansion, unless it is given too."""
    return {
        "contraction": base.contraction * (changes.get("expansion", base.expansion) / base.expansion)
    } | changes


def _missing(material: MaterialChanges) -> list[str]:
    return [field.name for field in fields(Material) if field.name not in {*material.changes, "contraction"}]


def _with_orders(draft: S, sections: Sections) -> S:
    source, orders, start = sections.single("orders"), draft.orders, draft.run.start
    if source is not None:
        storages = {name for name, item in draft.equipment.items() if item.type == "storage"}
        others = {
            part
            for part, steps in draft.routes.items()
            if any(step.at[0] in draft.equipment.keys() - storages for step in (steps[0], steps[-1]))
        }
        products = [part for part in draft.source.names("routes") if part not in others]
        try:
            ranked = any(item.rule == "priority" for item in draft.equipment.values())
            orders, start = read_orders(source, products, start, sections.context, ranked=ranked)
        except BadValueError as error:
            sections.errors += [each.under("orders") for each in error.errors]
            sections.invalid.add(("orders",))
    return replace(draft, orders=orders, run=draft.run.completed(source is not None, start))


def _dated(draft: S) -> S:
    """With the calendars' dates turned into days of the run."""
    start: dt.date | None = draft.run.start
    if start is None:
        return draft
    equipment = {
        name: item.model_copy(update={"calendar": item.calendar.dated_from(start)})
        if isinstance(item.calendar, Calendar)
        else item
        for name, item in draft.equipment.items()
    }
    return replace(draft, equipment=equipment, calendar=draft.calendar and draft.calendar.dated_from(start))
