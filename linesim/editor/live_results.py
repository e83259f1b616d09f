"""The results of the scenario as it is now, and of what it was before."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial

from linesim.analysis.results.capacity import Capacity
from linesim.editor.document.working_copy import WorkingCopy
from linesim.editor.jobs.preview import JobProgress, Preview, preview
from linesim.editor.jobs.worker import JobEnded, JobWorker
from linesim.errors import Problem

MOVE = "move"
"""Starts the cause of a revision that only moves equipment."""

_REMEMBERED = 20


@dataclass
class _Answers:
    """For one text of the file."""

    fingerprint: str
    capacity: Capacity | None = None
    short: Preview | None = None
    full: Preview | None = None

    @property
    def best(self) -> Preview | None:
        return self.full or self.short


class LiveResults:
    def __init__(self, copy: WorkingCopy, worker: JobWorker, on_change: Callable[[], None]) -> None:
        self._copy, self._worker, self._on_change = copy, worker, on_change
        self._by_text: dict[str, _Answers] = {}
        self._now = _Answers("")
        self.shown: Preview | None = None
        """The latest, which may be out of date."""
        self.before: Preview | None = None
        self.problems: tuple[Problem, ...] = ()
        """Those that only planning or running finds."""
        self.progress: JobProgress | None = None
        """None while nothing runs."""

    @property
    def capacity(self) -> Capacity | None:
        return self._now.capacity

    @property
    def is_current(self) -> bool:
        return self.shown is not None and self.shown is self._now.best

    def update(self) -> None:
        """Call it after each change of the scenario."""
        self._worker.cancel()
        scenario, self.problems, self.progress = self._copy.reading.scenario, (), None
        if scenario is None:
            self._now = _Answers("")
            return
        known = (each for each in self._by_text.values() if each.fingerprint == scenario.fingerprint)
        self._now = next(known, None) or _Answers(scenario.fingerprint)
        self._by_text = dict([*self._by_text.items(), (self._copy.text, self._now)][-_REMEMBERED:])
        self._show()
        if not (self._now.full and self._now.full.is_complete):
            self.progress = JobProgress(0, 1)
            self._worker.start(partial(preview, scenario), self._receive)

    def _receive(self, message: object) -> None:
        match message:
            case Capacity():
                self._now.capacity = message
            case Preview(is_full=True):
                self._now.full = message
            case Preview():
                self._now.short, self.progress = message, JobProgress(0, 0)
            case JobProgress():
                self.progress = message
            case JobEnded():
                self.progress, self.problems = None, message.problems
        self._show()
        self._on_change()

    def _show(self) -> None:
        if now := self._now.best:
            self.shown, self.before = now, next(self._earlier(now), None)

    def _earlier(self, now: Preview) -> Iterator[Preview]:
        """Runs of one kind are compared. A move with no effect does not hide the change before it."""
        revisions, has_only_moved = self._copy.revisions, True
        if undone := self._copy.just_undone:
            revisions = [*revisions[:-1], undone, revisions[-1]._replace(cause=undone.cause)]
        for earlier, later in zip(revisions[-2::-1], revisions[::-1], strict=False):
            has_only_moved &= isinstance(later.cause, tuple) and later.cause[0] == MOVE
            answers = self._by_text.get(earlier.text)
            found = answers and (answers.best if now.is_full else answers.short or answers.full)
            if found and found is not now and not (has_only_moved and _agree(found, now)):
                yield found


def _agree(one: Preview, other: Preview) -> bool:
    return one.is_full != other.is_full or dict(one.result.kpis) == dict(other.result.kpis)
