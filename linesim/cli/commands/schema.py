"""linesim schema"""

from linesim.cli.options import print_json
from linesim.scenario.schema.json_schema import json_schema


def command() -> None:
    """Print the JSON Schema of a scenario, for completion and hints in editors.

    Save it with `linesim schema > linesim.schema.json`, and start each scenario with the line

    # yaml-language-server: $schema=linesim.schema.json
    """
    print_json(json_schema())
