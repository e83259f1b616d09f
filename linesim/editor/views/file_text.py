"""The File panel: the scenario's text, which can be edited too."""

from nicegui import ui

from linesim.editor.session import OpenScenario
from linesim.scenario.field_errors import KeyPath


class FileText:
    def __init__(self, scenario: OpenScenario) -> None:
        self._scenario, self._copy = scenario, scenario.copy
        self._editor = ui.codemirror(
            self._copy.text, language="YAML", theme="githubLight", line_wrapping=True
        )
        self._editor.classes("file-text").on_value_change(lambda event: self._typed(event.value))
        self.draw()

    def draw(self) -> None:
        self._editor.value = self._copy.text
        lines = {
            each.line for each in self._scenario.problems if each.file == str(self._copy.path) and each.line
        }
        last = self._copy.text.count("\n") + 1
        self._editor.decorations = [
            {"kind": "line", "line": min(line, last), "class": "wrong"} for line in sorted(lines)
        ]

    def reveal_key(self, path: KeyPath) -> None:
        document = self._copy.reading.document
        if (place := document and document.places.get(path)) and place.file == str(self._copy.path):
            self.reveal(place.line)

    def reveal(self, line: int | None) -> None:
        if line and line <= self._copy.text.count("\n") + 1:
            self._editor.reveal_line(line)

    def _typed(self, text: str) -> None:
        if text != self._copy.text:
            self._copy.set_text(text, cause=("text",))
            self._scenario.changed()
