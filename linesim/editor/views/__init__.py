"""The parts of the page."""

from pathlib import Path

ASSETS = Path(__file__).parents[1] / "assets"
