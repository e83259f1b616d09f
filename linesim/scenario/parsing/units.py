"""Quantities with units. Common spellings are in a table. pint, which starts slowly, reads the rest."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, lru_cache
from typing import Any

from linesim.errors import InputError, Problem
from linesim.scenario.field_errors import BadValueError, listed, shown
from linesim.scenario.parsing.numbers import DecimalMark, check_magnitude, parse_number, split_number, tidy

ABSOLUTE_ZERO = -273.15
HOUR = 3600.0
JOULES_PER_KWH = 3.6e6


@dataclass(frozen=True, eq=False)
class Dimension:
    """A kind of quantity. `factors` turn each usual spelling into `base`, the internal unit."""

    name: str
    base: str
    example: str
    factors: Mapping[str, float] = field(repr=False)

    @property
    def usual_unit(self) -> str:
        return self.example.partition(" ")[2]


TIME = Dimension(
    "time",
    "s",
    "12 s",
    {"s": 1, "min": 60, "h": 3600, "d": 86_400, "week": 604_800, "year": 31_557_600, "ms": 1e-3},
)
LENGTH = Dimension(
    "length", "m", "100 mm", {"mm": 1e-3, "um": 1e-6, "m": 1, "cm": 1e-2, "in": 0.0254, "ft": 0.3048}
)
SPEED = Dimension("speed", "m/s", "0.2 m/s", {"m/s": 1, "m/min": 1 / 60, "mm/s": 1e-3, "km/h": 1 / 3.6})
POWER = Dimension("power", "W", "20 kW", {"kW": 1e3, "W": 1, "MW": 1e6})
FORCE = Dimension("force", "N", "500 kN", {"kN": 1e3, "N": 1, "MN": 1e6, "tf": 9806.65, "kgf": 9.80665})
TORQUE = Dimension("torque", "N*m", "2 kNm", {"Nm": 1, "kNm": 1e3})
PRESSURE = Dimension("stress", "Pa", "350 MPa", {"MPa": 1e6, "GPa": 1e9, "N/mm2": 1e6, "kPa": 1e3, "Pa": 1})
TEMPERATURE = Dimension("temperature", "degC", "20 °C", {"C": 1, "K": 1, "F": 5 / 9})
DENSITY = Dimension("density", "kg/m**3", "7850 kg/m3", {"kg/m3": 1, "g/cm3": 1e3, "kg/dm3": 1e3})
SPECIFIC_HEAT = Dimension("specific heat", "J/kg/K", "470 J/kgK", {"J/kgK": 1, "kJ/kgK": 1e3, "J/gK": 1e3})
EXPANSION = Dimension(
    "expansion coefficient", "1/K", "11.5e-6 /K", {"/K": 1, "um/mK": 1e-6, "ppm/K": 1e-6, "/F": 1.8}
)
CONDUCTIVITY = Dimension("conductivity", "W/m/K", "46 W/mK", {"W/mK": 1})
HEAT_TRANSFER = Dimension("heat transfer coefficient", "W/m**2/K", "15 W/m2K", {"W/m2K": 1, "kW/m2K": 1e3})
CONDUCTANCE = Dimension("conductance", "W/K", "20 W/K", {"W/K": 1, "kW/K": 1e3})
POWER_DENSITY = Dimension("power per volume", "W/m**3", "2 MW/m3", {"MW/m3": 1e6, "kW/m3": 1e3, "W/m3": 1})
MASS_FLOW = Dimension(
    "mass per time", "kg/s", "0.5 kg/h", {"kg/h": 1 / 3600, "kg/d": 1 / 86_400, "kg/min": 1 / 60, "kg/s": 1}
)
DIMENSIONS = tuple(value for value in list(globals().values()) if isinstance(value, Dimension))

_TEMPERATURE_ZEROS = {"C": 0.0, "K": ABSOLUTE_ZERO, "F": -32 * 5 / 9}
_OTHER_SPELLINGS = {
    "s": "sec secs second seconds с сек секунд секунды секунда",
    "min": "mins minute minutes мин минут минуты минута хв",
    "h": "hr hrs hour hours ч час часа часов часы",
    "d": "day days сут суток сутки дн день дня дней дни",
    "week": "weeks wk нед",
    "year": "years yr лет",
    "ms": "мс",
    "mm": "мм millimetre millimetres millimeter millimeters",
    "um": "µm μm мкм micron microns micrometre micrometres micrometer micrometers",
    "cm": "см",
    "m": "м metre metres meter meters",
    "km": "км",
    "in": "inch inches",
    "W": "вт",
    "kW": "квт",
    "MW": "МВт",
    "N": "н",
    "kN": "кн",
    "MN": "МН",
    "Nm": "нм",
    "kNm": "кнм",
    "tf": "тс",
    "kgf": "кгс",
    "Pa": "па",
    "kPa": "кпа",
    "MPa": "мпа",
    "GPa": "гпа",
    "J": "дж",
    "kJ": "кдж",
    "kg": "кг",
    "g": "г",
    "K": "к град kelvin",
    "kgK": "кгк",
    "mK": "мк",
    "C": "degc celsius",
    "F": "degf fahrenheit",
}
_WORDS = {word: unit for unit, words in _OTHER_SPELLINGS.items() for word in words.split()}
_SYMBOLS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−º˚", "0123456789--°°") | {ord("℃"): "°C"}
# In these a small m means milli, so their case counts.
_MEGA = {"MW", "MN", "MW/m3"}
_STARTS_WITH_A_NUMBER = re.compile(r"[\WØø]*(?:\d|nan|inf)", re.IGNORECASE)
_POWER_OF_TEN = re.compile(r"[x×·*] ?10(?:\^|\*\*)?(-[0-9]{1,2})")
# pint evaluates arithmetic, so it sees only words with one-digit powers.
_FACTOR = r"[^\W\d]{1,20}(?:(?:\^|\*\*)?-?[1-4])?"
_TIME_PREFIXES = ("", "milli", "micro")
_USUAL_PREFIXES = (*_TIME_PREFIXES, "nano", "centi", "deci", "kilo", "mega", "giga")
_SAFE_FOR_PINT = re.compile(rf"(?:1?/)?{_FACTOR}(?:(?:[*/· ]|/\(){_FACTOR}\)?){{0,4}}")


def parse_quantity(value: object, dimension: Dimension, decimal: DecimalMark | None = None) -> float:
    """`value`, such as "1,5 min", in SI units; a temperature in °C. Raises BadValueError."""
    if isinstance(value, str):
        return _parse_text(value, dimension, decimal)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _bare(parse_number(value), dimension)
    raise _not_a(dimension, value)


def convert(number: float, unit: str, dimension: Dimension) -> float:
    """`number` of `unit`, in the internal unit. Raises BadValueError."""
    factor, zero = scale_of(unit, dimension)
    return number * factor + zero


@lru_cache(maxsize=512)
def is_unit(unit: str, dimension: Dimension) -> bool:
    """Whether `unit` is one of the tabulated spellings."""
    return _tabulated(unit, dimension) is not None


@lru_cache(maxsize=512)
def is_any_unit(unit: str) -> bool:
    return len(unit) < 30 and any(is_unit(unit, dimension) for dimension in DIMENSIONS)


def dimension_of(text: str) -> Dimension | None:
    """The dimension of a quantity such as "20 kW", if its unit is tabulated. Raises BadValueError."""
    unit = split_number(text)[1]
    return next((dimension for dimension in DIMENSIONS if is_unit(unit, dimension)), None)


@lru_cache(maxsize=512)
def scale_of(unit: str, dimension: Dimension) -> tuple[float, float]:
    """The factor and the offset that turn `unit` into the internal unit."""
    if spelling := _tabulated(unit, dimension):
        return dimension.factors[spelling], _TEMPERATURE_ZEROS[spelling] if dimension is TEMPERATURE else 0.0
    if dimension is not TEMPERATURE and (factor := _factor_from_pint(unit, dimension)):
        return factor, 0.0
    usual = [{"um": "µm", "C": "°C", "F": "°F"}.get(name, name) for name in dimension.factors][:4]
    raise BadValueError(
        f"{shown(unit)} is not a unit of {dimension.name}.",
        f"Use {listed(usual, 'or')}, as in {dimension.example}.",
    )


def show(value: float, dimension: Dimension, unit: str = "") -> str:
    """`value` for a message, in `unit` or the dimension's usual one."""
    unit = unit or dimension.usual_unit
    factor, zero = scale_of(unit, dimension)
    return f"{(value - zero) / factor:.6g} {unit}"


