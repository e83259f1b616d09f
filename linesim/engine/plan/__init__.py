"""What is worked out before the run: routes, planned times and deadlock zones. Nothing here has a clock."""

from linesim.engine.plan.line_plan import Plan, is_random, plan_line

__all__ = ["Plan", "is_random", "plan_line"]
