"""The editor's page: the top bar, the floor with its results, and the panels beside it."""

from difflib import unified_diff
from functools import partial

from nicegui import ui

from linesim.editor.session import EditorSession, OpenScenario, Topic
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.contents import ContentsList, palette
from linesim.editor.views.data import DataPanel
from linesim.editor.views.decide import DecidePanel
from linesim.editor.views.file_text import FileText
from linesim.editor.views.floor import EditableFloor
from linesim.editor.views.inspector import Inspector
from linesim.editor.views.results import ResultsStrip
from linesim.editor.views.widgets import add_styles_and_scripts, box, button, dialog, icon_button, logo, text

_PANELS = ("Edit", "Decide", "Data", "File")
_MOST_DIFFERENCES = 60


def editor_page(session: EditorSession) -> None:
    assert session.scenario
    add_styles_and_scripts()
    page = _EditorPage(session.scenario)
    session.listeners.append(page.update)
    ui.context.client.on_delete(lambda: session.listeners.remove(page.update))


class _EditorPage:
    def __init__(self, scenario: OpenScenario) -> None:
        self._scenario, self._copy, self._client = scenario, scenario.copy, ui.context.client
        self._tab = tab = BrowserTab(scenario)
        self._conflict: ui.dialog | None = None
        with box("editor"):
            self._top_bar()
            self._contents = ContentsList(tab)
            with box("centre", "main"):
                palette(tab)
                self._floor = EditableFloor(tab)
            self._side()
            self._results = ResultsStrip(tab, self._show_text)
        tab.on_select, tab.on_go_to = self._selected, self._inspector.form.unfold
        for event, action in (
            ("save", self._save),
            ("undo", self._undo),
            ("redo", self._redo),
            ("finish", tab.finish_route),
        ):
            ui.on(event, action)
        self._show_state()

    def _top_bar(self) -> None:
        with box("top-bar", "header"):
            logo()
            text(self._copy.path.name, "file-name").props["title"] = str(self._copy.path)
            self._state = text("", "state").props("role=status")
            self._undo_button = icon_button("Undo", self._undo, "undo")
            self._redo_button = icon_button("Redo", self._redo, "redo")
            button("Open", partial(ui.navigate.to, "/start"), "folder_open", "flat")
            button("Save", self._save, "save", "unelevated")

    def _side(self) -> None:
        with box("side", "aside"):
            with ui.tabs().props("dense no-caps align=justify active-color=primary") as self._panels:
                for name in _PANELS:
                    ui.tab(name)
            with ui.tab_panels(self._panels, value=_PANELS[0], animated=False):
                with ui.tab_panel("Edit"):
                    self._inspector = Inspector(self._tab)
                with ui.tab_panel("Decide"):
                    self._decide = DecidePanel(self._tab)
                with ui.tab_panel("Data"):
                    self._data = DataPanel(self._tab)
                with ui.tab_panel("File").classes("file-panel"):
                    self._file = FileText(self._scenario)
        self._panels.on_value_change(self._decide.draw)

    def update(self, topic: Topic, source: object) -> None:
        with self._client.content:
            if topic == "opened":
                ui.navigate.reload()
                return
            if topic == "text":
                self._text_changed(source)
            if topic in ("text", "results"):
                self._floor.draw()
                self._results.draw()
                self._contents.draw()
                self._inspector.form.show_errors()
            if topic != "results":
                self._decide.draw()
            if topic in ("text", "saved"):
                self._show_state()

    def _text_changed(self, source: object) -> None:
        self._tab.forget_what_is_gone()
        # The field that is being typed in must keep the keyboard.
        if source is not self._inspector.form or not self._inspector.form.is_up_to_date:
            self._inspector.draw()
        self._file.draw()
        self._data.draw()

    def _selected(self) -> None:
        self._tab.forget_what_is_gone()
        if self._panels.value != "File" and self._tab.selection:
            self._panels.value = "Edit"
        self._inspector.draw()
        self._floor.draw()
        self._contents.draw()
        self._results.draw()
        self._file.reveal_key(self._tab.selection)

    def _show_text(self, line: int | None) -> None:
        self._panels.value = "File"
        self._file.reveal(line)

    def _show_state(self) -> None:
        copy = self._copy
        self._state.text = copy.draft_error or ("Saved" if copy.is_saved else "Not saved")
        self._state.classes(replace="state" + " unsaved" * (not copy.is_saved))
        self._undo_button.set_enabled(len(copy.revisions) > 1)
        self._redo_button.set_enabled(copy.can_redo)
        if self._conflict:
            self._conflict.close()
        self._conflict = self._ask_which_version() if copy.has_conflict else None

    def _ask_which_version(self) -> ui.dialog:
        def keep(own: bool) -> None:
            self._copy.resolve_conflict(keep_own=own)
            self._scenario.changed()

        window, body = dialog(f"Another program has changed {self._copy.path.name}", "wide")
        lines = list(
            unified_diff(self._copy.saved_text.splitlines(), self._copy.text.splitlines(), n=0, lineterm="")
        )[2:]
        with body:
            text(
                "You also have changes here that are not saved. "
                "Which version do you want? Undo brings the other back."
            )
            with box("differences"):
                for line in [each for each in lines if each[0] in "+-"][:_MOST_DIFFERENCES]:
                    text("Here" if line[0] == "+" else "In the file", "label")
                    text(line[1:], "added" if line[0] == "+" else "removed")
            with box("actions"):
                button("Use the file's version", partial(keep, False))
                button("Keep my version", partial(keep, True))
        return window

    def _save(self) -> None:
        with self._tab.errors_shown():
            self._show_state()
            self._scenario.save()

    def _undo(self) -> None:
        self._copy.undo()
        self._scenario.changed()

    def _redo(self) -> None:
        self._copy.redo()
        self._scenario.changed()
