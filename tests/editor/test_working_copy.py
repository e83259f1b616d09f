"""The file while it is edited: nothing is lost, and nothing outside its folder is read."""

import codecs
import shutil

import pytest

import linesim
from linesim.editor.document import changes, uploads
from linesim.editor.document.folder import Folder
from linesim.editor.document.layout import FloorLayout
from linesim.editor.document.notices import notices
from linesim.editor.document.references import Reference, choices, renamed
from linesim.editor.document.working_copy import WorkingCopy
from linesim.errors import InputError
from linesim.scenario.examples import copy_example, examples
from tests.support.result_lines import CASES

POWER = ("equipment", "heater", "power")
RING = (CASES / "ring.yaml").read_text("utf-8")


def opened(path, content=None):
    if content is not None:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    return WorkingCopy(Folder(path.parent), path)


def change(copy, path, value):
    copy.change(changes.set_value(copy.data, path, value))


def example(name, folder):
    return opened(copy_example(examples()[name], folder / f"{name}.yaml")[0])


@pytest.mark.parametrize("name", examples())
def test_an_example_survives_opening_and_saving_byte_for_byte(name, tmp_path):
    copy = example(name, tmp_path)
    assert (copy.reading.problems, list(notices(copy.data))) == ((), [])
    copy.save()
    assert copy.path.read_bytes() == examples()[name].read_bytes()
    # Nor does a change that is saved, and then changed back, leave a trace.
    for value in ("Another name", copy.data["name"]):
        change(copy, ("name",), value)
        copy.save()
    assert copy.path.read_text("utf-8").replace('"', "") == examples()[name].read_text("utf-8").replace(
        '"', ""
    )


@pytest.mark.parametrize("name", examples())
def test_renaming_and_placing_everything_leaves_an_example_valid(name, tmp_path):
    copy = example(name, tmp_path)
    before = copy.reading.scenario
    # An order list names its products in its own file.
    for section in ("equipment", "joints", *["routes"] * (not before.orders)):
        data = copy.data
        for old in choices(data, Reference(section)):
            data = renamed(data, section, old, f"new {old}")
        copy.change(data)
    copy.change(FloorLayout(copy.data).pinned(copy.data))
    assert copy.reading.problems == ()
    assert set(copy.reading.scenario.equipment) == {f"new {each}" for each in before.equipment}
    assert len(copy.reading.scenario.warnings) == len(before.warnings)
    comments = [
        line for line in examples()[name].read_text("utf-8").splitlines() if line.lstrip().startswith("#")
    ]
    assert [line for line in copy.text.splitlines() if line.lstrip().startswith("#")] == comments


@pytest.mark.parametrize(
    ("mark", "encoding", "ending"),
    [(codecs.BOM_UTF8, "utf-8", "\r\n"), (codecs.BOM_UTF16_BE, "utf-16-be", "\n"), (b"", "cp1252", "\r\n")],
)
def test_saving_keeps_the_encoding_the_line_endings_and_the_permissions(tmp_path, mark, encoding, ending):
    copy = opened(tmp_path / "a.yaml", mark + RING.replace("\n", ending).encode(encoding))
    copy.path.chmod(0o640)
    change(copy, POWER, "12 kW")
    copy.save()
    assert copy.path.read_bytes() == mark + RING.replace("10 kW", "12 kW").replace("\n", ending).encode(
        encoding
    )
    assert copy.path.stat().st_mode & 0o777 == 0o640
    assert [path.name for path in tmp_path.iterdir()] == ["a.yaml"]


def test_a_variant_holds_only_what_differs_from_the_file_that_it_extends(tmp_path):
    (tmp_path / "base.yaml").write_text(RING, "utf-8")
    copy = opened(tmp_path / "a.yaml", "extends: base.yaml  # the plan\n")
    change(copy, POWER, "12 kW")
    change(copy, ("shop", "ambient"), None)
    assert (
        copy.text
        == "extends: base.yaml  # the plan\nequipment:\n  heater: {power: 12 kW}\nshop: {ambient: null}\n"
    )
    change(copy, ("routes", "shaft", 1, "time"), "6 s")
    copy.save()
    same = {"equipment.heater.power": "12 kW", "shop.ambient": None, "routes.shaft.1.time": "6 s"}
    assert linesim.load(copy.path).document == linesim.load(tmp_path / "base.yaml", same).document
    assert (tmp_path / "base.yaml").read_text("utf-8") == RING


