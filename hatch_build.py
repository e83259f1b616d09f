"""The build hook that adds the compiled engine to a wheel. The variable LINESIM_BUILD chooses the build.

With "auto", the default, a wheel stays pure Python if compiling fails. With "compiled" that is an error,
and with "pure" nothing is compiled. An editable install is always pure, so that an edit takes effect.
"""

import os
import subprocess
import sys
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUILDS = ("auto", "compiled", "pure")


def wanted_build() -> str:
    build = os.environ.get("LINESIM_BUILD") or "auto"
    if build not in BUILDS:
        sys.exit(f'LINESIM_BUILD is "{build}". Choose among {", ".join(BUILDS)}.')
    return build


def extension_modules(folder: Path) -> dict[str, str]:
    """Each compiled file, and its path in the wheel."""
    paths = (folder / "linesim").rglob(f"*{EXTENSION_SUFFIXES[0]}")
    return {str(path): path.relative_to(folder).as_posix() for path in paths}


# The base class has no type arguments here, because their number depends on the version of hatchling.
class CompileEngine(BuildHookInterface):  # type: ignore[type-arg]
    _scratch: TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build = wanted_build()
        if version == "editable" or build == "pure":
            return
        self._scratch = TemporaryDirectory(prefix="linesim-")
        folder = Path(self._scratch.name)
        # In a process of its own, even a crash of mypyc is only a failed compile.
        command = [sys.executable, str(Path(self.root, "tools", "compile_engine.py")), str(folder)]
        if subprocess.run(command, check=False).returncode == 0:
            build_data["force_include"].update(extension_modules(folder))
            build_data.update(pure_python=False, infer_tag=True)
        elif build == "compiled":
            self._scratch.cleanup()
            sys.exit(
                "The engine did not compile, and LINESIM_BUILD is set to compiled. See the errors above."
            )
        else:
            self.app.display_warning("The engine did not compile, so linesim will run as pure Python.")

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._scratch:
            self._scratch.cleanup()
