import os
import signal
import time

import pytest

from linesim.errors import InputError, Problem
from linesim.studies import workers
from linesim.studies.workers import Workers


@pytest.mark.parametrize("jobs", [None, 1, 2])
def test_outcomes_come_in_the_order_of_their_tasks(jobs):
    def square(number):
        time.sleep(0.05 if number == 0 else 0)
        return number**2

    with Workers(jobs) as pool:
        assert list(pool.map(square, range(20))) == [number**2 for number in range(20)]


def test_the_first_task_to_fail_is_the_one_reported():
    def refuse(number):
        time.sleep(0.2 if number == 0 else 0)
        raise InputError(Problem(f"task {number}"))

    with Workers(2) as pool, pytest.raises(InputError, match="task 0"):
        list(pool.map(refuse, range(4)))


def test_a_small_job_stays_in_this_process():
    with Workers() as pool:
        assert set(pool.map(lambda _: os.getpid(), range(50))) == {os.getpid()}


def test_a_job_that_repays_them_moves_to_other_processes(monkeypatch):
    monkeypatch.setattr(workers, "WORTH_STARTING", 0.05)
    monkeypatch.setattr(workers, "available_cores", lambda: 2)
    with Workers() as pool:
        first, *others = pool.map(lambda _: time.sleep(0.02) or os.getpid(), range(10))
    assert first == os.getpid()
    assert os.getpid() not in others


def test_the_tasks_of_a_killed_worker_are_run_again(tmp_path):
    def die_once(number):
        if number == 5 and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return number

    with Workers(2) as pool:
        assert list(pool.map(die_once, range(12))) == list(range(12))
    assert (tmp_path / "died").exists()


def test_a_task_that_always_kills_its_worker_ends_in_a_message():
    with Workers(2) as pool, pytest.raises(InputError, match="killed"):
        list(pool.map(lambda _: os.kill(os.getpid(), signal.SIGKILL), range(2)))


@pytest.mark.parametrize(
    ("jobs", "cluster"), [(0, None), (-1, None), (10**6, None), (2, "tcp://127.0.0.1:1")]
)
def test_impossible_numbers_of_jobs_are_refused(jobs, cluster):
    with pytest.raises(InputError, match="--jobs"):
        Workers(jobs, cluster)
