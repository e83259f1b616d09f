"""The project's own build files, on a package small enough to compile in seconds."""

import os
import re
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PATTERNS = """[tool.linesim.compile]
include = ["linesim/engine/**/*.py"]
exclude = ["linesim/engine/slow.py"]

"""
TIMERS = """
import math

from linesim.engine import slow

def later(start: float, count: float, step: float) -> float:
    return start + count * step + math.pow(step, 2) + slow.DELAY
"""
SLOW = """
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import not_installed

DELAY = 0.0
WRONG: int = "a type error"
"""
SOURCES = {
    "README.md": "",
    "scenarios/example.yaml": "",
    "linesim/__init__.py": "",
    "linesim/engine/__init__.py": "",
    "linesim/engine/slow.py": SLOW,
    "linesim/engine/clock/__init__.py": "",
    "linesim/engine/clock/timers.py": TIMERS,
}
TRIAL = """
import random
from linesim.engine.clock import timers
random.seed(1)
print(timers.__file__.endswith(".py"))
print([timers.later(random.random(), random.random(), 9 * random.random()) for _ in range(20_000)])
"""

needs_compiler = pytest.mark.skipif(not shutil.which("cc"), reason="There is no C compiler.")
needs_cc_variable = pytest.mark.skipif(sys.platform == "win32", reason="MSVC is not chosen by CC.")


@pytest.fixture
def project(tmp_path):
    folder = tmp_path / "project"
    settings = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    files = {name: (ROOT / name).read_text() for name in ("hatch_build.py", "tools/compile_engine.py")}
    files["pyproject.toml"] = re.sub(r"(?ms)^\[tool\.linesim\.compile\].*?(?=^\[)", PATTERNS, settings)
    for name, text in (files | SOURCES).items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def python(folder, *arguments, **variables):
    environment = os.environ | {"LINESIM_BUILD": "", "PYTHONDONTWRITEBYTECODE": "1"} | variables
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def build(project, target="wheel", **variables):
    return python(project, "-m", "hatchling", "build", "-t", target, "-d", project.parent, **variables)


def built(project, target="wheel", **variables):
    done = build(project, target, **variables)
    assert done.returncode == 0, done.stdout + done.stderr
    return next(project.parent.glob("linesim-*.*.*.*"))


@needs_compiler
def test_a_wheel_from_the_sdist_is_compiled_and_gives_the_same_floats(project, tmp_path):
    with tarfile.open(built(project, "sdist")) as sdist:
        sdist.extractall(tmp_path / "unpacked", filter="data")
    (source,) = (tmp_path / "unpacked").iterdir()
    before = sorted(source.rglob("*"))
    # With this flag the compiler may use the processor's fused multiply-add.
    flags = {"CFLAGS": "-march=native"} if sys.platform == "linux" else {}
    wheel = built(source, LINESIM_BUILD="compiled", **flags)
    assert "none-any" not in wheel.name
    assert sorted(source.rglob("*")) == before

    installed = tmp_path / "installed"
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(installed)
    assert {path.name.split(".")[0] for path in installed.rglob("*.so")} == {"_engine__mypyc", "timers"}
    assert (installed / "linesim/engine/clock/timers.py").exists()
    compiled, pure = (python(folder, "-c", TRIAL).stdout.split() for folder in (installed, source))
    assert (compiled[0], pure[0]) == ("False", "True")
    assert compiled[1:] == pure[1:]


@needs_cc_variable
def test_without_a_compiler_the_wheel_is_pure(project):
    assert built(project, CC="no-such-compiler").name.endswith("py3-none-any.whl")


def test_a_failed_compile_is_an_error_only_on_request(project):
    (project / "linesim/engine/clock/timers.py").write_text("WRONG: int = 'a type error'")
    done = build(project, LINESIM_BUILD="compiled")
    assert done.returncode != 0
    assert "did not compile" in done.stderr
    assert built(project).name.endswith("py3-none-any.whl")


@pytest.mark.parametrize(("target", "wanted"), [("wheel", "pure"), ("wheel:editable", "compiled")])
def test_a_pure_or_editable_build_compiles_nothing(project, target, wanted):
    assert built(project, target, LINESIM_BUILD=wanted).name.endswith("py3-none-any.whl")


def test_an_unknown_build_is_refused(project):
    assert "Choose among auto, compiled, pure" in build(project, LINESIM_BUILD="fast").stderr


def test_a_pattern_that_matches_nothing_is_refused(project):
    (project / "linesim/engine/slow.py").unlink()
    assert 'No file matches "linesim/engine/slow.py"' in build(project, LINESIM_BUILD="compiled").stderr


def test_a_folder_with_other_files_is_not_overwritten(project):
    assert "holds other files" in python(project, "tools/compile_engine.py", ".").stderr
    assert (project / "linesim/engine/slow.py").exists()
