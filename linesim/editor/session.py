"""All that the editor holds. Every browser tab shows the same session, so a reload loses nothing."""

from collections.abc import Callable
from pathlib import Path
from typing import Literal

from linesim.editor.decisions import Decisions
from linesim.editor.document.changes import set_value
from linesim.editor.document.folder import SCENARIO_ENDINGS, Folder
from linesim.editor.document.layout import FloorLayout
from linesim.editor.document.notices import notices
from linesim.editor.document.reading import text_with
from linesim.editor.document.values import Data
from linesim.editor.document.working_copy import WorkingCopy
from linesim.editor.jobs.preview import warm_up
from linesim.editor.jobs.worker import JobWorker
from linesim.editor.live_results import LiveResults
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
from linesim.scenario.examples import copy_example

Topic = Literal["opened", "text", "saved", "results", "studies"]
Listener = Callable[[Topic, object], None]
"""It also gets the part of the page that made the change, which need not be drawn again."""


class OpenScenario:
    def __init__(self, copy: WorkingCopy, workers: tuple[JobWorker, JobWorker], tell: Listener) -> None:
        self.copy, self._tell = copy, tell
        self.layout = FloorLayout(copy.data)
        self._note()
        self.results = LiveResults(copy, workers[0], lambda: tell("results", None))
        self.decisions = Decisions(copy, workers[1], lambda: tell("studies", None))

    @property
    def data(self) -> Data:
        return self.copy.data

    @property
    def problems(self) -> tuple[Problem, ...]:
        return self.copy.reading.problems or self.results.problems

    def change(self, data: Data, cause: object = None, source: object = None) -> None:
        """Raises InputError, and then changes nothing."""
        self.copy.change(data, cause)
        self.changed(source)

    def changed(self, source: object = None) -> None:
        """Call it after the working copy was changed directly."""
        self.results.update()
        self._note()
        self._tell("text", source)

    def _note(self) -> None:
        """While a line has errors, much of it is expected to be unused."""
        self.notices = tuple(notices(self.data)) if self.copy.reading.scenario else ()

    def save(self) -> None:
        self.look_at_disk()
        self.copy.save()
        self._tell("saved", None)

    def look_at_disk(self) -> None:
        if self.copy.look_at_disk():
            self.changed()

    def keep_variant(self, name: str) -> Path:
        """Write the scenario as it is now to a file of its own, and go on with this one."""
        if self.problems:
            raise InputError(
                Problem("The line has errors.", "Correct them first, so that the variant can run.")
            )
        folder, name = self.copy.folder, " ".join(name.split())
        path = folder.file(name if name.lower().endswith(SCENARIO_ENDINGS) else f"{name}.yaml")
        if path == self.copy.path or folder.new_file(path.name) != path:
            raise InputError(Problem("this file exists already.", "Choose another name.", path.name))
        named = set_value(self.data, ("name",), path.stem)
        write_atomically(path, text_with(folder, self.copy.text, self.copy.reading, named))
        return path


class EditorSession:
    def __init__(self, file: Path | None) -> None:
        """Raises InputError if the file cannot be read as text."""
        self.folder = Folder(file.absolute().parent if file else Path.cwd())
        self.listeners: list[Listener] = []
        self._workers = JobWorker(), JobWorker()
        self.scenario: OpenScenario | None = None
        if file:
            self.folder.allow_files_named_by(path := self.folder.path / file.name)
            self.scenario = self._opened(path)

    def start(self) -> None:
        """Call it in the event loop."""
        self._workers[0].start(warm_up, lambda _: None)
        if self.scenario:
            self.scenario.results.update()

    def open(self, name: str) -> None:
        """Unsaved work on the scenario before stays in its draft."""
        opened = self._opened(self.folder.file(name))
        self._workers[1].cancel()
        self.scenario = opened
        opened.results.update()
        self._tell("opened", None)

    def open_example(self, example: Path) -> None:
        target = self.folder.new_file(example.name, example.read_bytes())
        copy_example(example, target)
        self.open(target.name)

    def look_at_disk(self) -> None:
        if self.scenario:
            self.scenario.look_at_disk()

    def close(self) -> None:
        for worker in self._workers:
            worker.close()

    def _opened(self, path: Path) -> OpenScenario:
        return OpenScenario(WorkingCopy(self.folder, path), self._workers, self._tell)

    def _tell(self, topic: Topic, source: object) -> None:
        for listener in self.listeners.copy():
            listener(topic, source)
