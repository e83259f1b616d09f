"""The objective and constraints of a search, and the names that their formulas may use."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields

from linesim.analysis.results.cut_off import CutOff
from linesim.analysis.results.result_keys import (
    ChainKpis,
    EquipmentKpis,
    JointKpis,
    Kpis,
    ProductKpis,
    States,
)
from linesim.scenario import Scenario
from linesim.studies.design.amounts import amount
from linesim.studies.design.formulas import Formula, Variable
from linesim.studies.execution.runner import Sample, Settings

_ENDINGS = {"s": "s", "h": "h", "kw": "kW", "c": "C", "um": "um", "mm": "mm", "kn": "kN"}


def result_names(scenario: Scenario) -> dict[str, Variable]:
    """Every result of a run, by its path in the result document; a KPI by its bare name too."""
    names = {}
    for path in _result_paths(scenario):
        unit = "" if path.endswith("_per_h") else _ENDINGS.get(path.rpartition("_")[2], "")
        key = path.removeprefix("kpis.")
        names[key] = names[path] = Variable(key, unit, is_result=True)
    return names


def _result_paths(scenario: Scenario) -> Iterator[str]:
    groups: list[tuple[Iterable[str], type]] = [
        (["kpis"], Kpis),
        ((f"equipment.{name}" for name in scenario.equipment), EquipmentKpis),
        ((f"equipment.{name}.states" for name in scenario.equipment), States),
        ((f"joints.{name}" for name in scenario.joints), JointKpis),
        ((f"products.{name}" for name in scenario.routes), ProductKpis),
        ((f"chains.{name}" for name in scenario.chains), ChainKpis),
    ]
    for prefixes, group in groups:
        names = [each.name for each in fields(group) if each.name not in ("states", "energy_accounts_kwh")]
        yield from (f"{prefix}.{name}" for prefix in prefixes for name in names)


def written_settings(node: object, path: str = "") -> Iterator[tuple[str, object]]:
    """Every single value in a scenario's document, under each path by which `--set` can reach it."""
    if isinstance(node, Mapping):
        for name, child in node.items():
            yield from written_settings(child, f"{path}.{name}" if path else str(name))
    elif isinstance(node, list):
        for index, child in enumerate(node):
            yield from written_settings(child, f"{path}.{index}")
            if isinstance(child, Mapping) and "name" in child:
                yield from written_settings(child, f"{path}.{child['name']}")
    else:
        yield path, node


def numbers_of(settings: Settings) -> dict[str, float | None]:
    """Those settings that are numbers, in internal units."""
    return {path: found.base for path, value in settings.items() if (found := amount(value)) is not None}


@dataclass(frozen=True)
class Rules:
    """Constraints, with the values of the settings that they name and that are not varied."""

    constraints: Sequence[Formula]
    fixed: Mapping[str, float | None]

    @property
    def on_results(self) -> list[Formula]:
        return [each for each in self.constraints if each.results]

    def shortfall(self, settings: Settings) -> float:
        """How far the constraints on settings alone are from being met; 0 if they are."""
        if not self.constraints:
            return 0.0
        values = {**self.fixed, **numbers_of(settings)}
        slacks = (each.value(values) for each in self.constraints if not each.results)
        return sum(math.inf if math.isnan(slack) else max(0.0, -slack) for slack in slacks)

    def evaluate(self, formula: Formula, settings: Settings, samples: Iterable[Sample]) -> list[float]:
        """The formula's value in each replication; NaN where a result is missing."""
        values = {**self.fixed, **numbers_of(settings)}
        return [formula.value(values | sample) for sample in samples]

    def cut_off_error(
        self, formula: Formula, settings: Settings, samples: Sequence[Sample], cut_off: CutOff
    ) -> float:
        """The sum of what each result's cut-off error changes in the formula's value."""
        errors = {name: cut_off.error(name, [each.get(name) for each in samples]) for name in formula.results}
        first = samples[0]
        moved = [first | {name: (first.get(name) or 0) + error} for name, error in errors.items() if error]
        if not moved:
            return 0.0
        value, *others = self.evaluate(formula, settings, [first, *moved])
        return sum(abs(other - value) for other in others if math.isfinite(other - value))


@dataclass(frozen=True)
class Goal:
    objective: Formula
    maximize: bool
    rules: Rules

    @property
    def results(self) -> list[str]:
        """The results that the objective and the constraints name."""
        formulas = (self.objective, *self.rules.constraints)
        return list(dict.fromkeys(path for formula in formulas for path in formula.results))
