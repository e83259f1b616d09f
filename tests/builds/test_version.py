"""`linesim --version`, in whichever build is under test."""

import subprocess
import sys
from importlib.metadata import version

import linesim.engine  # noqa: F401
from linesim.cli import main


def test_the_version_names_the_build_that_is_really_imported(capsys):
    engine = [module for name, module in sys.modules.items() if name.startswith("linesim.engine.")]
    build = "pure Python" if all(module.__file__.endswith(".py") for module in engine) else "compiled"
    assert main(["--version"]) == 0
    assert capsys.readouterr().out == f"linesim {version('linesim')} ({build} engine)\n"


def test_the_version_does_not_wait_for_heavy_packages():
    script = "import sys; from linesim.cli import main; main(['--version']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"linesim.engine", "numpy", "pydantic", "simpy"} & set(loaded)
