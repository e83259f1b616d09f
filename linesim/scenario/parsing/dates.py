"""Dates and times of day in their usual spellings."""

import datetime as dt
import re

from linesim.scenario.field_errors import BadValueError, shown

_MONTHS = (
    "january januar январь января",
    "february februar февраль февраля",
    "march märz mrz март марта",
    "april апрель апреля",
    "may mai май мая",
    "june juni июнь июня",
    "july juli июль июля",
    "august август августа",
    "september сентябрь сентября",
    "october oktober октябрь октября",
    "november ноябрь ноября",
    "december dezember декабрь декабря",
)
# An offset from UTC is ignored, because shifts follow local time.
_CLOCK = re.compile(
    r"(?:(?<=[0-9])t|,? )([0-9]{1,2}):([0-9]{2})(?::([0-9]{2})(?:[.,][0-9]+)?)?"
    r" ?([ap]m)? ?(?:z|utc|gmt|[+-][0-9]{2}:?(?:[0-9]{2})?)?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? ")
_YEAR_FIRST = re.compile(r"([0-9]{4})([-./]?)([0-9]{1,2})\2([0-9]{1,2})")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-./]) ?([0-9]{1,2})\2 ?([0-9]{4}|[0-9]{2})")
_DAY, _MONTH, _YEAR = (
    r"(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?",
    r"(?P<month>[^\W\d]{3,})",
    r"(?P<year>[0-9]{2,4})",
)
_NAMED = [re.compile("[-./, ]+".join(order)) for order in ((_DAY, _MONTH, _YEAR), (_MONTH, _DAY, _YEAR))]


def parse_moment(value: object, day_first: bool | None = None) -> dt.datetime:
    """A date, with its time of day if it has one. `day_first` decides 03/04/2027. Raises BadValueError."""
    date, clock = _split(value)
    try:
        year, month, day = _date(date, day_first)
        moment = dt.datetime(year + 2000 if year < 100 else year, month, day) + _since_midnight(clock)
    except BadValueError:
        raise
    except (ValueError, OverflowError):
        raise BadValueError(
            f"{shown(value)} is not a date.", "Write 2027-03-04, or 2027-03-04 14:30."
        ) from None
    if not 1950 <= moment.year <= 2200:
        raise BadValueError(f"{shown(value)} is in the year {moment.year}.", "Give a year from 1950 to 2200.")
    return moment


def looks_like_date(value: object) -> bool:
    date, _ = _split(value)
    year_first = _YEAR_FIRST.fullmatch(date)
    dated = year_first and (year_first[2] or (len(date) == 8 and date.startswith("20")))
    return bool(dated or _YEAR_LAST.fullmatch(date) or _named(date))


def day_first_in(value: object) -> bool | None:
    """Whether the day comes before the month in this date, or None if the date does not show it."""
    found = _YEAR_LAST.fullmatch(_split(value)[0])
    return None if not found or max(int(found[1]), int(found[3])) <= 12 else int(found[1]) > 12


def seconds_of_day(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> int | None:
    """From a clock's digits and its "am" or "pm". None if that is no valid time; 24:00 ends the day."""
    hour, minute, second = int(hours), int(minutes or 0), int(seconds or 0)
    if (hour, minute, second) > (24, 0, 0) or max(minute, second) > 59 or (half == "am" and hour > 12):
        return None
    if half and hour <= 12:
        hour = hour % 12 + 12 * (half == "pm")
    return 3600 * hour + 60 * minute + second


def _split(value: object) -> tuple[str, re.Match[str] | None]:
    text = _WEEKDAY.sub("", " ".join(str(value)[:80].lower().split()))
    clock = _CLOCK.search(text)
    return re.sub(r" ?г\.?$", "", text[: clock.start()] if clock else text), clock


def _named(text: str) -> tuple[int, int, int] | None:
    for found in filter(None, (form.fullmatch(text) for form in _NAMED)):
        for month, names in enumerate(_MONTHS, start=1):
            if any(name.startswith(found["month"]) for name in names.split()):
                return int(found["year"]), month, int(found["day"])
    return None


def _date(text: str, day_first: bool | None) -> tuple[int, int, int]:
    if (found := _YEAR_FIRST.fullmatch(text)) and (found[2] or len(text) == 8):
        return int(found[1]), int(found[3]), int(found[4])
    if named := _named(text):
        return named
    if not (found := _YEAR_LAST.fullmatch(text)):
        raise ValueError(text)
    first, second, year = int(found[1]), int(found[3]), int(found[4])
    if day_first is None:
        # Those who write dates with dots put the day first.
        day_first = True if found[2] == "." or first == second else day_first_in(text)
    if day_first is None:
        year += 2000 if year < 100 else 0
        hint = f"Write {year}-{second:02}-{first:02} or {year}-{first:02}-{second:02}."
        raise BadValueError(f"{shown(text)} is ambiguous: the day or the month may come first.", hint)
    return (year, second, first) if day_first else (year, first, second)


def _since_midnight(clock: re.Match[str] | None) -> dt.timedelta:
    if clock is None:
        return dt.timedelta()
    if (seconds := seconds_of_day(*clock.groups())) is None:
        raise ValueError(clock[0])
    return dt.timedelta(seconds=seconds)