@lru_cache(maxsize=4096)
def _parse_text(text: str, dimension: Dimension, decimal: DecimalMark | None) -> float:
    if len(text) > 80 or not _STARTS_WITH_A_NUMBER.match(text):
        raise _not_a(dimension, text)
    number, unit = split_number(text.lstrip("Øø⌀") if dimension is LENGTH else text, decimal)
    if re.match(r"(?:[^\W\d]+ ?)?(?:[:±…—]|\+/?-) ?[0-9]|- ?[0-9]|to [0-9]", unit):
        raise _not_a(dimension, text)
    if not unit:
        return _bare(number, dimension)
    if power := _POWER_OF_TEN.match(unit := unit.translate(_SYMBOLS)):
        number, unit = number * 10.0 ** int(power[1]), unit[power.end() :]
    if (
        dimension is TIME
        and number >= 0
        and (more := re.fullmatch(r"([^\W\d]+)\.? ?([0-9].*[^\W\d]\.?)", unit))
    ):
        return convert(number, more[1], TIME) + _parse_text(more[2], TIME, decimal)  # 1 h 30 min
    return check_magnitude(convert(number, unit, dimension))


def _not_a(dimension: Dimension, value: object) -> BadValueError:
    hint = f"Write it as in {dimension.example}."
    if dimension is TIME and ":" in str(value) and isinstance(value, str):
        hint = "Write it with units, as in 1 min 30 s."
    elif dimension is TIME and (
        isinstance(value, list) or re.search("[0-9].*[^0-9.,].*[0-9]", str(value)[:80])
    ):
        hint += " A time that varies is written as in {dist: uniform, min: 8 s, max: 12 s}."
    return BadValueError(f"{shown(value)} is not {_a(dimension)}.", hint)


