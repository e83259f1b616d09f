"""The real sizes of a joint's parts, typed or measured, as deviations from the nominal diameter in m.

The joint's limits show whether the values are diameters or deviations, and whether they are in mm or µm.
"""

import statistics
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import ValidationInfo

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, shown
from linesim.scenario.parsing import units
from linesim.scenario.parsing.numbers import DecimalMark, split_number
from linesim.scenario.parsing.units import LENGTH, show
from linesim.scenario.schema.base import Model, ReadingContext, key, read_by
from linesim.scenario.schema.distributions import (
    TYPED_DISTRIBUTION,
    Distribution,
    Draws,
    Empirical,
    read_distribution,
)
from linesim.scenario.schema.table_columns import FileColumn, names_a_table, present
from linesim.scenario.schema.values import Number, Offset, QuantityValue
from linesim.scenario.tables.columns import MOST_PROBLEMS, Column

_UNITS_TO_TRY = ("mm", "µm", "in")
_FINEST_GAUGE = 0.3e-6
_ENOUGH_SIZES = 30

Zone = tuple[float, float]


@dataclass(frozen=True)
class RandomSizes:
    """Sizes that follow a distribution."""

    distribution: Distribution
    origin: float

    @property
    def mean(self) -> float:
        return self.distribution.uncut_mean - self.origin

    def sample(self, rng: np.random.Generator, n: int) -> Draws:
        return self.distribution.draw(rng, n) - self.origin


@dataclass(frozen=True, eq=False)
class MeasuredSizes:
    """The plant's own measurements. `source` says where they are from and how they were read."""

    values: Draws
    source: str

    @property
    def mean(self) -> float:
        return float(self.values.mean())

    def sample(self, rng: np.random.Generator, n: int) -> Draws:
        return self.values[rng.integers(len(self.values), size=n)]


@dataclass(frozen=True)
class Sizes:
    """None stands for the default: normal about mid-tolerance."""

    outer: RandomSizes | MeasuredSizes | None = None
    inner: RandomSizes | MeasuredSizes | None = None
    outer_drift: float = 0.0
    inner_drift: float = 0.0
    spread: float = 1.0


class Nominal(NamedTuple):
    """A seat's diameter, and the largest deviation from it that is not taken for a typing error."""

    diameter: float
    largest_deviation: float

    def origin_of(self, size: float) -> float | None:
        """What to subtract from `size` to get a deviation; None if it is no diameter or deviation."""
        return next(
            (origin for origin in (self.diameter, 0.0) if abs(size - origin) <= self.largest_deviation), None
        )

    def origin_of_all(self, sizes: list[float]) -> float | None:
        """Deviations in mm that are taken for µm all come out finer than a gauge can read."""
        if 0 < max(map(abs, sizes)) < _FINEST_GAUGE:
            return None
        return self.origin_of(statistics.median(sizes))

    def origin_of_measured(self, sizes: list[float]) -> float | None:
        """Diameters in mm that are taken for deviations in µm differ by less than a gauge can read."""
        return None if 0 < max(sizes) - min(sizes) < _FINEST_GAUGE else self.origin_of_all(sizes)

    def mismatch(self, what: str) -> str:
        return f"{what} is neither a diameter near {show(self.diameter, LENGTH)} nor a likely deviation."


def _read_source(value: object, info: ValidationInfo) -> Distribution | FileColumn:
    if names_a_table(value):
        return FileColumn.read(value, info)
    return read_distribution(value, info, LENGTH)


Source = Annotated[Distribution | FileColumn, read_by(_read_source, Offset | TYPED_DISTRIBUTION)]


Drift = Annotated[float, QuantityValue(dimension=LENGTH, least=-0.01, most=0.01, unit="µm")]


class TypedSizes(Model):
    """The parts' real sizes, as diameters or as deviations from the nominal one."""

    outer: Source | None = key("The outer part's bore.", None)
    inner: Source | None = key("The inner part's seat.", None)
    outer_drift: Drift = key(
        "The bores come out so much larger than planned. The groups stay as they are.", 0
    )
    inner_drift: Drift = key("The same for the seats.", 0)
    spread: Annotated[float, Number(above=0, most=20)] = key(
        "Both sizes scatter so many times as widely as planned, about their means.", 1
    )

    def deviations(self, diameter: float, zones: Mapping[str, Zone], context: ReadingContext) -> Sizes:
        """`zones` has the tolerance of each side, as deviations."""
        largest_limit = max(abs(limit) for zone in zones.values() for limit in zone)
        nominal = Nominal(diameter, min(10 * max(largest_limit, 10e-6), diameter / 4))
        sides, errors = {}, []
        for side, source in (("outer", self.outer), ("inner", self.inner)):
            try:
                if isinstance(source, FileColumn):
                    sides[side] = source.read_with(_measured, context, nominal, zones[side])
                elif source is not None:
                    sides[side] = _typed(source, nominal)
            except BadValueError as error:
                errors += [each.under(side) for each in error.errors]
        if errors:
            raise BadValueError.of(errors)
        return Sizes(sides.get("outer"), sides.get("inner"), self.outer_drift, self.inner_drift, self.spread)


