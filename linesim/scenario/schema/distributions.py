"""Random durations and sizes. The `ReadingContext` says which of the two is being read."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import Annotated, Literal, Union

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, ValidationInfo

from linesim.physics import life
from linesim.scenario.field_errors import BadValueError, FieldError
from linesim.scenario.parsing.units import TIME, Dimension, parse_quantity
from linesim.scenario.schema.base import Model, chosen_by, context_of, folded, key, read_by
from linesim.scenario.schema.parameters import Amount, Scale, Spread
from linesim.scenario.schema.table_columns import FileColumn, durations, names_a_table
from linesim.scenario.schema.values import SECONDS, Number, Seconds

Draws = NDArray[np.float64]
Shape = Annotated[float, Number(least=0.1, most=1000)]


class Distribution(Model):
    """A duration, fixed or random."""

    @property
    def mean(self) -> float:
        """The mean of what `sample` gives."""
        return self.uncut_mean

    @property
    def uncut_mean(self) -> float:
        """The mean of what `draw` gives."""
        raise NotImplementedError

    @property
    def fixed(self) -> float | None:
        """The only value that can be drawn, or None if there are several."""
        return None

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        """`n` draws from the distribution as it is written, negative ones too."""
        raise NotImplementedError

    def sample(self, rng: np.random.Generator, n: int) -> Draws:
        """`n` durations, none of them negative."""
        return self.draw(rng, n)


class Fixed(Distribution):
    value: float

    @property
    def uncut_mean(self) -> float:
        return self.value

    @property
    def fixed(self) -> float:
        return self.value

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return np.full(n, self.value)


class Exponential(Distribution):
    """Events at a constant rate, such as arrivals and sudden failures."""

    dist: Literal["exponential"]
    average: Spread = key("The mean.", name="mean")

    @property
    def uncut_mean(self) -> float:
        return self.average

    @property
    def fixed(self) -> float | None:
        return None if self.average else 0.0

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return rng.exponential(self.average, n)


class _ByMoments(Distribution):
    average: Scale = key("The mean.", name="mean")
    sd: Spread = key("The standard deviation.")

    @property
    def uncut_mean(self) -> float:
        return self.average

    @property
    def fixed(self) -> float | None:
        return None if self.sd else self.average


class Normal(_ByMoments):
    """The normal distribution. A negative duration is drawn again, which raises the mean if `sd` is large."""

    dist: Literal["normal"]
    average: Amount = key("The mean.", name="mean")

    @property
    def mean(self) -> float:
        if not self.sd:
            return self.average
        z = self.average / self.sd
        density, kept = math.exp(-z * z / 2) / math.sqrt(2 * math.pi), math.erfc(-z / math.sqrt(2)) / 2
        return self.average + self.sd * density / kept

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return rng.normal(self.average, self.sd, n)

    def sample(self, rng: np.random.Generator, n: int) -> Draws:
        draws = self.draw(rng, n)
        while (negative := np.flatnonzero(draws < 0)).size:
            draws[negative] = self.draw(rng, negative.size)
        return draws


class _Skewed(_ByMoments):
    def errors(self) -> Iterator[FieldError]:
        if self.sd > 30 * self.average:
            cause = "the spread is so wide that nearly every draw would be 0."
            yield FieldError(("sd",), cause, "Keep `sd` within 30 times the mean.")


class Lognormal(_Skewed):
    """Skewed to the right: manual work and repairs. `mean` and `sd` are those of the values themselves."""

    dist: Literal["lognormal"]

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        variance = math.log1p((self.sd / self.average) ** 2)
        return self.average * rng.lognormal(-variance / 2, math.sqrt(variance), n)


class Gamma(_Skewed):
    """Skewed to the right, with a shorter tail than the lognormal."""

    dist: Literal["gamma"]

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        if not self.sd:
            return np.full(n, self.average)
        return rng.gamma((self.average / self.sd) ** 2, self.sd**2 / self.average, n)


class _Ranged(Distribution):
    min: Amount = key("The smallest value.")
    max: Amount = key("The largest value.")

    def errors(self) -> Iterator[FieldError]:
        if self.min > self.max:
            yield FieldError(("max",), "`max` is less than `min`.", "Swap them, or check their units.")

    @property
    def fixed(self) -> float | None:
        return self.min if self.min == self.max else None


class Uniform(_Ranged):
    """All values between two limits are equally likely."""

    dist: Literal["uniform"]

    @property
    def uncut_mean(self) -> float:
        return (self.min + self.max) / 2

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return rng.uniform(self.min, self.max, n)


class Triangular(_Ranged):
    """For when you know only the smallest, the most likely and the largest value."""

    dist: Literal["triangular"]
    mode: Amount = key("The most likely value.")

    def errors(self) -> Iterator[FieldError]:
        if not self.min <= self.mode <= self.max:
            yield FieldError(("mode",), "the three values are out of order.", "Keep `min` ≤ `mode` ≤ `max`.")

    @property
    def uncut_mean(self) -> float:
        return (self.min + self.mode + self.max) / 3

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return (
            np.full(n, self.min) if self.min == self.max else rng.triangular(self.min, self.mode, self.max, n)
        )


class _Lifetime(Distribution):
    """The keys of a distribution that `physics.life` implements."""

    @property
    def _life(self) -> life.LifeDistribution:
        raise NotImplementedError

    @cached_property
    def uncut_mean(self) -> float:
        return self._life.mean

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return self._life.draw(rng, n)


class Weibull(_Lifetime):
    """The life of a part that wears. Survival is exp(−((t − location)/scale)^shape)."""

    dist: Literal["weibull"]
    shape: Shape = key("Above 1 for wear, 1 for purely random failures.")
    scale: Scale = key("63 % of the values are less than `location` plus `scale`.")
    location: Amount = key("The smallest value.", 0)

    @property
    def _life(self) -> life.WeibullLife:
        return life.WeibullLife(self.shape, self.scale, self.location)


class WearOut(_Lifetime):
    """Wear and sudden failure together, as in an inductor. Survival is exp(−(t/scale)^shape − t/sudden)."""

    dist: Literal["wear_out"]
    shape: Shape = key("The Weibull shape of the wear.")
    scale: Scale = key("The Weibull scale of the wear.")
    sudden: Scale = key("The mean time between sudden failures.")

    @property
    def _life(self) -> life.WearOutLife:
        return life.WearOutLife(self.shape, self.scale, self.sudden)


class Empirical(Distribution):
    """All the listed values are equally likely."""

    dist: Literal["empirical"]
    values: list[Amount] = key("The observed values.")

    def errors(self) -> Iterator[FieldError]:
        if not self.values:
            yield FieldError(("values",), "the list is empty.", "List the values, as in [58 s, 61 s, 75 s].")

    @cached_property
    def uncut_mean(self) -> float:
        return math.fsum(self.values) / len(self.values)

    @cached_property
    def fixed(self) -> float | None:
        return self.values[0] if min(self.values) == max(self.values) else None

    def draw(self, rng: np.random.Generator, n: int) -> Draws:
        return np.array([self.values[index] for index in rng.integers(len(self.values), size=n).tolist()])


DISTRIBUTIONS: dict[str, type[Distribution]] = {
    "exponential": Exponential,
    "normal": Normal,
    "lognormal": Lognormal,
    "gamma": Gamma,
    "uniform": Uniform,
    "triangular": Triangular,
    "weibull": Weibull,
    "wear_out": WearOut,
    "empirical": Empirical,
}


def read_distribution(value: object, info: ValidationInfo, dimension: Dimension) -> Distribution:
    if not isinstance(value, dict):
        return Fixed(value=SECONDS.read(value) if dimension is TIME else parse_quantity(value, dimension))
    if "values" in value:
        value = {"dist": "empirical", **value}
    if folded(value.get("dist")) in ("constant", "fixed", "deterministic"):
        hint = f"Write the value by itself, as in {dimension.example}."
        raise BadValueError("a fixed value needs no `dist`.", hint)
    distribution = chosen_by("dist", DISTRIBUTIONS, value)
    context = replace(context_of(info), dimension=dimension)
    return distribution.model_validate({**value, "dist": folded(value["dist"])}, context=context)


def read_time(value: object, info: ValidationInfo) -> Distribution:
    if names_a_table(value):
        observed = FileColumn.read(value, info).read_with(durations, context_of(info))
        return Empirical.model_construct(dist="empirical", values=observed)
    return read_distribution(value, info, TIME)


TYPED_DISTRIBUTION = Annotated[  # type: ignore[valid-type]
    Union[*DISTRIBUTIONS.values(), FileColumn],
    Field(title="distribution"),
]
TYPED_TIME = Seconds | TYPED_DISTRIBUTION
Time = Annotated[Distribution, read_by(read_time, TYPED_TIME)]
