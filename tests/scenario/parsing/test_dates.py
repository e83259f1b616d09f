"""Dates in their usual spellings."""

import datetime as dt

import pytest

from linesim.scenario.field_errors import BadValueError
from linesim.scenario.parsing.dates import parse_moment


@pytest.mark.parametrize(
    "text",
    [
        *("2027-03-14", "2027/3/14", "20270314", "14.03.2027", "14.03.27", "14/03/2027", "3/14/2027"),
        *("14 Mar 2027", "14-Mar-27", "March 14, 2027", "Sun, 14 March 2027", "14 марта 2027 г."),
    ],
)
def test_a_date_in_each_spelling(text):
    assert parse_moment(text) == dt.datetime(2027, 3, 14)


@pytest.mark.parametrize("text", ["2027-03-14T14:30:00Z", "14.03.2027 14:30", "3/14/2027 2:30 PM"])
def test_a_date_with_a_time_of_day(text):
    assert parse_moment(text) == dt.datetime(2027, 3, 14, 14, 30)


@pytest.mark.parametrize(("text", "words"), [("03/04/2027", "ambiguous"), ("2027-02-30", "not a date")])
def test_an_ambiguous_date_is_refused(text, words):
    with pytest.raises(BadValueError, match=words):
        parse_moment(text)
