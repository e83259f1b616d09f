"""The ring diagram and the replay, measured as the browser draws them."""

import math
from pathlib import Path

import pytest

from linesim import load, simulate
from linesim.report.base.page import Page

TWO_STANDS = Path(__file__).parents[1] / "cases" / "two-stands.yaml"

# Probes the drawn shapes point by point, so that the test does not rely on the page's own labels.
MEASURE_RINGS = """() => [...document.querySelectorAll(".ring-diagram .ring")].map((ring) => {
  const covers = (shape, radius, degrees) => shape.isPointInFill(new DOMPoint(
    -radius * Math.sin(degrees * Math.PI / 180), -radius * Math.cos(degrees * Math.PI / 180)));
  const band = ring.querySelector(".band");
  const radii = Array.from({ length: 6000 }, (_, k) => (k + 0.5) / 20).filter((r) => covers(band, r, 77));
  const [inner, outer] = [radii[0] - 0.025, radii.at(-1) + 0.025];
  const arcs = [...ring.querySelectorAll(".arc")];
  const states = Array.from({ length: 360 }, (_, degree) =>
    arcs.find((arc) => covers(arc, (inner + outer) / 2, degree + 0.5))?.dataset.state ?? "idle");
  return { name: ring.dataset.name, inner, outer, states };
})"""

WATCH_PRINTING = """() => addEventListener("beforeprint", () => {
  const count = (selector, test) => [...document.querySelectorAll(selector)].filter(test).length;
  globalThis.printed = {
    faded: count(".sankey-link", (link) => getComputedStyle(link).opacity < 1),
    overflowing: count(".chart .main-svg", (svg) => svg.getAttribute("width") > 695),
    folded: count("details:has(pre)", (details) => !details.open),
  };
})"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory, awkward):
    folder = tmp_path_factory.mktemp("reports")
    simulate(load(TWO_STANDS, ["run.duration=1 h"])).save_report(folder / "cell.html")
    awkward.save_report(folder / "hot.html")
    return folder


@pytest.fixture
def cell(tab, folder):
    """The monograph's cell. Its trace starts with a cycle, as the warm-up of 1 h is ten of them."""
    return tab.open(folder / "cell.html")


@pytest.fixture
def hot_line(tab, folder):
    return tab.open(folder / "hot.html")


@pytest.fixture(scope="module")
def rings(tab, folder):
    return {ring["name"]: ring for ring in tab.open(folder / "cell.html").page.evaluate(MEASURE_RINGS)}


def seek(page, seconds):
    page.locator(".slider").evaluate(
        "(slider, at) => { slider.value = at; slider.dispatchEvent(new Event('input')); }", seconds
    )


def place(page, name):
    return page.locator(".place").filter(has=page.locator(".name").get_by_text(name, exact=True))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2


def test_the_rings_follow_the_monographs_order_and_have_equal_areas(rings):
    assert list(rings) == ["E", "A1", "A2", "A3", "D", "B1", "B2", "C"]
    areas = [math.pi * (ring["outer"] ** 2 - ring["inner"] ** 2) for ring in rings.values()]
    assert areas == pytest.approx([areas[0]] * 8, rel=0.01)


def test_the_arcs_measure_the_monographs_angles(rings):
    assert rings["D"]["states"].count("working") == 220
    assert rings["E"]["states"].count("working") == 169
    assert 360 - rings["B1"]["states"].count("idle") == 132
    assert 360 - rings["B2"]["states"].count("idle") == 167


def test_time_runs_anticlockwise(rings):
    """The gear is fetched for 20 s and then heats for 100 s."""
    assert rings["D"]["states"][:121] == ["idle"] * 20 + ["working"] * 100 + ["idle"]


def test_the_table_gives_the_angles_k_and_lambda(cell):
    rows = cell.page.locator(".block", has_text="Steady cycle: angles").locator("tbody tr").all_inner_texts()
    assert " ".join(rows[1].split()) == "D 220° 220° 61.1 % 61.1 %"
    assert " ".join(rows[3].split()) == "B2 55° 167° 15.3 % 46.4 %"


def test_the_replay_shows_the_monographs_timeline(cell):
    page = cell.page
    seek(page, 60)
    assert place(page, "D").locator(".status").text_content() == "heating"
    assert place(page, "B1").locator(".status").text_content() == "waiting"
    assert page.locator(".floor .part").count() == 2
    seek(page, 126)  # halfway through carrying the gear from D to B1
    halfway = (centre(place(page, "D")) + centre(place(page, "B1"))) / 2
    assert centre(page.locator(".transporter")) == pytest.approx(halfway, abs=2)
    seek(page, 361)
    assert place(page, "C").locator(".status").text_content() == "1 finished"


def test_the_replay_marks_the_bottleneck(cell):
    # Under its program a second heater would never be used, so the transporter is the limit.
    assert cell.page.locator(".floor .halo").count() == 1
    assert cell.page.locator(".transporter .halo").count() == 1


def test_the_replay_plays_and_pauses(cell):
    page = cell.page
    seek(page, 0)
    before = page.locator(".floor").inner_html()
    page.locator(".speed").select_option("100")
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("() => document.querySelector('.slider').valueAsNumber > 30")
    page.get_by_role("button", name="Pause").click()
    stopped = page.locator(".slider").input_value()
    page.evaluate("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    assert page.locator(".slider").input_value() == stopped
    assert page.locator(".floor").inner_html() != before
    assert cell.errors == []


def test_parts_are_coloured_by_temperature_and_buffers_fill(hot_line):
    page = hot_line.page
    blues, levels = set(), set()
    for seconds in range(0, 2400, 160):
        seek(page, seconds)
        fills = page.locator(".floor .part path[fill]").evaluate_all(
            "all => all.map((p) => p.getAttribute('fill'))"
        )
        blues |= {int(fill[4:-1].split(",")[2]) for fill in fills}
        levels.add(place(page, "rack").locator(".status").text_content())
    assert min(blues) < 60 < 200 < max(blues)  # from red-hot to the grey of the shop
    assert {"0 of 3", "1 of 3"} <= levels


def test_charts_keep_names_as_typed(hot_line):
    labels = hot_line.page.locator("figure", has_text="Time by state").locator(".ytick").all_text_contents()
    assert sorted(labels) == ["</script>", "<b>heater", "=SUM(A1)", "[red]"]


def test_it_prints_to_pdf(hot_line):
    """What is measured here is the page as it is while the paper is being printed."""
    page = hot_line.page
    page.evaluate(WATCH_PRINTING)
    assert page.pdf().startswith(b"%PDF")
    assert page.evaluate("() => printed") == {"faded": 0, "overflowing": 0, "folded": 0}
    assert hot_line.errors == []


def test_keys_are_shown_as_code_but_not_within_a_name(tab, folder):
    (folder / "prose.html").write_text(Page("Run", "", 'Give "`a`" a `<b>count` of 5 %.').html(), "utf-8")
    answer = tab.open(folder / "prose.html").page.locator(".answer")
    assert answer.text_content() == 'Give "`a`" a <b>count of 5 %.'
    assert answer.locator("code").all_text_contents() == ["<b>count"]
