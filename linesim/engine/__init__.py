"""The running line. `plan_line` works out what can be known beforehand; `run_line` runs one replication."""

from linesim.engine.build.line import run_line
from linesim.engine.plan import Plan, plan_line

__all__ = ["Plan", "plan_line", "run_line"]
