"""Quantities and their units."""

import math
import subprocess
import sys

import pint
import pytest

from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing import units
from linesim.scenario.parsing.units import parse_quantity


@pytest.mark.parametrize(
    ("dimension", "value", "spellings"),
    [
        (units.TIME, 90, ["90 s", "90s", "1.5 min", "1,5 min", "1 min 30 s", "90 с", "1,5 мин", "90\u00a0s"]),
        (units.TIME, 1500, ["1 500 s", "1,500.0 s", "1.500,0 s", "1'500 s", "1.5e3 s"]),
        (units.LENGTH, 60e-6, ["60 um", "60 µm", "60 μm", "60 мкм", "0.06 mm", "0,060 мм"]),
        (units.LENGTH, 0.1016, ["4 in", "4 inches", "101.6 MM", "Ø101.6 mm"]),
        (units.POWER, 20e3, ["20 kW", "20 KW", "20 кВт", "0.02 MW", "20 kilowatt"]),
        (units.TEMPERATURE, 20, ["20 °C", "20 C", "20°С", "68 °F", "293.15 K", "20 degC"]),
        (units.HEAT_TRANSFER, 15, ["15 W/m2K", "15 W/(m²·K)", "15 W/m^2/K", "15 Вт/(м²·°С)", "15 W m-2 K-1"]),
        (units.SPECIFIC_HEAT, 470, ["470 J/kgK", "470 J/(kg·K)", "0.47 kJ/(kg °C)", "470 Дж/(кг·К)"]),
        (units.EXPANSION, 11.5e-6, ["11.5e-6 /K", "11.5e-6 1/K", "11,5·10⁻⁶ K⁻¹", "11.5 µm/(m·K)"]),
        (units.CONDUCTIVITY, 46, ["46 W/mK", "46 W/(m·K)", "46 Вт/(м·К)"]),
        (units.PRESSURE, 350e6, ["350 MPa", "350 N/mm²", "350 МПа", "3500 bar"]),
        (units.SPEED, 0.2, ["0.2 m/s", "12 m/min", "0,2 м/с"]),
    ],
)
def test_a_quantity_in_each_spelling(dimension, value, spellings):
    assert [parse_quantity(text, dimension) for text in spellings] == pytest.approx([value] * len(spellings))


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    for dimension in (units.TIME, units.LENGTH, units.SPEED, units.POWER, units.FORCE, units.MASS_FLOW):
        for unit, factor in dimension.factors.items():
            assert registry.Quantity(1, unit).m_as(dimension.base) == pytest.approx(factor), unit


def test_usual_units_need_no_heavy_import(case):
    folder = case("ring").folder
    script = (
        "import sys, pathlib, linesim.scenario as s; [s.load(p) for p in pathlib.Path().glob('*.yaml')];"
        "print(*{'pint', 'pandas', 'scipy'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=folder).strip() == b""


@pytest.mark.parametrize(
    ("value", "words"),
    [
        (10, "10 s"),
        ("1,500 s", "1.5 or 1500"),
        ("nan s", "finite"),
        ("inf s", "finite"),
        (math.inf, "finite"),
        ("1e300 s", "too large"),
        ("10 kW", "not a unit of time"),
        ("10 m", "not a unit of time"),
        ("9**9**9 s", "not a unit of time"),
        (True, "not a time"),
    ],
)
def test_what_is_not_a_time_is_refused_with_its_cause(value, words):
    with pytest.raises(BadValueError, match=words):
        parse_quantity(value, units.TIME)


def test_milliwatts_are_not_megawatts():
    assert parse_quantity("5 mW", units.POWER) == pytest.approx(0.005)
