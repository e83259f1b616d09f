from pathlib import Path

import pytest

from linesim.errors import InputError
from linesim.scenario import load

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture
def case():
    """Loads a known case, with settings as on the command line."""
    return lambda name, *settings: load(CASES / f"{name}.yaml", settings)


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def ring_text():
    return (CASES / "ring.yaml").read_text(encoding="utf-8")


@pytest.fixture
def refusal():
    """Calls a function that must refuse, and gives its problems, each of which must say how to correct it."""

    def refusal(function, *arguments):
        with pytest.raises(InputError) as caught:
            function(*arguments)
        assert all(problem.cause and problem.hint for problem in caught.value.problems)
        return caught.value.problems

    return refusal
