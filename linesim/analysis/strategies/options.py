"""The options that a study of strategies compares."""

from collections.abc import Mapping
from dataclasses import dataclass

from linesim.analysis.results.result import RunResult
from linesim.scenario import Scenario
from linesim.scenario.model.document import strategy_settings

STRATEGIES = {"n_max": "N_max", "actual_fit": "Actual fit", "selective": "Selective", "fitting": "Fitting"}
"""Each strategy's label, from the least information to the most."""

TUNED = "tuned"
"""The name of a fifth option: another number of groups, or a strategy for each joint, if clearly better."""


@dataclass(frozen=True)
class StrategySetting:
    strategies: Mapping[str, str]
    """By joint."""
    groups: int | None = None
    """For the selective joints; None keeps the scenario's."""

    def changes(self, scenario: Scenario) -> dict[str, object]:
        """The values that turn `scenario` into this, by their `--set` paths."""
        changes, scenario = self._own_changes(scenario), self.starting_from(scenario)
        for name, strategy in self.strategies.items():
            joint = scenario.joints[name]
            changes[f"joints.{name}.strategy"] = strategy
            if (
                strategy == "selective"
                and joint.matching == "groups"
                and self.groups not in (None, joint.groups)
            ):
                changes[f"joints.{name}.groups"] = self.groups
        return changes

    def starting_from(self, scenario: Scenario) -> Scenario:
        """The scenario with the changes that it lists for this strategy."""
        return changed(scenario, own) if (own := self._own_changes(scenario)) else scenario

    def _own_changes(self, scenario: Scenario) -> dict[str, object]:
        first, *others = set(self.strategies.values())
        return {} if others else strategy_settings(scenario.source, first)


def changed(scenario: Scenario, changes: Mapping[str, object]) -> Scenario:
    """The scenario of one option. It has no use for the changes of the others."""
    return scenario.with_settings(
        {**changes, **({"strategies": None} if scenario.source.names("strategies") else {})}
    )


@dataclass(frozen=True)
class StrategyOption:
    """A setting with its result, or with the reason why it cannot work."""

    setting: StrategySetting
    changes: Mapping[str, object]
    result: RunResult | None = None
    reason: str = ""
