"""The washer of docs/explanation/architecture.md is all that a new kind of equipment needs."""

import re
from pathlib import Path
from typing import Any

import pytest

from linesim.engine.build import wiring
from linesim.engine.clock.timers import ticks
from linesim.engine.equipment.station import Phase, Slot, Station
from linesim.engine.flow.moves import Part, Step
from linesim.engine.records.states import SETUP
from linesim.installed import is_compiled
from tests.support.small_lines import ONE, finishes, run, shares

PAGE = Path(__file__).parents[2] / "docs" / "explanation" / "architecture.md"


@pytest.mark.skipif(is_compiled(), reason="A compiled class can only be subclassed in a compiled module.")
def test_the_washer_drains_between_parts_and_pauses_for_a_failure(monkeypatch):
    code = re.search(r"```py\n(class Drain.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)[1]
    names = {each.__name__: each for each in (Any, Part, Phase, Slot, Station, Step, ticks)} | {
        "SETUP": SETUP
    }
    exec(code.replace("self.equipment.settings.drain", "120"), names)
    monkeypatch.setitem(wiring.PLACES, "machine", names["Washer"])
    # The first draining, from 10 to 12 min, is held up by a repair of 5 min.
    result = run(ONE, "run.units=2", "equipment.M.failures={between: 11 min, repair: 5 min, clock: calendar}")
    assert finishes(result) == [10, 27]
    assert shares(result, "M") == {"working": 20 / 27, "setup": 2 / 27, "down": 5 / 27}
