"""The studies that the user has asked for, each with the command that repeats it."""

import os
import shlex
import subprocess
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from linesim.editor.document.working_copy import WorkingCopy
from linesim.editor.jobs import studies
from linesim.editor.jobs.preview import JobProgress
from linesim.editor.jobs.studies import StudyAnswer
from linesim.editor.jobs.worker import JobEnded, JobWorker
from linesim.errors import InputError, Problem
from linesim.report.base.files import comparison_stem, refuse_to_overwrite_inputs
from linesim.report.sweep.page import refuse_to_replace
from linesim.scenario import Scenario

REPORTS = "reports"


@dataclass
class StudyRequest:
    title: str
    stem: str
    command: str
    fingerprint: str
    """Of the scenario when the study began."""
    progress: JobProgress = field(default_factory=lambda: JobProgress(0, 0))
    answer: StudyAnswer | None = None
    problems: tuple[Problem, ...] = ()

    @property
    def is_running(self) -> bool:
        return not (self.answer or self.problems)


class Decisions:
    """One study runs at a time. Each method raises InputError if its study cannot start."""

    def __init__(self, copy: WorkingCopy, worker: JobWorker, on_change: Callable[[], None]) -> None:
        self._copy, self._worker, self._on_change = copy, worker, on_change
        self.requests: list[StudyRequest] = []
        """The newest first."""

    def find_advice(self) -> None:
        self._start("Advice", self._copy.path.stem, partial(studies.run, _valid(self._copy)), "run")

    def compare_with(self, names: Sequence[str]) -> None:
        if not names:
            raise InputError(
                Problem("There is nothing to compare with.", "Keep a variant first, and choose it.")
            )
        folder = self._copy.folder
        copies = [*(WorkingCopy(folder, folder.file(name), with_draft=False) for name in names), self._copy]
        scenarios = {each.path.stem: _valid(each) for each in copies}
        stem = comparison_stem([each.path for each in copies])
        self._start("Comparison", stem, partial(studies.compare, scenarios), "compare", others=copies[:-1])

    def sweep(self, path: str, values: str) -> None:
        job, stem = (
            partial(studies.sweep, _valid(self._copy), f"{path}={values}"),
            f"{self._copy.path.stem}-sweep",
        )
        self._start(f"Sweep of {path}", stem, job, "sweep", flags=["--vary", f"{path}={values}"])

    def price_strategies(self) -> None:
        job = partial(studies.strategies, _valid(self._copy))
        self._start("Does selection pay?", f"{self._copy.path.stem}-strategies", job, "strategies")

    def cancel(self) -> None:
        self._worker.cancel()
        self.requests = [each for each in self.requests if not each.is_running]
        self._on_change()

    def forget(self, request: StudyRequest) -> None:
        """Its files stay."""
        self.requests = [each for each in self.requests if each is not request]
        self._on_change()

    def _start(
        self,
        title: str,
        stem: str,
        job: Callable[..., None],
        command: str,
        others: Sequence[WorkingCopy] = (),
        flags: Sequence[str] = (),
    ) -> None:
        if any(each.is_running for each in self.requests):
            raise InputError(Problem("Another study is running.", "Wait for it, or cancel it."))
        copies, folder = [*others, self._copy], self._copy.folder.file(REPORTS)
        inputs: list[Path] = [path for each in copies for path in (each.path, *each.reading.depends_on)]
        self._copy.folder.check_readable(folder / stem)
        refuse_to_overwrite_inputs(folder, stem, inputs)
        refuse_to_replace(folder, stem, inputs)
        words = ["linesim", command, *(each.path.name for each in copies), *flags]
        line = subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)
        request = StudyRequest(title, stem, line, _valid(self._copy).fingerprint)
        # It writes over the files of an earlier study of the same name.
        self.requests = [request, *(each for each in self.requests if each.answer and each.stem != stem)]
        self._worker.start(partial(job, folder, stem), partial(self._receive, request))
        self._on_change()

    def _receive(self, request: StudyRequest, message: object) -> None:
        match message:
            case JobProgress():
                request.progress = message
            case StudyAnswer():
                request.answer = message
            case JobEnded():
                request.problems = message.problems
        self._on_change()


def _valid(copy: WorkingCopy) -> Scenario:
    if copy.reading.scenario is None:
        first = copy.reading.problems[0]
        raise InputError(
            Problem(f"{copy.path.name} has an error. {first.key}: {first.cause}", "Correct it first.")
        )
    return copy.reading.scenario
