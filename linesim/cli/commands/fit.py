"""`linesim fit`: the ISO 286 limits of a fit."""

import re
from typing import Annotated

import typer

from linesim.cli.options import AsJson, print_json, show
from linesim.errors import InputError, Problem
from linesim.physics.fits import Band, Fit, limits
from linesim.report.base.terminal import heading, paragraph, stack, table
from linesim.scenario.field_errors import LOOK_ALIKES, BadValueError
from linesim.scenario.parsing import units

_SIZE_AND_FIT = re.compile(r"[Ø⌀ø]?\s*(.*?)\s*([^\W\d]{1,2}\d{1,2}\s*[/\\-]\s*[^\W\d]{1,2}\d{1,2})")
_FORM = "Give the nominal diameter and the fit, as in: linesim fit 100 H8/u8"


def command(
    words: Annotated[
        list[str],
        typer.Argument(metavar="DIAMETER FIT", help="As in 100 H8/u8. A bare diameter is in millimetres."),
    ],
    as_json: AsJson = False,
) -> None:
    """Look up the ISO 286 limits of a fit, for diameters up to 3150 mm."""
    diameter, designation = _read(" ".join(words).strip())
    try:
        fit = limits(diameter, designation)
    except ValueError as error:
        raise InputError(Problem(str(error))) from None
    if as_json:
        bands = {"hole_um": fit.hole, "shaft_um": fit.shaft, "interference_um": fit.interference}
        print_json({name: _micrometres(band) for name, band in bands.items()})
        return
    rows = [_row(name, diameter, band) for name, band in (("Hole", fit.hole), ("Shaft", fit.shaft))]
    columns = ["", "Lower, µm", "Upper, µm", "Smallest, mm", "Largest, mm"]
    show(stack(heading(f"{diameter * 1e3:g} mm {designation}"), table(columns, rows), paragraph(_kind(fit))))


def _read(text: str) -> tuple[float, str]:
    match = _SIZE_AND_FIT.fullmatch(text[:100])
    if not match or not match[1]:
        raise InputError(Problem(f'"{text[:100]}" is not a diameter followed by a fit.', _FORM))
    size = f"{match[1]} mm" if match[1][-1].isdigit() else match[1]
    try:
        return units.parse_quantity(size, units.LENGTH), "".join(match[2].split()).translate(LOOK_ALIKES)
    except BadValueError as error:
        raise InputError(Problem(error.cause, error.hint)) from None


def _micrometres(band: Band) -> list[float]:
    """Whole numbers as such; only js and JS have halves."""
    return [int(value) if value.is_integer() else value for value in (round(x * 1e6, 1) for x in band)]


def _row(name: str, diameter: float, band: Band) -> list[str]:
    deviations = _micrometres(band)
    places = 3 if all(isinstance(value, int) for value in deviations) else 4
    sizes = [f"{(diameter + deviation) * 1e3:.{places}f}" for deviation in band]
    return [name, *(f"{value:+g}" if value else "0" for value in deviations), *sizes]


def _kind(fit: Fit) -> str:
    least, most = _micrometres(fit.interference)
    if least >= 0:
        return f"An interference fit: {least:g} to {most:g} µm of interference."
    if most <= 0:
        return f"A clearance fit: {-most:g} to {-least:g} µm of clearance."
    return f"A transition fit: from {-least:g} µm of clearance to {most:g} µm of interference."
