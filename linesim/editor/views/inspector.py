"""The Edit panel: the form of whatever is selected."""

import datetime as dt
from functools import partial

from nicegui import ui

from linesim.analysis.results.orders import moment
from linesim.editor.document.changes import steps_at
from linesim.editor.document.forms import forms_of, schema_at, top_schema
from linesim.editor.document.references import type_of
from linesim.editor.document.values import entries, items, names
from linesim.editor.views.browser_tab import NAMED, OTHER, SECTIONS, BrowserTab
from linesim.editor.views.form import ScenarioForm
from linesim.editor.views.widgets import box, button, grid, icon_button, text
from linesim.scenario.schema.calendar import DAY

_STEP = schema_at("routes", of_entry=True)["items"]
_SHOWN_ELSEWHERE = {*NAMED, *SECTIONS, "parts", "release", "format"}
_FIRST_STEPS = (
    ("equipment", "Place the equipment", "Drag it from the palette. A line starts and ends with a storage."),
    ("routes", "Draw each part's route", "Click + beside Parts, and then click the part's stops in order."),
    (
        "valid",
        "Fill in the figures",
        "Click a piece of equipment, a part or a joint. Type units too, as in 10 kW.",
    ),
    (
        "",
        "Decide",
        "The results follow each change. Under Decide, keep a variant and compare it with the next.",
    ),
)


