"""Reading and validating scenarios and the tables that they name."""

from linesim.scenario.loading.reading import from_mapping, load
from linesim.scenario.model.scenario import Scenario

__all__ = ["Scenario", "from_mapping", "load"]
