"""Reading and validating scenarios and the tables that they name."""

from linesim.scenario.model import Scenario
from linesim.scenario.reading import from_mapping, load

__all__ = ["Scenario", "from_mapping", "load"]
