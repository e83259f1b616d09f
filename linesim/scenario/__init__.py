"""Reading and validating scenarios and the tables that they name."""

from linesim.scenario.loading.scenario import Scenario, from_mapping, load

__all__ = ["Scenario", "from_mapping", "load"]
