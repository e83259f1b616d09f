"""Both builds give the same record for a seed. `make test-wheel` runs this on the compiled one."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import linesim
from linesim.installed import is_compiled
from tests.support.build_records import NAMES, record_lines

pytestmark = pytest.mark.skipif(not is_compiled(), reason="Only `make test-wheel` has a compiled build.")


@pytest.fixture(scope="module")
def pure(tmp_path_factory):
    """The wheel keeps its sources, so without its extension modules it is the pure build."""
    folder = tmp_path_factory.mktemp("pure")
    shutil.copytree(linesim.__path__[0], folder / "linesim", ignore=shutil.ignore_patterns("*.so", "*.pyd"))
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, [folder, Path(__file__).parents[2]]))}
    command = [sys.executable, "-m", "tests.support.build_records", *NAMES]
    records = json.loads(subprocess.check_output(command, cwd=folder, env=environment))
    assert not records["compiled"]
    return records


@pytest.mark.parametrize("name", NAMES)
def test_both_builds_give_the_same_record(pure, name):
    ours, theirs = record_lines(name), pure[name]
    # pytest would take minutes to show how two whole traces differ, so only the first difference is shown.
    for number, (our, their) in enumerate(zip(ours, theirs, strict=True)):
        assert our == their, "after " + " ".join(ours[max(number - 12, 0) : number])
