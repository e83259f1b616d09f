import os
import signal
import time

import pytest

from linesim.errors import InputError, Problem
from linesim.studies.design.study import open_study
from linesim.studies.execution import pools, workers
from linesim.studies.execution.replications import run_replications
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize.run import run_optimization
from linesim.studies.sweep.run import run_sweep
from tests.support.study_lines import BUFFER, line


@pytest.fixture(scope="module")
def two():
    """Shared, since starting processes takes longer than the tests."""
    with Workers(2) as pool:
        yield pool


def test_outcomes_come_in_the_order_of_their_tasks(two):
    def square(number):
        time.sleep(0.05 if number == 0 else 0)
        return number**2

    assert list(two.map(square, range(20))) == [number**2 for number in range(20)]


def test_the_first_task_to_fail_is_the_one_reported(two):
    def refuse(number):
        time.sleep(0.2 if number == 0 else 0)
        raise InputError(Problem(f"task {number}"))

    with pytest.raises(InputError, match="task 0"):
        list(two.map(refuse, range(4)))


@pytest.mark.parametrize(
    "study",
    [
        lambda pool: run_replications(line(50, 60, precision="10%", warmup="auto"), pool),
        lambda pool: run_sweep(open_study(line(50, 60, precision="20%"), vary={BUFFER: "0..2"}), pool),
        lambda pool: run_optimization(
            open_study(line(50, 60), vary={BUFFER: "0..99"}, minimize="wip", trials=30), pool
        ),
    ],
    ids=["run", "sweep", "optuna"],
)
def test_any_number_of_jobs_gives_the_same_document(two, study):
    assert study(two).to_dict() == study(Workers(1)).to_dict()


def test_a_small_job_stays_in_this_process():
    with Workers() as pool:
        assert set(pool.map(lambda _: os.getpid(), range(50))) == {os.getpid()}


def test_a_job_that_repays_them_moves_to_other_processes(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_STARTING", 0.001)
    monkeypatch.setattr(workers, "available_cores", lambda: 2)
    with Workers() as pool:
        first, *others = pool.map(lambda _: sum(range(2_000_000)) and os.getpid(), range(10))
    assert first == os.getpid()
    assert os.getpid() not in others


def test_the_tasks_of_a_killed_worker_are_run_again(two, tmp_path):
    def die_once(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    assert list(two.map(die_once, range(12))) == list(range(12))
    assert (tmp_path / "died").exists()


def test_a_task_that_always_kills_its_worker_ends_in_a_message(monkeypatch):
    monkeypatch.setattr(pools, "MAX_RESTARTS", 1)
    with Workers(2) as pool, pytest.raises(InputError, match="killed"):
        list(pool.map(lambda _: os.kill(os.getpid(), signal.SIGKILL), range(2)))


@pytest.mark.parametrize(
    ("jobs", "cluster"), [(0, None), (-1, None), (10**6, None), (2, "tcp://127.0.0.1:1")]
)
def test_impossible_numbers_of_jobs_are_refused(jobs, cluster):
    with pytest.raises(InputError, match="--jobs"):
        Workers(jobs, cluster)
