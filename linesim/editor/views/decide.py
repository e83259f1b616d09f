"""The Decide panel: variants, advice, a sweep and the strategies, each with its report and its command."""

from collections.abc import Callable, Iterator
from functools import partial
from urllib.parse import quote

from nicegui import ui

from linesim.analysis.results.result_keys import Advice
from linesim.editor.decisions import StudyRequest
from linesim.editor.document.values import entries
from linesim.editor.views.browser_tab import BrowserTab
from linesim.editor.views.widgets import (
    address,
    ask_for_name,
    box,
    button,
    choice,
    dialog,
    field,
    icon_button,
    key_in_words,
    plain,
    problem_text,
    text,
)
from linesim.scenario.field_errors import dotted, leaves
from linesim.scenario.model.settings import apply_settings
from linesim.studies.design.amounts import amount

_DOWNLOADS = {".html": "Report", ".xlsx": "Excel", ".csv": "CSV"}


class DecidePanel:
    def __init__(self, tab: BrowserTab) -> None:
        self._tab, self._decisions = tab, tab.scenario.decisions
        self._awaited: StudyRequest | None = None
        """Its report opens in this browser tab when it is ready."""
        self._drawn: object = None
        with box("fields"):
            self._cards = box("fields")
            self._comparison()
            self._question(
                "What would help?", "Simulates changes that fit the bottleneck, such as one more machine."
            )
            button("Find advice", partial(self._start, self._decisions.find_advice, opens=False), "lightbulb")
            self._sweep()
            self._question(
                "Does selection pay?",
                "Prices N_max, actual fit, selective assembly and fitting. Give Prices first.",
            )
            button("Compare the strategies", partial(self._start, self._decisions.price_strategies), "rule")
        self.draw()

    def _question(self, title: str, explanation: str) -> None:
        text(title, "subtitle ruled")
        text(explanation, "help")

    def _comparison(self) -> None:
        self._question(
            "Which layout is better?",
            "Keep the line as a variant, change it, and compare the two. For a payback, "
            "give the equipment its Investment, and a Margin under Prices.",
        )
        self._variants = choice("Compare with", [], [], multiple=True)
        explanation = "The line as it is now goes into a file of its own. You go on editing this one."
        with box("buttons"):
            button(
                "Keep a variant",
                partial(ask_for_name, "Keep a variant", explanation, "", self._keep),
                "bookmark_add",
            )
            compare = partial(self._start, lambda: self._decisions.compare_with(self._variants.value))
            button("Compare", compare, "compare_arrows", "unelevated")

    def _keep(self, name: str) -> None:
        path = self._tab.scenario.keep_variant(name)
        self.draw()
        self._variants.value = [*self._variants.value, path.name]

    def _sweep(self) -> None:
        def run() -> None:
            step = f" step {values[2].value}" * bool(values[2].value)
            self._decisions.sweep(self._swept.value or "", f"{values[0].value}..{values[1].value}{step}")

        def suggest(path: str | None) -> None:
            values[0].value, values[1].value, values[2].value = _range_around(
                dict(self._amounts()).get(path or "")
            )

        self._question("What if a figure were different?", "Runs the line over a range of one field.")
        self._swept = choice("Field to sweep", {}, with_input=True).on_value_change(
            lambda event: suggest(event.value)
        )
        with box("three"):
            values = [field(label) for label in ("From", "To", "Step")]
        sweep = button("Sweep", partial(self._start, run), "show_chart")
        sweep.bind_enabled_from(self._swept, "value", bool)

    def _amounts(self) -> Iterator[tuple[str, object]]:
        data = self._tab.data
        for name, entry in entries(data, "equipment").items():
            if isinstance(entry, dict) and entry.get("type") != "storage" and "count" not in entry:
                yield f"equipment.{name}.count", 1
        for path, value in leaves(data):
            if path[0] not in ("format", "run", "strategies") and "position" not in path and amount(value):
                yield dotted(path), value

    def _start(self, start: Callable[[], None], *, opens: bool = True) -> None:
        with self._tab.errors_shown():
            start()
            self._awaited = self._decisions.requests[0] if opens else None
            ui.run_javascript("scrollPanelToTop()")

    def draw(self) -> None:
        copy, requests = self._tab.scenario.copy, self._decisions.requests
        others = [
            name
            for name in copy.folder.scenarios()
            if name != copy.path.name and (copy.folder.path / name).exists()
        ]
        fields = {path: key_in_words(path) for path in sorted(dict(self._amounts()))}
        for control, options in ((self._variants, others), (self._swept, fields)):
            if control.options != options:
                control.set_options(options)
        fingerprint = copy.reading.scenario and copy.reading.scenario.fingerprint
        state = (
            [(id(each), each.is_running, each.fingerprint == fingerprint) for each in requests],
            copy.is_saved,
        )
        if state != self._drawn:
            self._drawn = state
            with self._cards.clear():
                for request in requests:
                    self._card(request, is_current=request.fingerprint == fingerprint)
        self.show_progress()

    def show_progress(self) -> None:
        for request in (each for each in self._decisions.requests if each.is_running):
            done, total = request.progress
            self._bar.value, self._bar.props["indeterminate"] = done / max(total, 1), not done
            self._count.text = f"{done} of {total} runs" if total else "Starting…"
        if self._awaited and self._awaited.answer:
            with self._cards:
                self._show_report(self._awaited)
            self._awaited = None

    def _card(self, request: StudyRequest, *, is_current: bool) -> None:
        with box("study" + " stale" * (not is_current)):
            with box("heading"):
                text(request.title, "subtitle")
                if not request.is_running:
                    icon_button("Remove this result", partial(self._decisions.forget, request), "close")
            if request.is_running:
                self._bar = ui.linear_progress(0, show_value=False, size="6px").props(
                    "rounded instant-feedback"
                )
                with box("heading"):
                    self._count = text("", "help")
                    button("Cancel", self._decisions.cancel, look="flat dense")
            for problem in request.problems:
                text(problem_text(problem), "error")
            if request.answer:
                text("Out of date: the line has changed since." * (not is_current), "out-of-date")
                text(plain(request.answer.text), "finding")
                for advice in request.answer.advice:
                    self._advice(advice)
                with box("buttons"):
                    button("Show the report", partial(self._show_report, request), "article", "flat dense")
                self._command(request)

    def _advice(self, advice: Advice) -> None:
        def apply() -> None:
            with self._tab.errors_shown():
                if document := self._tab.scenario.copy.reading.document:
                    self._tab.scenario.change(apply_settings(document, advice.settings).data)

        with box("advice"):
            text(plain(advice.text))
            button("Apply", apply, look="outline dense")

    def _command(self, request: StudyRequest) -> None:
        with box("command"):
            text(request.command)
            icon_button("Copy the command", partial(ui.clipboard.write, request.command), "content_copy")
        if not self._tab.scenario.copy.is_saved:
            text("Save first, because this command reads the saved file.", "help")

    def _show_report(self, request: StudyRequest) -> None:
        # A CSV file in a folder of its own is a sheet of the workbook too.
        paths = request.answer.files if request.answer else []
        files = {
            path.suffix: address(f"/reports/{quote(path.name)}")
            for path in paths
            if path.stem == request.stem
        }
        with dialog(request.title, "widest report")[1]:
            frame = ui.element("iframe").props("sandbox='allow-scripts allow-downloads' title=Report")
            frame.props["src"] = files[".html"]
            with box("heading"):
                self._command(request)
                for suffix in filter(files.__contains__, _DOWNLOADS):
                    link = button(_DOWNLOADS[suffix], None, "download")
                    link.props["href"], link.props["download"] = files[suffix], f"{request.stem}{suffix}"


def _range_around(value: object) -> tuple[str, str, str]:
    """A first suggestion: the next few counts, or from half the value to one and a half times it."""
    found = amount(value)
    if found is None:
        return "", "", ""
    if isinstance(value, int):
        return str(max(value - 2, 1)), str(value + 2), "1"
    low, high, step = (f"{share * found.number:.4g} {found.unit}".strip() for share in (0.5, 1.5, 0.25))
    return low, high, step
