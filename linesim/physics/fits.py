"""ISO 286 limits and fits for sizes up to 3150 mm.

The tables in `data/` are in micrometres, by size bands that run (over, up to and including].
"""

import csv
import re
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

LARGEST_MM = 3150
GRADES = range(3, 13)
_SHAFT_LETTERS = ("f", "g", "h", "js", *"kmnprstuvxyz", "za", "zb", "zc")
_DESIGNATION = re.compile(r"\s*([A-Za-z]{1,2})\s*([0-9]{1,2})\s*[/\\-]?\s*([A-Za-z]{1,2})\s*([0-9]{1,2})\s*")

Band = tuple[float, float]
"""A lower and an upper limit."""


@dataclass(frozen=True)
class Fit:
    """The limit deviations of a hole and a shaft from their nominal size, in metres."""

    hole: Band
    shaft: Band

    @property
    def interference(self) -> Band:
        """The least and the greatest diametral interference; a negative one is a clearance."""
        return round(self.shaft[0] - self.hole[1], 12), round(self.shaft[1] - self.hole[0], 12)


def limits(diameter: float, designation: str) -> Fit:
    """The limits of a fit such as "H8/u8". Raises ValueError, in plain words, if there is no such fit."""
    hole, hole_grade, shaft, shaft_grade = _parse(designation)
    # Rounded, so that 0.08 m counts as the 80 mm at a band's edge and not as slightly more.
    size = round(diameter * 1e3, 6)
    if not 0 < size <= LARGEST_MM:
        raise ValueError(f"ISO 286 covers sizes over 0 up to {LARGEST_MM} mm, not {size:g} mm.")
    return Fit(_metres(_hole(size, hole, hole_grade)), _metres(_shaft(size, shaft, shaft_grade)))


def _parse(designation: str) -> tuple[str, int, str, int]:
    match = _DESIGNATION.fullmatch(designation)
    if not match:
        raise ValueError(f'"{designation}" is not a fit; a fit names the hole, then the shaft, as in H8/u8.')
    hole, shaft = match[1], match[3]
    if not hole[0].isupper() or not shaft.islower():
        raise ValueError(
            f'"{designation}" is not a fit; the hole comes first, in capitals, '
            "and the shaft second, in small letters, as in H8/u8."
        )
    for letter, grade in ((hole, int(match[2])), (shaft, int(match[4]))):
        if letter.lower() not in _SHAFT_LETTERS:
            known = ", ".join(_SHAFT_LETTERS)
            known = known.upper() if letter == hole else known
            raise ValueError(f'The tables have no deviation "{letter}"; they have {known}.')
        if grade not in GRADES:
            raise ValueError(f"The tables have no grade {grade}; they have {GRADES[0]} to {GRADES[-1]}.")
    return hole.upper(), int(match[2]), shaft, int(match[4])


def _shaft(size: float, letter: str, grade: int) -> Band:
    tolerance = _tolerance(size, grade)
    if letter == "js":
        return -tolerance / 2, tolerance / 2
    deviation = _fundamental(size, letter)
    if letter in ("f", "g", "h"):
        return deviation - tolerance, deviation
    if letter == "k" and not 4 <= grade <= 7:
        deviation = 0
    return deviation, deviation + tolerance


def _hole(size: float, letter: str, grade: int) -> Band:
    tolerance = _tolerance(size, grade)
    if letter == "JS":
        return -tolerance / 2, tolerance / 2
    if letter in ("F", "G", "H"):
        lower = -_fundamental(size, letter)
        return lower, lower + tolerance
    upper = _upper_hole_deviation(size, letter, grade)
    return upper - tolerance, upper


def _upper_hole_deviation(size: float, letter: str, grade: int) -> float:
    """ES of the holes K to ZC: the shaft's deviation mirrored, with the standard's exceptions."""
    mirrored = -_fundamental(size, letter)
    if not 3 < size <= 500:
        return mirrored
    if letter == "M" and grade == 6 and 250 < size <= 315:
        return -9
    if grade > (8 if letter in ("K", "M", "N") else 7):
        return 0 if letter in ("K", "N") else mirrored
    if grade - 1 not in GRADES:
        raise ValueError(f"The tables have no hole {letter}{grade}; its finest grade is {grade + 1}.")
    return mirrored + _tolerance(size, grade) - _tolerance(size, grade - 1)


def _tolerance(size: float, grade: int) -> float:
    return float(_row("iso286-grades.csv", size)[f"IT{grade}"])


def _fundamental(size: float, letter: str) -> float:
    """The fundamental deviation of the shaft with this letter."""
    if letter.lower() == "h":
        return 0.0
    cell = _row("iso286-shaft-deviations.csv", size)[letter.lower()]
    if not cell:
        rows = [row for row in _table("iso286-shaft-deviations.csv") if row[letter.lower()]]
        raise ValueError(
            f'ISO 286 has no deviation "{letter}" at {size:g} mm; '
            f"it has one over {rows[0]['over_mm']} up to {rows[-1]['up_to_mm']} mm."
        )
    return float(cell)


def _row(table: str, size: float) -> dict[str, str]:
    return next(row for row in _table(table) if size <= float(row["up_to_mm"]))


@cache
def _table(name: str) -> list[dict[str, str]]:
    text = (files("linesim.physics") / "data" / name).read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))


def _metres(band: Band) -> Band:
    # Adding zero turns the -0.0 of a mirrored H into 0.0.
    return band[0] / 1e6 + 0.0, band[1] / 1e6 + 0.0
