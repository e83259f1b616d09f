"""Outlines as points and as drawings: what is read, and what is refused."""

import math
import random

import ezdxf
import pytest
from ezdxf.math import Matrix44

from linesim.errors import InputError
from linesim.joining.thermal.joint_parts import solid_of
from linesim.scenario import load
from tests.support.rings import RING_FILE
from tests.support.shapes import FLANGED_HUB, LEVER, line_with, plate_part, revolved_part

LEVER_VOLUME = (0.34 * 0.12 + math.pi / 2 * 0.06**2 - math.pi * 0.035**2) * 0.04


def volume(part, bore=70):
    return solid_of(load(RING_FILE, line_with(part, bore, power="5 kW")), "ring").volume


def as_lines(space):
    """In any order and direction, with one line twice, and ends that do not quite meet."""
    lines = [
        ((0, -60), (340, -60)),
        ((340, 60), (340, -60)),
        ((0, 60), (340.0004, 60)),
        ((340, -60), (0, -60)),
    ]
    random.Random(1).shuffle(lines)
    for line in lines:
        space.add_line(*line)
    space.add_arc((0, 0), 60, 90, 270)
    space.add_circle((0, 0), 35)


def as_polylines(space):
    space.add_lwpolyline([(0, -60, 0), (340, -60, 0), (340, 60, 0), (0, 60, 1)], format="xyb", close=True)
    space.add_polyline2d([(35, 0, 1), (-35, 0, 1)], format="xyb", close=True)


def transformed(matrix):
    def draw(space):
        as_lines(space)
        for entity in space:
            entity.transform(matrix)

    return draw


def in_a_block(space):
    as_polylines(space.doc.blocks.new("lever"))
    space.add_blockref("lever", (500, 200), dxfattribs={"rotation": 30, "xscale": -1})


def annotated(space):
    as_lines(space)
    space.doc.linetypes.add("Axis", [2.0, 1.25, -0.25, 0.25, -0.25])
    space.doc.layers.add("Old").off()
    space.add_line((-80, 0), (360, 0), dxfattribs={"linetype": "Axis"})
    space.add_circle((0, 0), 100, dxfattribs={"layer": "Old"})
    space.add_text("LEVER")
    space.add_linear_dim((0, 90), (0, 60), (340, 60)).render()
    space.add_hatch().paths.add_polyline_path([(0, 0), (9, 0), (9, 9)])


def with_more(add):
    def draw(space):
        as_polylines(space)
        add(space)

    return draw


def framed(space):
    space.add_lwpolyline(
        [(-99, -99), (400, -99), (400, 99), (-99, 99)], close=True, dxfattribs={"layer": "Frame"}
    )


@pytest.fixture
def drawn(tmp_path):
    def save(draw, units=4, version="R2010", fmt="asc", **keys):
        document = ezdxf.new(version, units=units)
        draw(document.modelspace())
        document.saveas(tmp_path / "part.dxf", fmt=fmt)
        return plate_part(file=str(tmp_path / "part.dxf"), **keys)

    return save


@pytest.mark.parametrize(
    ("draw", "how"),
    [
        (as_lines, {}),
        (as_polylines, {"fmt": "bin"}),
        (as_lines, {"version": "R12", "unit": "mm"}),
        (as_lines, {"units": 6, "unit": "mm"}),
        (transformed(Matrix44.scale(1 / 25.4)), {"units": 1}),
        (transformed(Matrix44.scale(-1, 1, 1) @ Matrix44.translate(700, -300, 0)), {}),
        (in_a_block, {}),
        (annotated, {}),
        (with_more(framed), {"layer": "0"}),
    ],
)
def test_a_drawing_gives_the_same_part_however_it_is_drawn(drawn, draw, how):
    assert volume(drawn(draw, **how)) == pytest.approx(LEVER_VOLUME, rel=1e-4)


def test_other_holes_in_a_plate_hold_no_metal(drawn):
    part = drawn(with_more(lambda space: space.add_ellipse((200, 0), (40, 0), 0.5)))
    assert volume(part) == pytest.approx(LEVER_VOLUME - math.pi * 0.04 * 0.02 * 0.04, rel=1e-4)


def test_points_may_run_either_way_in_any_unit_and_end_where_they_began():
    in_cm = [[each / 10 for each in point] for point in [*LEVER, LEVER[0][:2]][::-1]]
    assert volume(plate_part(unit="cm", points=in_cm)) == pytest.approx(LEVER_VOLUME, rel=1e-4)


def test_a_revolved_section_from_a_drawing_has_the_volume_of_pappus(drawn):
    file = drawn(lambda space: space.add_lwpolyline([(35, 5), (80, 5), (35, 65)], close=True))["outline"]
    assert volume({"shape": "revolved", "outline": file}) == pytest.approx(2 * math.pi * 0.05 * 0.045 * 0.03)


def gear(space):
    corners = [
        (60 + 4 * (k % 4 > 1)) * complex(math.cos(k * math.tau / 1200), math.sin(k * math.tau / 1200))
        for k in range(1200)
    ]
    space.add_lwpolyline([(each.real, each.imag) for each in corners], close=True)


