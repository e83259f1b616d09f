"""Copy the package to a folder and compile its engine there: python tools/compile_engine.py FOLDER

The build hook runs this for a wheel. For a trial without an install, put FOLDER on PYTHONPATH and work
outside the checkout. Nothing is compiled in place, because Python would go on importing an old extension
module after its source had been edited.
"""

import os
import shutil
import sys
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MARKER = ".compiled-linesim"

# Other packages are hidden from mypy even where they are installed, so the same C is generated on every
# machine, whatever their versions. Their objects count as Any, which mypyc handles as the interpreter does.
MYPY_OPTIONS = [
    "--config-file=",
    "--no-site-packages",
    "--ignore-missing-imports",
    "--follow-imports=silent",
    "--check-untyped-defs",
]

# A fused multiply-add, or x*x in place of pow(x, 2), rounds differently from the interpreter.
# mypyc makes warnings errors, and a new compiler's warning is no reason to fall back to pure Python.
GCC_FLAGS = ["-ffp-contract=off", "-fno-builtin-pow", "-Wno-error"]
MSVC_FLAGS = ["/fp:precise"]


def matching(patterns: list[str]) -> set[Path]:
    """A pattern that matches nothing is refused: after a rename, the engine would only get slower."""
    found: set[Path] = set()
    for pattern in patterns:
        if not (paths := list(ROOT.glob(pattern))):
            sys.exit(f'No file matches "{pattern}" of [tool.linesim.compile] in pyproject.toml.')
        found.update(paths)
    return found


def chosen_modules() -> list[str]:
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    patterns = project["tool"]["linesim"]["compile"]
    paths = matching(patterns["include"]) - matching(patterns["exclude"])
    return sorted(str(path.relative_to(ROOT)) for path in paths if path.name != "__init__.py")


def copy_package(folder: Path) -> None:
    """Only a folder that an earlier call has marked is overwritten."""
    if (folder / MARKER).exists():
        for name in ("linesim", "build"):
            shutil.rmtree(folder / name, ignore_errors=True)
    elif folder.exists() and any(folder.iterdir()):
        sys.exit(f"{folder} holds other files. Name a new or empty folder.")
    folder.mkdir(parents=True, exist_ok=True)
    (folder / MARKER).touch()
    leftovers = shutil.ignore_patterns("__pycache__", "*.so", "*.pyd")
    shutil.copytree(ROOT / "linesim", folder / "linesim", ignore=leftovers)


def compile_here(modules: list[str]) -> None:
    """The modules form one group, so that calls between them are plain C calls."""
    from mypyc.build import mypycify
    from setuptools import setup

    extensions = mypycify([*MYPY_OPTIONS, *modules], group_name="linesim._engine", debug_level="0")
    for extension in extensions:
        flags = extension.extra_compile_args
        extension.extra_compile_args = [*flags, *(MSVC_FLAGS if "/O2" in flags else GCC_FLAGS)]
    setup(name="linesim", packages=[], ext_modules=extensions, script_args=["-q", "build_ext", "--inplace"])


def main(arguments: list[str]) -> None:
    if len(arguments) != 1 or arguments[0].startswith("-"):
        sys.exit(__doc__)
    modules, folder = chosen_modules(), Path(arguments[0])
    copy_package(folder)
    os.chdir(folder)
    compile_here(modules)


if __name__ == "__main__":
    main(sys.argv[1:])
