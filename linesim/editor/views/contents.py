"""The palette of equipment, and the list of all that is not on the floor."""

from functools import partial

from nicegui import ui

from linesim.editor.views.browser_tab import OTHER, SECTIONS, BrowserTab
from linesim.editor.views.widgets import ICONS, OTHER_ICON, box, icon_button, plain, text
from linesim.scenario.field_errors import KeyPath
from linesim.scenario.schema.equipment import TYPES

_SECTION_ICONS = {"calendar": "schedule", "orders": "list_alt", "costs": "payments", "run": "timer"}


def palette(tab: BrowserTab) -> None:
    with box("palette").props("role=toolbar aria-label=Palette"):
        for kind, model in TYPES.items():
            with box("tool", "button").props("draggable=true") as tool:
                ui.icon(ICONS.get(kind, OTHER_ICON))
                text(kind.capitalize())
            tool.props["aria-label"] = f"Add a {kind}"
            tool.props["title"] = plain((model.__doc__ or "").partition("\n")[0])
            tool.on("click", partial(tab.add_equipment, kind, None))
            tool.on(
                "dragstart",
                js_handler=f"(e) => e.dataTransfer.setData('application/x-linesim-equipment', '{kind}')",
            )


class ContentsList:
    def __init__(self, tab: BrowserTab) -> None:
        self._tab, self._body = tab, box("contents", "nav").props("aria-label=Contents")
        self._entries: dict[KeyPath, ui.element] = {}
        self._names: object = None
        self.draw()

    def draw(self) -> None:
        """Entries are made again only if they differ, so that the keyboard keeps its place."""
        tab = self._tab
        if self._names != (now := (tab.names_in("routes"), tab.names_in("joints"))):
            self._names, self._entries = now, {}
            with self._body.clear():
                self._lists()
        in_error = {
            tab.place_of(each) for each in tab.problems if each.key not in ("", "equipment", "routes")
        }
        for path, entry in self._entries.items():
            entry.classes(
                replace="entry" + " selected" * (path == tab.selection) + " wrong" * (path in in_error)
            )

    def _lists(self) -> None:
        tab = self._tab
        for section, title, add, icon in (
            ("routes", "Parts", tab.add_part, "timeline"),
            ("joints", "Joints", tab.add_joint, "adjust"),
        ):
            with box("heading"):
                text(title, "caption")
                icon_button(f"Add a {title[:-1].lower()}", add, "add")
            for name in tab.names_in(section):
                self._entry((section, name), name, icon)
        with box("heading"):
            text("Shop", "caption")
        for section, title in SECTIONS.items():
            self._entry((section,), title, _SECTION_ICONS[section])
        self._entry(OTHER, "Other settings", "tune")

    def _entry(self, path: KeyPath, title: str, icon: str) -> None:
        with box("entry", "button").on("click", lambda: self._choose(path)) as self._entries[path]:
            ui.icon(icon)
            text(title)

    def _choose(self, path: KeyPath) -> None:
        self._tab.finish_route()
        self._tab.select(*path)
