"""A real Dask scheduler and two workers, all on 127.0.0.1."""

import json
import os
import subprocess
import sys
import time

import pytest

from linesim.errors import InputError
from linesim.scenario import load
from linesim.studies.compare.run import compare_layouts
from linesim.studies.design.study import open_study
from linesim.studies.execution.workers import Workers
from linesim.studies.optimize.run import run_optimization
from linesim.studies.sweep.run import run_sweep
from tests.support.study_lines import BUFFER, line, optimize, saved, serial, sweep

distributed = pytest.importorskip("distributed", reason="needs the extra `cluster`")


@pytest.fixture
def cluster(tmp_path):
    """The scheduler's address, its process, and the workers' processes."""
    card, processes = tmp_path / "scheduler.json", []

    def start(kind, *flags):
        command = [sys.executable, "-m", f"distributed.cli.dask_{kind}", "--host", "127.0.0.1", *flags]
        local = ["--no-dashboard", "--dashboard-address", "127.0.0.1:0", "--scheduler-file", str(card)]
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(tmp_path)}
        processes.append(subprocess.Popen([*command, *local], cwd=tmp_path, env=environment))

    try:
        start("scheduler", "--port", "0")
        for _ in range(2):
            start("worker", "--nthreads", "1", "--no-nanny")
        while not (card.exists() and card.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(card.read_text())["address"]
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield address, processes[0], processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_cluster_gives_the_results_of_one_process_whatever_dies(cluster, tmp_path):
    address, scheduler, (doomed, _) = cluster
    data = serial(50, 60, replications=5)
    data["routes"]["part"][1]["time"] = {"dist": "empirical", "file": "times.csv", "unit": "s"}
    (tmp_path / "times.csv").write_text("time\n20\n45\n90\n")
    scenario, vary = load(saved(tmp_path / "line.yaml", data)), {BUFFER: "0..7"}
    (tmp_path / "times.csv").unlink()  # The workers must get its contents with the work.
    study, layouts = open_study(scenario, vary=vary), {"A": scenario, "B": line(50, 60)}

    def kill_midway(process):
        return lambda done, total: done == 15 and (process.kill(), process.wait())

    with Workers(cluster=address) as workers:
        swept = run_sweep(study, workers, progress=kill_midway(doomed))
        compared = compare_layouts(layouts, workers)
        optimum = run_optimization(open_study(scenario, vary=vary, maximize="units"), workers)
    assert doomed.returncode == -9
    assert swept.to_dict() == sweep(scenario, vary).to_dict()
    assert compared.to_dict() == compare_layouts(layouts, Workers(1)).to_dict()
    assert optimum.to_dict() == optimize(scenario, vary, maximize="units").to_dict()

    with (
        pytest.raises(InputError, match="connection to the scheduler was lost"),
        Workers(cluster=address) as workers,
    ):
        run_sweep(study, workers, folder=tmp_path, progress=kill_midway(scheduler))
    resumed = sweep(scenario, vary, folder=tmp_path)
    assert resumed.reused >= 15
    assert resumed.to_dict() == swept.to_dict()


def test_a_sweep_that_loses_its_last_worker_says_so_and_can_be_resumed(
    cluster, tmp_path, monkeypatch, caplog
):
    address, _, processes = cluster
    monkeypatch.setattr("linesim.studies.execution.pools.WAIT_FOR_WORKER_SECONDS", 1)
    scenario, vary = line(50, 60, replications=5), {BUFFER: "0..7"}

    def kill_all(done, total):
        for process in processes if done == 10 else ():
            process.kill()

    with pytest.raises(InputError, match="no workers left"), Workers(cluster=address) as workers:
        run_sweep(open_study(scenario, vary=vary), workers, folder=tmp_path, progress=kill_all)
    assert "lost its last worker" in caplog.text
    assert sweep(scenario, vary, folder=tmp_path).reused >= 10
