import json

import pytest

from linesim.cli import main


@pytest.mark.parametrize(
    "words",
    [
        ["100", "H8/u8"],
        ["100H8/u8"],
        ["100", "mm", "H8", "/", "u8"],
        ["Ø100,0", "Н8/u8"],
        ["3.9 in", "H8/u8"],
    ],
)
def test_a_fit_is_read_as_people_write_it(words, capsys):
    assert main(["fit", *words, "--json"]) == 0
    document = json.loads(capsys.readouterr().out)
    assert document == {"hole_um": [0, 54], "shaft_um": [124, 178], "interference_um": [70, 178]}


@pytest.mark.parametrize(
    ("fit", "shown"),
    [
        ("H7/s6", ["+43", "40.059", "interference fit: 18 to 59 µm"]),
        ("H7/g6", ["-25", "39.975", "clearance fit: 9 to 50 µm"]),
        ("JS7/h6", ["39.9875", "from 28.5 µm of clearance to 12.5 µm of interference"]),
    ],
)
def test_the_terminal_shows_the_limits_and_the_kind_of_fit(fit, shown, capsys):
    assert main(["fit", "40", fit]) == 0
    printed = capsys.readouterr().out
    assert [words for words in shown if words not in printed] == []


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["H8/u8"], "linesim fit 100 H8/u8"),
        (["100", "H8"], "linesim fit 100 H8/u8"),
        (["4000", "H8/u8"], "3150 mm"),
        (["nan", "H8/u8"], "nan"),
        (["1,500", "H8/u8"], "1,500"),
        (["100 kg", "H8/u8"], "length"),
        (["100", "h8/U8"], "hole comes first"),
    ],
)
def test_bad_input_is_explained(words, cause, capsys):
    assert main(["fit", *words]) == 2
    assert cause in capsys.readouterr().err