def _typed(distribution: Distribution, nominal: Nominal) -> RandomSizes | MeasuredSizes:
    sizes = (
        distribution.values
        if isinstance(distribution, Empirical)
        else distribution.draw(np.random.default_rng(0), 1000).tolist()
    )
    if (origin := nominal.origin_of_all(sizes)) is None:
        cause = nominal.mismatch(f"a size of {show(distribution.uncut_mean, LENGTH)}")
        raise BadValueError(cause, "Check the unit: mm and µm may be mixed up.")
    if (furthest := max(abs(size - origin) for size in sizes)) > nominal.largest_deviation:
        cause = f"some sizes would lie {show(furthest, LENGTH)} from the nominal diameter."
        raise BadValueError(cause, "Check the unit of the spread: mm and µm may be mixed up.")
    if isinstance(distribution, Empirical):
        return MeasuredSizes(np.array(sizes) - origin, "listed in the scenario")
    return RandomSizes(distribution, origin)


def _measured(
    source: FileColumn, context: ReadingContext, nominal: Nominal, zone: Zone
) -> RandomSizes | MeasuredSizes:
    table, column = source.chosen(context, LENGTH)
    # No size has thousands, so the mark in 100,012 is a decimal one.
    mark: DecimalMark = "," if any("," in text for text in column.texts()) else "."
    column = replace(column, table_marks=lambda: {mark})
    stated = column.agreed_unit(LENGTH, source.unit or "")
    unit = stated or _unit_that_fits(column, nominal)
    cells = column.read(lambda cell: column.quantity(cell, LENGTH, unit))
    sizes = present(cells, table, column, context)
    if (origin := nominal.origin_of_measured(sizes)) is None:
        typical = show(statistics.median(sizes), LENGTH, unit)
        cause = nominal.mismatch(f"the typical value under {shown(column.header)}, {typical},")
        likely = _units_that_fit(column, nominal)
        hint = (
            f"The values would fit in {likely[0]}; check the unit."
            if likely
            else "Check the column and unit."
        )
        raise InputError(Problem(cause, hint, table.file))
    outliers = [
        row
        for row, size in enumerate(cells)
        if size is not None and abs(size - origin) > nominal.largest_deviation
    ]
    if outliers:
        hint = "Check its unit and its decimal mark, or remove the row."
        raise InputError(
            column.problem(row, f"{shown(column.cells[row])} lies far from the other sizes.", hint)
            for row in outliers[:MOST_PROBLEMS]
        )
    for each in table.characteristics:
        if each.header == column.header and each.limits:
            theirs = [units.convert(limit, unit, LENGTH) - origin for limit in each.limits]
            if not np.allclose(theirs, zone, rtol=0, atol=_FINEST_GAUGE):
                stated_limits, ours = (
                    " to ".join(f"{1e6 * limit:.4g}" for limit in pair) for pair in (theirs, zone)
                )
                context.warnings.append(
                    f"{table.file}: the limits of {shown(column.name)} are {stated_limits} µm, "
                    f"but the joint has {ours} µm."
                )
    if len(sizes) < _ENOUGH_SIZES:
        context.warnings.append(
            f"{table.file}: {len(sizes)} sizes are too few to show how the process scatters. "
            f"Measure at least {_ENOUGH_SIZES}, or give a distribution."
        )
    how = f"{'diameters' if origin else 'deviations'} in {unit}"
    return MeasuredSizes(np.round(np.array(sizes) - origin, 12), f"{source.file}, {column.name}: {how}")


def _units_that_fit(column: Column, nominal: Nominal) -> list[str]:
    """Inches are tried for diameters only: as deviations they cannot be told from mm."""
    fitting = []
    for unit in _UNITS_TO_TRY:
        cells = column.read(partial(column.quantity, dimension=LENGTH, unit=unit))
        sizes = [size for size in cells if size is not None]
        origin = nominal.origin_of_measured(sizes) if any(sizes) else None
        if origin or (origin == 0 and unit != "in"):
            fitting.append((origin, unit))
    # A diameter of 100.02 mm could also be read as a deviation of 100.02 µm.
    return [unit for origin, unit in fitting if origin] or [unit for _, unit in fitting]


def _unit_that_fits(column: Column, nominal: Nominal) -> str:
    fitting = _units_that_fit(column, nominal)
    own = [
        split_number(text, ",")[1]
        for text in column.texts()[:100]
        if text[-1:].isalpha() and text[0].isdigit()
    ]
    if stated := next((unit for unit in own if units.is_unit(unit, LENGTH)), None):
        return stated
    if len(fitting) > 1:
        cause = f"it is ambiguous whether column {shown(column.header)} is in {fitting[0]} or {fitting[1]}."
        raise InputError(Problem(cause, "Add `unit`, or put the unit in the header.", column.file))
    return fitting[0] if fitting else "mm"