def _bare(number: float, dimension: Dimension) -> float:
    if number:
        hint = f"Write {_a(dimension)} with its unit, as in {number:g} {dimension.usual_unit}."
        raise BadValueError(f"{number:g} has no unit.", hint)
    return 0.0


def _a(dimension: Dimension) -> str:
    return f"{'an' if dimension.name[0] in 'aeiou' else 'a'} {dimension.name}"


def _tabulated(unit: str, dimension: Dimension) -> str | None:
    spelling = _plain_spelling(unit, dimension)
    if spelling in dimension.factors:
        return spelling
    return next((u for u in dimension.factors if u.lower() == spelling.lower() and u not in _MEGA), None)


def _plain_spelling(unit: str, dimension: Dimension) -> str:
    """`Вт/(м²·°С)`, `W m-2 K-1` and `W/m^2/K` all become `W/m2K`."""
    unit = re.sub("° ?[СсCc]", " C", tidy(unit).translate(_SYMBOLS))
    if dimension is TEMPERATURE:
        unit = re.sub(r"^[Сс]$|^град\.?$", "C", re.sub(r"^deg(?:rees?)? ", "", unit))
    unit = re.sub(
        r"[^\W\d_²³]+", lambda word: _WORDS.get(word[0], _WORDS.get(word[0].lower(), word[0])), unit
    )
    if dimension is not TEMPERATURE:
        unit = re.sub(r"(?<![A-Za-z])C\b", "K", unit)
    unit = re.sub(r"\^|\*\*", "", unit)
    unit = re.sub(r"([A-Za-z]+)-([1-3])", lambda power: f"/{power[1]}{power[2].strip('1')}", unit)
    above, slash, below = re.sub(r"[ ()·⋅∙*×.°-]", "", unit).partition("/")
    return above.removesuffix("1") + slash + below.replace("/", "") if slash else above


def _factor_from_pint(unit: str, dimension: Dimension) -> float | None:
    unit = tidy(unit).translate(_SYMBOLS)
    # pint takes a kVA for a kW, which at a heater's cos φ is twice too much.
    if not _SAFE_FOR_PINT.fullmatch(unit) or unit.endswith("VA"):
        return None
    expression = re.sub(r"(?<=[^\W\d])(-?[1-4])", r"**\1", re.sub("^/", "1/", unit))
    registry = _registry()
    try:
        # Nobody means hectoseconds by "hs". Such a word is a slip, or the plural of another unit.
        allowed = _TIME_PREFIXES if dimension is TIME else _USUAL_PREFIXES
        for word in re.findall(r"[^\W\d]+", expression):
            if not any(prefix in allowed for prefix, _, _ in registry.parse_unit_name(word)[:1]):
                return None
        return float(registry.Quantity(1.0, registry.parse_units(expression)).m_as(dimension.base))
    except Exception:  # pint's parser raises many kinds of error, and each means "not such a unit".
        return None


@cache
def _registry() -> Any:
    try:
        import pint
    except Exception as error:  # An old pint fails with a TypeError.
        cause = f"The package pint, which converts unusual units, cannot be imported: {error}"
        raise InputError(Problem(cause, "Run: pip install --upgrade pint")) from error
    return pint.UnitRegistry()
