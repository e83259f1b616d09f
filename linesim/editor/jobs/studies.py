"""The long work of the Decide panel. Each function does what its command does, and writes the same files."""

import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from linesim.analysis.results.result_keys import Advice
from linesim.analysis.results.summary import answer
from linesim.editor.jobs.preview import JobProgress
from linesim.editor.jobs.worker import Send
from linesim.report.compare.page import write_comparison
from linesim.report.run.exports import write_run
from linesim.report.strategies.page import write_verdict
from linesim.report.sweep.page import sweep_summary, write_sweep
from linesim.scenario import Scenario
from linesim.studies.advice.run import with_advice
from linesim.studies.compare.run import by_name, compare_layouts
from linesim.studies.design.study import open_study
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.strategies import study_strategies
from linesim.studies.sweep.run import run_sweep

_SECONDS_BETWEEN_REPORTS = 0.2


class StudyAnswer(NamedTuple):
    text: str
    files: list[Path]
    advice: Sequence[Advice] = ()


def run(scenario: Scenario, folder: Path, stem: str, send: Send) -> None:
    with Workers() as workers:
        result = run_replications(scenario, workers, progress=_progress(send), trace=True)
        result = with_advice(result, workers, _progress(send))
    send(StudyAnswer(answer(result), write_run(result, folder, stem), result.advice))


def compare(scenarios: dict[str, Scenario], folder: Path, stem: str, send: Send) -> None:
    """`scenarios` go by the stems of their files."""
    with Workers() as workers:
        layouts = by_name(list(scenarios.values()), list(scenarios))
        comparison = compare_layouts(layouts, workers, progress=_progress(send))
    send(StudyAnswer(comparison.verdict, write_comparison(folder, stem, comparison)))


def sweep(scenario: Scenario, vary: str, folder: Path, stem: str, send: Send) -> None:
    with Workers() as workers:
        result = run_sweep(open_study(scenario, vary=[vary]), workers, progress=_progress(send))
    send(StudyAnswer(sweep_summary(result).answer, write_sweep(folder, stem, result)))


def strategies(scenario: Scenario, folder: Path, stem: str, send: Send) -> None:
    with Workers() as workers:
        verdict = study_strategies(scenario, workers, progress=_progress(send))
    send(StudyAnswer(verdict.answer, write_verdict(folder, stem, verdict)))


def _progress(send: Send) -> Callable[[int, int], None]:
    """A large sweep reports thousands of times a second, which would keep the page busy."""
    last = 0.0

    def report(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _SECONDS_BETWEEN_REPORTS:
            last = time.monotonic()
            send(JobProgress(done, total))

    return report
