"""Which version and which build of linesim is installed."""

from importlib.machinery import EXTENSION_SUFFIXES
from importlib.metadata import version
from pathlib import Path


def is_compiled() -> bool:
    """Look for a file that every compiled build has. Importing the engine would load NumPy, which is slow."""
    folder = Path(__file__).parent / "engine" / "clock"
    return any((folder / f"timers{suffix}").exists() for suffix in EXTENSION_SUFFIXES)


def version_and_build() -> str:
    return f"linesim {version('linesim')} ({'compiled' if is_compiled() else 'pure Python'} engine)"
