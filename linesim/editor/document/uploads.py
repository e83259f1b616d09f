"""Files that were dropped on the page: how they are understood, and where the scenario can use them."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from pydantic import ValidationError

from linesim.editor.document.changes import set_value
from linesim.editor.document.folder import Folder
from linesim.editor.document.references import Reference, choices
from linesim.editor.document.values import Data, entries, items, names
from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.field_errors import BadValueError, KeyPath
from linesim.scenario.schema.base import ReadingContext
from linesim.scenario.schema.outlines.typed import Outline, TypedOutline
from linesim.scenario.tables.data_files import DataFiles, with_its_values
from linesim.scenario.tables.reader import InputTable, TableOptions, pooled_table

TABLE_ENDINGS = (
    ".csv",
    ".tsv",
    ".txt",
    ".dat",
    ".xlsx",
    ".xlsm",
    ".xls",
    ".ods",
    ".dfq",
    ".dfd",
    ".dfx",
    ".htm",
    ".html",
)


class DataUse(NamedTuple):
    title: str
    path: KeyPath
    shape: str = ""
    """For a drawing."""


def named_for(folder: Folder, files: Mapping[str, bytes]) -> dict[str, bytes]:
    """The files under names that overwrite nothing in the folder. Raises InputError."""
    for name, content in files.items():
        limit = limits.DRAWING_BYTES if is_drawing(name) else limits.TABLE_BYTES
        if not is_drawing(name) and not name.lower().endswith(TABLE_ENDINGS):
            hint = f"Drop a DXF drawing, or a table that ends in one of {' '.join(TABLE_ENDINGS)}"
            raise InputError(Problem("linesim does not read this kind of file.", hint, name))
        if len(content) > limit:
            raise InputError(Problem("the file is too large.", f"The limit is {limit / 1e6:g} MB.", name))
    first = min(files)
    if set(files) != set(with_its_values(first)):
        hint = "Drop one file at a time, but a .dfd file together with its .dfx file."
        raise InputError(Problem("These files do not make one table.", hint))
    stem = max((folder.new_file(name, content).stem for name, content in files.items()), key=len)
    return {stem + name[name.rindex(".") :]: content for name, content in sorted(files.items())}


def is_drawing(name: str) -> bool:
    return name.lower().endswith(".dxf")


def table_in(files: Mapping[str, bytes], keys: Mapping[str, str]) -> InputTable:
    return pooled_table(DataFiles(None, files), min(files), TableOptions(sheet=keys.get("sheet")))


def outline_in(files: Mapping[str, bytes], keys: Mapping[str, str]) -> Outline:
    try:
        typed = TypedOutline.model_validate({"file": min(files), **keys})
        return typed.made(ReadingContext(DataFiles(None, files)))
    except (BadValueError, ValidationError) as error:
        bad = error if isinstance(error, BadValueError) else error.errors()[0]["ctx"]["error"]
        raise InputError(Problem(each.cause, each.hint) for each in bad.errors) from None


def uses_of_a_table(data: Data) -> Iterator[DataUse]:
    for joint in entries(data, "joints"):
        for side, size in (("outer", "bores"), ("inner", "diameters")):
            part = "".join(names(data, "joints", joint, side))
            yield DataUse(
                f"Measured {size} of {part}, in the joint {joint}", ("joints", joint, "sizes", side)
            )
    yield DataUse("The order list", ("orders",))
    for part in entries(data, "routes"):
        for index, step in enumerate(items(data, "routes", part)[1:-1], 1):
            title = f"Observed times of {part} at {' or '.join(names(step, 'at'))}, step {index + 1}"
            yield DataUse(title, ("routes", part, index, "time"))


def uses_of_a_drawing(data: Data) -> Iterator[DataUse]:
    for part in choices(data, Reference("routes")):
        yield DataUse(f"The section of {part}, revolved about its axis", ("parts", part), "revolved")
        yield DataUse(f"The outline of {part}, as a flat plate", ("parts", part), "plate")


def with_use(data: Data, use: DataUse, file: str, keys: Mapping[str, str]) -> Data:
    source = {"file": file, **keys}
    if use.shape:
        stays = ("material", "cost", *(("bore", "thickness") if use.shape == "plate" else ()))
        kept = {key: value for key, value in entries(data, *use.path).items() if key in stays}
        return set_value(data, use.path, {"shape": use.shape, "outline": source, **kept})
    if use.path == ("orders",):
        data = set_value(data, ("run", "start"), keys["start"]) if "start" in keys else data
        source = {key: value for key, value in source.items() if key in ("file", "sheet")}
        return set_value(
            set_value(data, ("release", "orders"), None), use.path, source if len(source) > 1 else file
        )
    return set_value(data, use.path, source)