def sieve(space):
    for k in range(200):
        space.add_circle((60 + 13 * (k // 10), -50 + 11 * (k % 10)), 1)


@pytest.mark.parametrize(
    ("draw", "how", "message"),
    [
        (as_lines, {"units": 0}, "part.dxf does not state its unit"),
        (as_lines, {"version": "R12"}, "part.dxf does not state its unit"),
        (as_lines, {"layer": "Outlin"}, "no continuous lines on a layer"),
        (lambda space: space.add_text("LEVER"), {}, "has no lines"),
        (
            lambda space: space.add_lwpolyline([(0, 9), (90, 9), (90, 90)]),
            {},
            r"open at \(0, 9\) mm in .*part.dxf",
        ),
        (with_more(lambda space: space.add_line((0, 60), (340, -60))), {}, "3 lines meet at"),
        (with_more(framed), {}, "several outlines.*Give the outline's `layer`"),
        (with_more(lambda space: space.add_circle((500, 0), 20)), {}, r"several outlines.*\(520, 0\) mm"),
        (
            with_more(lambda space: space.add_circle((340, 0), 20)),
            {},
            r"crosses or touches itself at \(340, ",
        ),
        (as_lines, {"unit": "cm"}, "no circle of 70 mm for the bore, only of 700 mm"),
        (gear, {}, "1,200 points; the limit is 1,000"),
        (with_more(sieve), {}, "more than 10,000 elements"),
    ],
)
def test_a_bad_drawing_is_refused_with_its_place(drawn, draw, how, message):
    with pytest.raises(InputError, match=f"(?s)parts.ring.outline.*{message}"):
        volume(drawn(draw, **how))


def test_two_bores_alike_are_ambiguous_unless_one_is_at_the_origin(drawn):
    def link(space):
        as_polylines(space)
        space.add_circle((280, 0), 35)

    assert volume(drawn(link)) == pytest.approx(LEVER_VOLUME - math.pi * 0.035**2 * 0.04, rel=1e-4)
    with pytest.raises(InputError, match="ambiguous whether the bore"):
        volume(drawn(lambda space: (link(space), [each.translate(5, 0, 0) for each in space])))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a whole DXF"),
        (b"0\nSECTION\n2\nENTITIES\n0\nLINE", "not a whole DXF"),
        (b"AC1032\0\0", "DWG"),
        (b" " * 5_000_001, "5 MB"),
    ],
    ids=["empty", "cut short", "dwg", "large"],
)
def test_a_file_that_is_no_drawing_is_refused(tmp_path, content, message):
    (tmp_path / "part.dxf").write_bytes(content)
    with pytest.raises(InputError, match=message):
        volume(plate_part(file=str(tmp_path / "part.dxf")))


@pytest.mark.parametrize(
    ("part", "message"),
    [
        (
            revolved_part([[35, 0], [80, 60], [80, 0], [35, 60]]),
            r"crosses or touches itself at \(57.5, 30\) mm",
        ),
        (revolved_part([[35, 0], [80, 0], [60, 0], [35, 60]]), r"crosses or touches itself at \(60, 0\) mm"),
        (revolved_part([[35, 0], [80, 0]]), "fewer than three corners"),
        (
            revolved_part([[35, 0], [80, 0, 50], [80, 60], [35, 60]]),
            r"points.1.*\(80, 0\) has no room for a radius of 50",
        ),
        (revolved_part([[0, 0], [80, 0], [80, 60], [0, 60]]), "reaches the axis"),
        (revolved_part([[35, 30], [80, 0], [80, 60]]), r"at \(35, 30\) mm, but has no seat"),
        (revolved_part(FLANGED_HUB), 'the bore of "ring" is 100 mm.*radii, not diameters'),
        (revolved_part([[35, 0], [80], [35, 9]]), "is not a point"),
        (plate_part(points=LEVER), "the points have no unit"),
        (plate_part(unit="mm"), "either `points` or a `file`"),
        (plate_part(unit="mm", points=LEVER, layer="0"), "only a drawing has layers"),
        (plate_part(unit="m", points=LEVER), "400 m across"),
        (
            plate_part(unit="mm", points=[[-30, -60], [340, -60], [340, 60], [-30, 60]]),
            "not wholly inside the plate",
        ),
        (
            plate_part(unit="mm", points=[[100, -60], [340, -60], [340, 60], [100, 60]]),
            "not wholly inside the plate",
        ),
    ],
)
def test_bad_points_are_refused_with_their_place(part, message):
    with pytest.raises(InputError, match=f"(?s){message}"):
        volume(part)


@pytest.mark.parametrize(
    ("zones", "message"),
    [
        ([], "there are 0 zones"),
        ([{"from": "90 mm", "to": "80 mm"}], "cannot end here"),
        ([{"to": "80 mm", "share": 0.5}, {"from": "80 mm", "share": 0.3}], "add up to 80%"),
        ([{"to": "80 mm", "share": 1}, {"from": "80 mm"}], "add up to 100%"),
        ("eye", "not one of the choices"),
    ],
)
def test_bad_zones_are_refused(zones, message):
    with pytest.raises(InputError, match=message):
        load(RING_FILE, {"equipment.heater.zones": zones})
