import json
import os
import subprocess
import sys
from pathlib import Path

import linesim
from tests.support.small_lines import APART, exponential, run

SHOP = Path(__file__).parents[2] / "scenarios" / "shop.yaml"


def test_a_second_run_in_one_process_equals_a_fresh_one():
    once = "run.replications=1"
    command = [sys.executable, "-m", "linesim", "run", SHOP, "--json", "--set", once]
    other_hashes = {**os.environ, "PYTHONHASHSEED": "7"}
    fresh = json.loads(subprocess.run(command, capture_output=True, check=True, env=other_hashes).stdout)
    shop = linesim.load(SHOP, once)
    assert linesim.simulate(shop).to_dict() == linesim.simulate(shop).to_dict() == fresh


def test_a_change_to_one_machine_leaves_the_draws_of_another_alone():
    random = [f"routes.{part}.1.time={exponential('10 min')}" for part in "ab"] + ["run.duration=10 h"]
    mode = f"equipment.M.failures={{between: {exponential('1 h')}, repair: 10 min}}"
    plain, failing, reseeded = (run(APART, *random, *more) for more in ([], [mode], ["run.seed=2"]))
    assert plain.products["a"].lead_time_s != failing.products["a"].lead_time_s
    assert plain.products["b"].lead_time_s == failing.products["b"].lead_time_s
    assert plain.products["b"].lead_time_s != reseeded.products["b"].lead_time_s
