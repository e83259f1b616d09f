"""What one browser tab has selected, and the actions that the floor, the lists and the forms share."""

import json
from collections.abc import Callable
from contextlib import AbstractContextManager

from nicegui import ui

from linesim.editor.document import changes
from linesim.editor.document.references import Reference, choices, renamed, type_of
from linesim.editor.document.values import Data, entries, items, unused_name
from linesim.editor.live_results import MOVE
from linesim.editor.session import OpenScenario
from linesim.editor.views.widgets import ask_for_name, errors_shown
from linesim.errors import Problem
from linesim.report.run.floor_plan import Spot
from linesim.scenario.field_errors import KeyPath, dotted

NAMED = {"equipment": "equipment", "routes": "part", "joints": "joint"}
"""The sections whose entries are selected one by one, and what one entry is called."""
SECTIONS = {"calendar": "Shifts", "orders": "Orders", "costs": "Prices", "run": "Run length"}
OTHER = ("other",)
"""The selection that shows all remaining sections."""


class BrowserTab:
    def __init__(self, scenario: OpenScenario) -> None:
        self.scenario, self._client = scenario, ui.context.client
        self.selection: KeyPath = ()
        self.drawing: str | None = None
        """The part whose route is being drawn."""
        self.via: str | None = None
        """The transporter for its next stop."""
        self.on_select: Callable[[], None] = lambda: None
        self.on_go_to: Callable[[], None] = lambda: None

    @property
    def data(self) -> Data:
        return self.scenario.data

    @property
    def problems(self) -> tuple[Problem, ...]:
        """A route that is half drawn is no error yet."""
        unfinished = ("routes", self.drawing)
        return tuple(
            each for each in self.scenario.problems if not self.drawing or self.place_of(each) != unfinished
        )

    def names_in(self, section: str) -> list[str]:
        return choices(self.data, Reference(section))

    def errors_shown(self) -> AbstractContextManager[None]:
        return errors_shown(self._client)

    def change(self, data: Data, cause: object = None, source: object = None) -> None:
        with self.errors_shown():
            self.scenario.change(data, cause, source)

    def set(self, path: KeyPath, value: object) -> None:
        self.change(changes.set_value(self.data, path, value))

    def select(self, *path: str | int) -> None:
        self.selection = path
        self.on_select()

    def forget_what_is_gone(self) -> None:
        if len(self.selection) == 2 and self.selection[1] not in self.names_in(str(self.selection[0])):
            self.selection, self.drawing = (), None

    def place_of(self, problem: Problem) -> KeyPath:
        """The selection whose form shows the problem."""
        found = [
            (section, name)
            for section in NAMED
            for name in self.names_in(section)
            for typed in ((section, "parts", "release") if section == "routes" else (section,))
            if f"{problem.key}.".startswith(f"{dotted((typed, name))}.")
        ]
        top = problem.key.removeprefix("release.").partition(".")[0]
        return max(found, key=lambda path: len(path[1]), default=(top,) if top in SECTIONS else OTHER)

    def go_to(self, problem: Problem) -> None:
        self.on_go_to()
        self.select(*self.place_of(problem))
        self._client.run_javascript(f"focusField({json.dumps(problem.key)})")

    def add_equipment(self, kind: str, position: Spot | None = None) -> None:
        self._add(unused_name(kind, entries(self.data, "equipment")), {"type": kind}, position)

    def copy_equipment(self, name: str) -> None:
        position = self.scenario.layout.free_position(self.data, near=name)
        self._add(changes.name_of_copy(self.data, name), entries(self.data, "equipment", name), position)

    def _add(self, name: str, entry: Data, position: Spot | None) -> None:
        layout = self.scenario.layout
        data = changes.set_value(layout.pinned(self.data), ("equipment", name), entry)
        self.change(layout.placed(data, name, position or layout.free_position(self.data)))
        self.select("equipment", name)

    def move(self, name: str, position: Spot) -> None:
        layout = self.scenario.layout
        self.change(layout.placed(layout.pinned(self.data), name, position), cause=(MOVE, name))

    def rename(self, section: str, name: str) -> None:
        def use(typed: str) -> None:
            if typed.strip() != name:
                new = changes.checked_name(self.data, section, typed)
                self.scenario.change(renamed(self.data, section, name, new))
                self.select(section, new)

        ask_for_name(
            f"Rename the {NAMED[section]}", "The new name follows wherever the scenario uses it.", name, use
        )

    def delete(self, section: str, name: str) -> None:
        self.change(changes.without(self.data, section, name))

    def add_joint(self) -> None:
        self.set(("joints", name := unused_name("seat", entries(self.data, "joints"))), {})
        self.select("joints", name)

    def add_part(self) -> None:
        def use(typed: str) -> None:
            name = changes.checked_name(self.data, "routes", typed)
            self.scenario.change(changes.set_value(self.data, ("routes", name), []))
            self.draw_route(name)

        explanation = "Name a part, such as shaft or ring. Then click its stops on the floor."
        ask_for_name("Add a part", explanation, "", use)

    def draw_route(self, part: str) -> None:
        self.drawing, self.via = part, None
        self.select("routes", part)

    def click(self, name: str) -> None:
        """On a piece of equipment."""
        if self.drawing is None:
            self.select("equipment", name)
        elif type_of(self.data, name) in ("transporter", "crew"):
            self.via = None if self.via == name else name
            self.on_select()
        else:
            via, self.via = self.via, None
            self.change(changes.with_stop(self.data, self.drawing, name, via))

    def finish_route(self) -> None:
        if self.drawing is not None:
            before, self.drawing, self.via = entries(self.data, "joints"), None, None
            self.change(changes.with_joints_where_routes_meet(self.data))
            made = [name for name in entries(self.data, "joints") if name not in before]
            self.select(*(("joints", made[0]) if made else self.selection))

    def swap_steps(self, part: str, index: int) -> None:
        """With the step after it."""
        route = items(self.data, "routes", part)
        self.set(("routes", part), [*route[:index], route[index + 1], route[index], *route[index + 2 :]])

    def remove_step(self, part: str, index: int) -> None:
        """The part stays, even with no step."""
        route = items(self.data, "routes", part)
        self.set(("routes", part), [*route[:index], *route[index + 1 :]])
