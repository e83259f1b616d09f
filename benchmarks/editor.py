"""How soon the editor shows the effect of an edit, measured in Chromium.

The time runs from the moment at which a field hands over its value. It does so on Tab, or 0.3 s after the
last key. Each edit gives a line that the editor has not seen.

    python benchmarks/editor.py [EXAMPLE EQUIPMENT]
"""

import statistics
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from linesim.installed import version_and_build
from linesim.scenario.examples import MAIN_EXAMPLE, copy_example, examples
from tests.support.browser import chromium
from tests.support.editor import Planner, running_editor

EDITS = 20
EDIT_AND_TIME = """async ([field, value]) => {
  const text = (selector) => document.querySelector(selector).textContent;
  const until = (test) => new Promise((done) => {
    const look = () => (test() ? done(performance.now() - start) : setTimeout(look, 2));
    look();
  });
  const before = text(".capacity");
  field.focus();
  field.value = value;
  field.dispatchEvent(new Event("input"));
  const start = performance.now();
  field.blur();
  const capacity = await until(() => text(".capacity") !== before && /[0-9]/.test(text(".capacity")));
  return [capacity, await until(() => !document.querySelector(".figures.stale"))];
}"""


def main(example=MAIN_EXAMPLE, heater="gear-heater"):
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = copy_example(examples()[example], Path(folder, "line.yaml"))[0]
        with running_editor(folder, path.name) as (_, address):
            planner = Planner(browser, address)
            planner.figure("throughput_per_h")
            planner.select(heater)
            field = planner.field(f"equipment.{heater}.power").element_handle()
            times = [planner.page.evaluate(EDIT_AND_TIME, [field, f"{6 + k / 4} kW"]) for k in range(EDITS)]
    print(f"{version_and_build()}, {example}, {EDITS} edits")
    for name, values in zip(("Capacity estimate", "Simulation"), zip(*times, strict=True), strict=True):
        print(
            f"{name:18} median {statistics.median(values) / 1000:.2f} s, longest {max(values) / 1000:.2f} s"
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
