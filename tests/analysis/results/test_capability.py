"""The plant's own sizes, against H8/u8 at 100 mm: bore 0…54 µm, seat 124…178 µm."""

from pathlib import Path
from statistics import NormalDist, stdev

import pytest

from linesim.analysis.results.capability import group_table, size_capability
from linesim.errors import InputError
from linesim.scenario import load
from linesim.studies.execution.replications import run_replications

RING = Path(__file__).parents[2] / "cases" / "ring.yaml"
BORES = [0, 20, 30, 30, 40, 40, 54, 66]


def measured(tmp_path, cells, header="bore", **settings):
    path = tmp_path / "bores.csv"
    path.write_text("\n".join([header, *map(str, cells)]), encoding="utf-8")
    sizes = {"outer": {"file": str(path), "column": "bore"}}
    return load(RING, {"joints.seat.sizes": sizes, **{f"joints.seat.{k}": v for k, v in settings.items()}})


def test_cp_cpk_and_misfits_of_a_file_of_diameters(tmp_path):
    found = size_capability(measured(tmp_path, [100 + bore / 1000 for bore in BORES]), "seat")
    assert list(found) == ["outer"]
    ring = found["outer"]
    assert (ring["measured"], ring["below_tolerance"], ring["above_tolerance"]) == (8, 0, 1 / 8)
    assert ring["cp"] == pytest.approx(54 / (6 * stdev(BORES)))
    assert ring["cpk"] == pytest.approx((54 - 35) / (3 * stdev(BORES)))
    assert sum(ring["histogram"]["shares"]) == pytest.approx(1)


def test_sizes_that_are_all_alike_have_no_cp(tmp_path):
    assert size_capability(measured(tmp_path, [100.02] * 5), "seat")["outer"]["cp"] is None


def test_the_line_is_fed_from_the_file(tmp_path):
    result = run_replications(measured(tmp_path, [100.050, 100.052]).with_settings({"run.replications": 1}))
    assert result.joints["seat"].interference_um.mean == pytest.approx(151 - 51, abs=0.7)


def test_microns_headed_as_millimetres_are_refused(tmp_path):
    with pytest.raises(InputError, match="µm"):
        measured(tmp_path, BORES, header="bore [mm]")


def test_each_group_has_its_limits_set_point_and_share():
    result = run_replications(load(RING, {"joints.seat.strategy": "selective", "joints.seat.pool": 400}))
    groups = group_table(result.scenario, "seat", result.records)
    assert [group["outer_um"] for group in groups] == [[0, 13.5], [13.5, 27], [27, 40.5], [40.5, 54]]
    assert groups[0]["interference_um"] == [110.5, 137.5]
    assert groups[0]["set_point_c"] == pytest.approx(20 + (137.5 + 100) / 1.15, abs=0.1)
    tail = (NormalDist().cdf(-1.5) - NormalDist().cdf(-3)) / 0.9973
    assert [group["share"] for group in groups] == pytest.approx(
        [tail, 0.5 - tail, 0.5 - tail, tail], abs=0.015
    )
