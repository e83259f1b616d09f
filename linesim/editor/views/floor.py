"""The floor: equipment with its load, the links between it, and the replay. assets/floor.js draws it."""

from typing import Any

from nicegui import ui

from linesim.editor.document.layout import FloorLayout, can_be_placed, links, links_along
from linesim.editor.document.references import type_of
from linesim.editor.document.values import Data, items, names, value_at
from linesim.editor.views import ASSETS
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.widgets import ICONS, OTHER_ICON
from linesim.formatting import percent

_MOST_CELLS = 12


class FloorPicture(ui.element, component=ASSETS / "floor.js"):
    """By itself it only shows a scenario, as in the gallery."""

    def __init__(self, data: Data, layout: FloorLayout) -> None:
        super().__init__()
        self.props["plan"] = _plan(data, layout)


class EditableFloor(FloorPicture):
    def __init__(self, tab: BrowserTab) -> None:
        super().__init__(tab.data, tab.scenario.layout)
        self._tab = tab
        self.props["editable"] = True
        self.on("choose", lambda event: tab.click(event.args))
        self.on("nothing", lambda: None if tab.drawing else tab.select())
        self.on("finish", tab.finish_route)
        self.on("add", lambda event: tab.add_equipment(*event.args))
        self.on("move", lambda event: tab.move(*event.args))
        self.on("rename", lambda event: tab.rename("equipment", event.args))
        self.on("duplicate", lambda event: tab.copy_equipment(event.args))
        self.on("remove", lambda event: tab.delete("equipment", event.args))
        self.on("replay", self._play)
        self.draw()

    def draw(self) -> None:
        tab, results = self._tab, self._tab.scenario.results
        plan = _plan(tab.data, tab.scenario.layout)
        in_error = {tab.place_of(problem) for problem in tab.problems}
        noted = {notice.key for notice in tab.scenario.notices}
        part = tab.selection[1] if tab.selection[:1] == ("routes",) else None
        route = items(tab.data, "routes", part) if part else []
        for each in plan["equipment"]:
            name = each["name"]
            each |= self._load(name) | {
                "selected": tab.selection == ("equipment", name) or name == tab.via,
                "wrong": ("equipment", name) in in_error,
                **({"status": "not used"} if f"equipment.{name}" in noted else {}),
                "stops": [number for number, step in enumerate(route, 1) if name in names(step, "at")],
            }
        plan |= {
            "route": links_along(tab.data, route),
            "drawing": tab.drawing and _drawing_hint(tab.drawing, tab.via, len(route)),
            "stale": not results.is_current,
            "playable": bool(results.is_current and results.shown and results.shown.scene),
        }
        if plan != self.props["plan"]:
            self.props["plan"] = plan

    def _load(self, name: str) -> dict[str, Any]:
        if (shown := self._tab.scenario.results.shown) is None or name not in shown.result.equipment:
            return {}
        is_limit = any(each.is_bottleneck and each.name == name for each in shown.result.constraints)
        if shown.load(name) is None:
            return {"bottleneck": is_limit}
        # A blocked machine has a high load factor, so the floor gives the share that is work.
        state, share = next(iter(shown.shares(name).items()))
        status = f"{percent(share)} {'full' if state == 'stocked' else state}"
        return {"bottleneck": is_limit, "load": share, "status": status}

    def _play(self) -> None:
        if shown := self._tab.scenario.results.shown:
            self.run_method("play", shown.scene)


def _drawing_hint(part: str, via: str | None, stops: int) -> str:
    if via:
        return f"Now click where “{via}” takes “{part}”."
    if not stops:
        return f"Click the storage from which “{part}” comes."
    return f"Click the next stop of “{part}”. If a transporter takes it there, click that first."


def _plan(data: Data, layout: FloorLayout) -> dict[str, Any]:
    equipment = []
    for name, position in layout.positions(data).items():
        kind, count = type_of(data, name), value_at(data, ("equipment", name, "count"))
        count = count if isinstance(count, int) and count > 0 else 1
        status = f"{count} × {kind}" if count > 1 else kind
        looks = {"icon": ICONS.get(kind, OTHER_ICON), "cells": min(count, _MOST_CELLS), "status": status}
        equipment.append(
            {
                "name": name,
                "type": kind,
                "position": position,
                "count": count,
                "movable": can_be_placed(data, name),
                **looks,
            }
        )
    return {
        "equipment": equipment,
        "links": links(data),
        "scale": layout.scale,
        "step": layout.step,
        "route": [],
    }