def test_deleting_equipment_takes_it_out_of_the_routes(tmp_path):
    copy = example("induction", tmp_path)
    data = changes.without(changes.without(copy.data, "equipment", "robot"), "equipment", "heater")
    assert data["routes"]["gear"] == [{"at": "gears"}, {"at": "stand"}]
    assert "joints" not in changes.without(copy.data, "routes", "gear")


def test_unsaved_work_survives_a_killed_editor_and_a_change_meanwhile_is_a_conflict(tmp_path):
    change(opened(tmp_path / "a.yaml", RING), POWER, "12 kW")
    again = opened(tmp_path / "a.yaml")
    assert (again.text, again.has_conflict) == (RING.replace("10 kW", "12 kW"), False)
    assert again.path.read_text("utf-8") == RING

    third = opened(tmp_path / "a.yaml", theirs := RING.replace("10 kW", "8 kW"))
    with pytest.raises(InputError, match="another program has changed"):
        third.save()
    third.resolve_conflict(keep_own=False)
    assert third.text == theirs == third.path.read_text("utf-8")
    third.undo()
    assert third.text == again.text


def test_a_line_that_was_never_saved_is_offered_again(tmp_path):
    change(opened(tmp_path / "line.yaml"), ("name",), "Mine")
    assert Folder(tmp_path).scenarios() == ["line.yaml"]
    assert Folder(tmp_path).new_file("Line.yaml").name == "Line-2.yaml"
    assert opened(tmp_path / "line.yaml").data["name"] == "Mine"


def test_saving_does_not_overwrite_a_change_that_was_not_noticed_yet(tmp_path):
    change(copy := opened(tmp_path / "a.yaml", RING), POWER, "12 kW")
    copy.path.write_text("# theirs\n" + RING, "utf-8")
    with pytest.raises(InputError, match="another program has changed"):
        copy.save()
    assert copy.path.read_text("utf-8").startswith("# theirs")


@pytest.mark.parametrize("named", ["../other.csv", "../oth*.csv", "link.csv", "*.csv", "{outside}/other.csv"])
def test_outside_the_folder_only_what_the_scenario_named_at_first_is_read(tmp_path, named):
    (inside := tmp_path / "inside").mkdir()
    for name in ("times.csv", "other.csv"):
        (tmp_path / name).write_text("time (s)\n5\n")
    (inside / "link.csv").symlink_to(tmp_path / "other.csv")
    shutil.copy(CASES / "ring.yaml", tmp_path)
    (path := inside / "a.yaml").write_text(RING.replace("time: 5 s", "time: {file: ../times.csv}"), "utf-8")
    (folder := Folder(inside)).allow_files_named_by(path)
    copy = WorkingCopy(folder, path)
    assert copy.reading.problems == ()
    with pytest.raises(InputError, match="not saved with the scenario"):  # As a sweep would try.
        copy.reading.scenario.with_settings({"routes.shaft.1.time.file": "../other.csv"})
    change(copy, ("routes", "shaft", 1, "time", "file"), named.format(outside=tmp_path))
    assert "outside the scenario's folder" in copy.reading.problems[0].cause
    copy.set_text("extends: ../ring.yaml\n")
    assert "outside the scenario's folder" in copy.reading.problems[0].cause


@pytest.mark.parametrize("name", ["../a.csv", "..\\a.csv", ".a.csv", "a.py", "a.dfd", "large.dxf"])
def test_an_upload_is_refused_by_its_name_and_size(tmp_path, name):
    with pytest.raises(InputError):
        uploads.named_for(Folder(tmp_path), {name: bytes(5_000_001 if name == "large.dxf" else 1)})


def test_an_upload_overwrites_nothing(tmp_path):
    (tmp_path / "a.dfx").write_text("old")
    assert list(uploads.named_for(Folder(tmp_path), {"a.dfd": b"", "a.dfx": b"old"})) == ["a.dfd", "a.dfx"]
    assert list(uploads.named_for(Folder(tmp_path), {"a.dfd": b"", "a.dfx": b"new"})) == [
        "a-2.dfd",
        "a-2.dfx",
    ]


def test_equipment_that_nothing_uses_and_work_with_no_time_get_a_notice(tmp_path):
    data = example("induction", tmp_path).data
    assert list(notices(data)) == []
    data = changes.set_value(data, ("equipment", "lathe"), {"type": "machine"})
    assert [each.key for each in notices(data)] == ["equipment.lathe"]
    data = changes.set_value(data, ("routes", "gear", 1), {"at": "lathe"})
    assert [each.key for each in notices(data)] == ["equipment.heater", "routes.gear.1.time"]