class Inspector:
    def __init__(self, tab: BrowserTab) -> None:
        self._tab, self._body = tab, box("fields inspector")
        self.form = ScenarioForm(tab, self.draw)
        self.draw()

    def draw(self) -> None:
        self.form.start()
        with self._body.clear():
            match self._tab.selection:
                case ("equipment", str(name)):
                    self._equipment(name)
                case ("routes", str(name)):
                    self._part(name)
                case ("joints", str(name)):
                    self._joint(name)
                case ("orders",):
                    self._orders()
                case (str(section),) if section in SECTIONS:
                    text(SECTIONS[section], "title")
                    self.form.value((section,), schema_at(section), folded=False)
                case selection if selection == OTHER:
                    self._other()
                case _:
                    self._first_steps()
        self.form.show_errors()

    def _heading(self, section: str, name: str) -> None:
        tab = self._tab
        with box("heading"):
            text(name, "title")
            icon_button("Rename", partial(tab.rename, section, name), "edit")
            if section == "equipment":
                icon_button("Copy", partial(tab.copy_equipment, name), "content_copy")
            icon_button("Delete", partial(tab.delete, section, name), "delete")

    def _equipment(self, name: str) -> None:
        data, step = self._tab.data, forms_of(_STEP)[0]
        self._heading("equipment", name)
        # Planners look for a processing time at the machine, although it belongs to a route.
        works = type_of(data, name) in ("machine", "stand")
        has_crews = any(type_of(data, each) == "crew" for each in entries(data, "equipment"))
        steps = steps_at(data, name)
        for part, index in steps:
            given = entries(data, "routes", part, index)
            of_the_step = f" for {part}, step {index + 1}" if len(steps) > 1 else ""
            shown = {"time": works, "operator": works and has_crews, "grip": "join" in given}
            for key in (key for key in shown if shown[key] or key in given):
                label = {"grip": "Grip time"}.get(key, key.capitalize()) + of_the_step
                self.form.value(("routes", part, index, key), step.keys[key], label)
        self.form.value(("equipment", name), schema_at("equipment", of_entry=True), folded=False)

    def _joint(self, name: str) -> None:
        self._heading("joints", name)
        self.form.value(("joints", name), schema_at("joints", of_entry=True), folded=False)
        for side in ("outer", "inner"):
            for part in names(self._tab.data, "joints", name, side):
                self._shape(part, f"The {side} part: {part}")

    def _shape(self, part: str, label: str) -> None:
        schema = schema_at("parts", of_entry=True)
        # A part with no shape comes first, since that is what a part is until it is given one.
        self.form.value(("parts", part), {"anyOf": [schema["anyOf"][-1], *schema["anyOf"][:-1]]}, label)

    def _part(self, part: str) -> None:
        tab, route = self._tab, items(self._tab.data, "routes", part)
        self._heading("routes", part)
        text("Route", "subtitle")
        self.form.error_slot(("routes", part))
        in_error = [f"{problem.key}." for problem in (*tab.problems, *tab.scenario.notices)]
        for index, step in enumerate(route):
            is_wrong = any(key.startswith(f"routes.{part}.{index}.") for key in in_error)
            label = f"{index + 1}. {_step_in_words(step)}"
            self.form.fold(("routes", part, index), label, partial(self._step, part, index), is_open=is_wrong)
        if tab.drawing != part:
            button("Add stops on the floor", partial(tab.draw_route, part), "timeline")
        self._shape(part, "Shape, material and price")
        self.form.value(("release", part), schema_at("release", of_entry=True), "Arrivals and lots")

    def _step(self, part: str, index: int) -> None:
        tab, last = self._tab, len(items(self._tab.data, "routes", part)) - 1
        with box("actions"):
            icon_button(
                "Move this step up", partial(tab.swap_steps, part, index - 1), "arrow_upward"
            ).set_enabled(index > 0)
            icon_button(
                "Move this step down", partial(tab.swap_steps, part, index), "arrow_downward"
            ).set_enabled(index < last)
            icon_button("Remove this step", partial(tab.remove_step, part, index), "delete")
        self.form.value(("routes", part, index), _STEP, folded=False)

    def _orders(self) -> None:
        text(SECTIONS["orders"], "title")
        path = ("release", "orders") if "orders" in entries(self._tab.data, "release") else ("orders",)
        self.form.value(path, schema_at("orders"), "File", folded=False)
        text("To bring an order list from Excel or CSV, drop it under Data.")
        if (scenario := self._tab.scenario.copy.reading.scenario) and scenario.orders:
            rows = [
                [
                    each.name,
                    each.product,
                    str(each.quantity),
                    "" if each.due is None else _due(each.due, scenario.run.start),
                ]
                for each in scenario.orders
            ]
            grid(("Order", "Product", "Quantity", "Due"), rows)

    def _other(self) -> None:
        text("Other settings", "title")
        known = top_schema()["properties"]
        for section in dict.fromkeys([*known, *self._tab.data]):
            # The base file is chosen in the text, since the forms show the two files merged.
            if section not in _SHOWN_ELSEWHERE and section != "extends":
                self.form.value((section,), known.get(section, {"type": "string"}))

    def _first_steps(self) -> None:
        data = self._tab.data
        done = {section: bool(entries(data, section)) for section in NAMED}
        done["valid"] = self._tab.scenario.copy.reading.scenario is not None
        text("From a floor to a decision", "title")
        for number, (key, title, explanation) in enumerate(_FIRST_STEPS, 1):
            with box("first-step" + " done" * done.get(key, False)):
                ui.icon("check") if done.get(key) else text(str(number), "number")
                with box(""):
                    text(title, "subtitle")
                    text(explanation, "help")
        text("With the keyboard", "subtitle")
        text(
            "Tab goes to the palette and to each piece of equipment. Enter adds it or goes to its form, "
            "and Esc comes back. "
            "The arrow keys move it, F2 renames it, Ctrl+D copies it, and Delete removes it. "
            "Ctrl+Z undoes, and Ctrl+S saves.",
            "help",
        )


def _step_in_words(step: object) -> str:
    more = [
        f"{key} {', '.join(names(step, key))}"
        for key in ("via", "join", "split", "measure")
        if names(step, key)
    ]
    return " · ".join([" or ".join(names(step, "at")) or "?", *more])


def _due(seconds: float, monday: dt.date | None) -> str:
    """A date with no time means the end of that day, and is shown as it was typed."""
    return moment(seconds, monday) if seconds % DAY else moment(seconds - DAY, monday).removesuffix(" 00:00")
