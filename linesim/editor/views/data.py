"""The Data panel: drop a table or a drawing, see how it is understood, and only then use it."""

import asyncio
from collections.abc import Callable

from nicegui import events, ui

from linesim.editor.document import uploads
from linesim.editor.document.reading import read_text, text_with
from linesim.editor.document.values import Data
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.sketches import outline_sketch
from linesim.editor.views.widgets import (
    box,
    button,
    choice,
    dialog,
    error_text,
    field,
    grid,
    picture,
    plain,
    problem_text,
    text,
)
from linesim.errors import InputError
from linesim.files import write_together
from linesim.scenario import limits
from linesim.scenario.field_errors import dotted
from linesim.scenario.tables.description import COLUMN_HEADINGS, column_rows, table_summary
from linesim.scenario.tables.workbooks import is_workbook


def drop_zone(label: str, limit: int, use: Callable[[dict[str, bytes]], object]) -> None:
    async def receive(event: events.MultiUploadEventArguments) -> None:
        files = {each.name: await each.read() for each in event.files}
        zone.reset()
        if asyncio.iscoroutine(outcome := use(files)):
            await outcome

    def refuse() -> None:
        ui.notify(
            f"That file is empty or too large. The limit is {limit / 1e6:g} MB.",
            type="negative",
            position="top",
        )

    zone = ui.upload(
        label=label,
        multiple=True,
        auto_upload=True,
        max_total_size=limit,
        on_multi_upload=receive,
        on_rejected=refuse,
    )
    zone.props("flat color=transparent text-color=primary").classes("drop-zone")
    zone.on(
        "click",
        js_handler=f"(e) => e.target.closest('.q-btn, input') || runMethod({zone.id}, 'pickFiles', [])",
    )


class DataPanel:
    def __init__(self, tab: BrowserTab) -> None:
        self._tab = tab
        with box("fields"):
            text("Bring data", "title")
            text(
                "Measured sizes from a gauge (CSV, Excel or Q-DAS), an order list, observed times, "
                "or a part's outline "
                "as DXF. You see how the file is understood before it is used.",
                "help",
            )
            drop_zone("Drop a file here, or click to choose one", limits.TABLE_BYTES, self._receive)
            self._used = box("fields")
        self.draw()

    def draw(self) -> None:
        files = self._tab.scenario.copy.reading.files
        lines = [f"{source}: {rows} rows" for source, rows in files.rows_used.items()]
        lines += [name for name in files.used if uploads.is_drawing(name)]
        with self._used.clear():
            text("Files in use" * bool(lines), "subtitle")
            for line in lines:
                text(line, "help")

    async def _receive(self, files: dict[str, bytes]) -> None:
        with self._tab.errors_shown():
            await _UploadDialog(
                self._tab, uploads.named_for(self._tab.scenario.copy.folder, files)
            ).understand()


class _UploadDialog:
    def __init__(self, tab: BrowserTab, files: dict[str, bytes]) -> None:
        self._tab, self._files, self._name = tab, files, min(files)
        self._is_drawing = uploads.is_drawing(self._name)
        self._uses = list(
            (uploads.uses_of_a_drawing if self._is_drawing else uploads.uses_of_a_table)(tab.data)
        )
        self._window, body = dialog(f"How {self._name} is understood", "wide")
        with body:
            self._understood = box("fields understood")
            self._use = choice("Use it as", {index: each.title for index, each in enumerate(self._uses)})
            with box("three"):
                self._keys: dict[str, ui.input | ui.select] = (
                    {} if self._is_drawing else {"column": choice("Column", [], clearable=True)}
                )
                for key in ("layer", "unit") if self._is_drawing else ("sheet", "unit", "start"):
                    self._keys[key] = field(key.capitalize(), placeholder="as in the file").props(
                        "debounce=400"
                    )
            self._effect = box("fields")
            with box("actions"):
                button("Cancel", self._window.close, look="flat")
                self._confirm = button("Use this file", self._accept, look="unelevated")
        for control in (self._use, *self._keys.values()):
            control.on_value_change(self.understand)

    @property
    def _given(self) -> dict[str, str]:
        return {
            key: control.value.strip()
            for key, control in self._keys.items()
            if control.visible and (control.value or "").strip()
        }

    def _changed_data(self) -> Data:
        return uploads.with_use(self._tab.data, self._uses[self._use.value], self._name, self._given)

    async def understand(self) -> None:
        """Reading runs in a thread, since a large table takes seconds."""
        self._confirm.disable()
        self._show_fields_that_apply()
        self._effect.clear()
        try:
            await (self._show_drawing() if self._is_drawing else self._show_table())
            if self._use.value is not None:
                await self._show_effect()
        except InputError as error:
            with self._effect.clear():
                text(error_text(error), "error")

    def _show_fields_that_apply(self) -> None:
        use = None if self._use.value is None else self._uses[self._use.value]
        is_orders = use is not None and use.path == ("orders",)
        shown = {"sheet": is_workbook(self._files[self._name]), "start": is_orders, "layer": True}
        for key, control in self._keys.items():
            control.set_visibility(shown.get(key, self._is_drawing or (use is not None and not is_orders)))
        if start := self._keys.get("start"):
            start.props["label"], start.props["placeholder"] = (
                "Start of the run, a Monday",
                "such as 2027-03-01",
            )

    async def _show_drawing(self) -> None:
        svg, size = outline_sketch(await asyncio.to_thread(uploads.outline_in, self._files, self._given))
        with self._understood.clear():
            picture(svg, "The outline")
            text(size)

    async def _show_table(self) -> None:
        table = await asyncio.to_thread(uploads.table_in, self._files, self._given)
        rows = await asyncio.to_thread(column_rows, table)
        column, headers = self._keys["column"], [each.name for each in table.columns]
        if isinstance(column, ui.select) and column.options != headers:
            column.set_options(headers)
        with self._understood.clear():
            text(table_summary(table))
            grid(COLUMN_HEADINGS, rows)
            for warning in table.warnings:
                text(warning, "warning")

    async def _show_effect(self) -> None:
        """The scenario is validated with the file, before anything is written."""
        copy, path = self._tab.scenario.copy, dotted(self._uses[self._use.value].path)
        changed = text_with(copy.folder, copy.text, copy.reading, self._changed_data())
        trial = await asyncio.to_thread(read_text, copy.folder, copy.path, changed, self._files)
        # A key that is still missing, such as a plate's thickness, is filled in on the form.
        own = [
            each
            for each in trial.problems
            if f"{each.key}.".startswith((f"{path}.", "run.start.")) and "is missing" not in each.cause
        ]
        known = copy.reading.scenario.warnings if copy.reading.scenario else ()
        with self._effect.clear():
            for problem in own[:5]:
                text(problem_text(problem, with_file=problem.file.endswith(self._name)), "error")
            for source, rows in trial.files.rows_used.items():
                text(f"{source}: {rows} rows are used." * (not own and self._name in source))
            for warning in trial.scenario.warnings if trial.scenario else ():
                text(plain(warning) * (warning not in known), "warning")
        self._confirm.set_enabled(not own)

    def _accept(self) -> None:
        with self._tab.errors_shown():
            folder, path = self._tab.scenario.copy.folder, self._uses[self._use.value].path
            write_together({folder.file(name): content for name, content in self._files.items()})
            self._tab.scenario.change(self._changed_data())
            self._tab.select(*(("routes", path[1]) if path[0] == "parts" else path[:2]))
            self._window.close()
