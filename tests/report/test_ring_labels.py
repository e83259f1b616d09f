"""The labels of the ring diagram, measured letter by letter as the browser draws them."""

from pathlib import Path

import pytest

from linesim import load, simulate
from linesim.report.base.page import Page, Section
from linesim.report.charts.ring import ring_blocks
from tests.support.robot_cells import RobotCell
from tests.support.small_lines import scenario

SCENARIOS = Path(__file__).parents[2] / "scenarios"
FIVE_STANDS = Path(__file__).with_name("five-stands.yaml")
SHORT = ["run.duration=2 h", "run.replications=1"]

# Each letter stands for a disc that fills the height of a capital.
FIND_COLLISIONS = """() => [...document.querySelectorAll(".ring-diagram")].flatMap((svg) => {
  const discs = [...svg.querySelectorAll("text")].flatMap((text) => {
    const size = parseFloat(getComputedStyle(text).fontSize);
    const toDrawing = svg.getScreenCTM().inverse().multiply(text.getScreenCTM());
    return Array.from({ length: text.getNumberOfChars() }, (_, k) => {
      const [a, b] = [text.getStartPositionOfChar(k), text.getEndPositionOfChar(k)];
      const turn = text.getRotationOfChar(k) * Math.PI / 180, up = 0.33 * size;
      const centre = [(a.x + b.x) / 2 + up * Math.sin(turn), (a.y + b.y) / 2 - up * Math.cos(turn)];
      const { x, y } = new DOMPoint(...centre).matrixTransform(toDrawing);
      return { x, y, r: 0.42 * size, of: text };
    });
  });
  const others = [...svg.querySelectorAll(".mark")].map((mark) => (
    { x: mark.cx.baseVal.value, y: mark.cy.baseVal.value, r: mark.r.baseVal.value, of: mark }));
  const lines = [...svg.querySelectorAll(".name-line")].map((line) => line.getBBox());
  const box = svg.viewBox.baseVal, all = [...discs, ...others];
  return [...new Set(discs.flatMap(({ x, y, r, of }) => {
    const faults = all.filter((d) => d.of !== of && Math.hypot(d.x - x, d.y - y) < d.r + r)
      .map((d) => `touches ${d.of.textContent}`);
    if (lines.some((line) => Math.abs(line.y - y) < r && x > line.x - r && x < line.x + line.width)) {
      faults.push("is crossed by a line");
    }
    if (x < box.x || y < box.y || x > box.x + box.width || y > box.y + box.height) faults.push("is cut off");
    return faults.map((fault) => `${of.textContent} ${fault}`);
  }))];
})"""

SMALLEST_TEXT = """() => Math.min(...[...document.querySelectorAll(".ring-diagram .labels textPath")].map(
  (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a))"""


def wide_names():
    """More rings than one drawing holds, with names in the widest letters."""
    cell = RobotCell({f"{'WМЩ組'[k % 4] * 20}{k}": 20 + 7 * k for k in range(15)})
    line = str(cell.scenario(cell.trips[::-1])).replace("shaft", "Шайба_MW")
    return scenario(line, "run.units=30")


LINES = {
    "gear-shaft": lambda: load(SCENARIOS / "gear-shaft.yaml", SHORT),
    "five stands": lambda: load(FIVE_STANDS, SHORT),
    "three quick cranes": lambda: load(
        FIVE_STANDS, [*SHORT, "equipment.crane={type: transporter, count: 3, loaded: 2 s, empty: 1 s}"]
    ),
    "wide names": wide_names,
}


@pytest.fixture(scope="module")
def diagrams_of(tab, tmp_path_factory):
    folder = tmp_path_factory.mktemp("rings")

    def open_report(name):
        if not (path := folder / f"{name}.html").exists():
            rings = Section("Ring diagram", ring_blocks(simulate(LINES[name](), jobs=1)))
            path.write_text(Page("Run", name, "", sections=[rings]).html(), encoding="utf-8")
        page = tab.open(path).page
        page.evaluate("() => document.querySelectorAll('details').forEach((each) => { each.open = true; })")
        return page

    return open_report


@pytest.mark.parametrize("name", LINES)
def test_labels_are_large_enough_and_touch_nothing(diagrams_of, name):
    page = diagrams_of(name)
    assert page.locator(".ring-diagram .labels text").count() > 20
    assert page.evaluate(FIND_COLLISIONS) == []
    assert page.evaluate(SMALLEST_TEXT) >= 9.5


def test_each_of_the_sixteen_moves_of_five_stands_has_its_number_on_the_ring(diagrams_of):
    """The shaft makes six moves, and each of five components makes two."""
    page = diagrams_of("five stands")
    labels = page.locator(".ring-diagram").first.locator(".labels text").all_text_contents()
    assert [label for label in labels if label.isdigit()] == [str(number) for number in range(1, 17)]


def test_the_list_of_moves_is_the_program_of_the_crane():
    line = load(SCENARIOS / "two-stands.yaml", SHORT)
    svg = simulate(line, jobs=1).figures()["Steady cycle"].svg
    listed = [text.split(">")[1].split("<")[0] for text in svg.split('class="move"')[1:]]
    assert listed == [f"{move.part} → {move.to}" for move in line.equipment["crane"].program]
