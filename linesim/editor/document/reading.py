"""What linesim makes of a scenario's text, right or wrong."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from linesim.editor.document.folder import Folder
from linesim.editor.document.values import Data
from linesim.editor.document.yaml_edits import rewritten
from linesim.errors import InputError, Problem
from linesim.scenario import Scenario, limits
from linesim.scenario.loading.validation import validate
from linesim.scenario.model.document import Document, document_from, read_document
from linesim.scenario.parsing.file_access import checked_by
from linesim.scenario.parsing.yaml_syntax import parse_yaml
from linesim.scenario.tables.data_files import DataFiles


@dataclass
class ScenarioReading:
    document: Document | None = None
    """None if the text is not even YAML."""
    scenario: Scenario | None = None
    """None if there are problems. It carries its data files, and can read no others."""
    problems: tuple[Problem, ...] = ()
    files: DataFiles = field(default_factory=DataFiles)
    depends_on: list[Path] = field(default_factory=list)

    @property
    def data(self) -> Data:
        """With `extends` merged in."""
        return self.document.data if self.document else {}

    @property
    def can_be_changed(self) -> bool:
        """Whether forms can change it. Otherwise its text must be corrected first."""
        return self.document is not None and not self.document.syntax_errors


def read_text(
    folder: Folder, path: Path, text: str, uploads: Mapping[str, bytes] | None = None
) -> ScenarioReading:
    """`uploads` are data files that are not in the folder yet."""
    reading, files = ScenarioReading(), DataFiles(folder.path, uploads or {})

    def check(other: Path) -> None:
        folder.check_readable(other)
        reading.depends_on.append(other)

    with checked_by(check):
        try:
            if len(text) > limits.SCENARIO_BYTES:
                hint = f"The limit is {limits.SCENARIO_BYTES / 1e6:g} MB."
                raise InputError(Problem("the file is too large.", hint, path.name))
            reading.document = read_document(path, text)
            reading.scenario = validate(Scenario, reading.document, files, path.stem)
        except InputError as error:
            reading.problems = error.problems
    reading.files = replace(files, folder=None, known=dict(files.used))
    reading.scenario = reading.scenario and replace(reading.scenario, files=reading.files)
    return reading


def text_with(folder: Folder, text: str, before: ScenarioReading, data: Data) -> str:
    """The text changed so that, merged over the file that it extends, it gives `data`."""
    if not before.can_be_changed:
        raise InputError(Problem("The file's text has an error.", "Correct it first, under File."))
    own: Any = parse_yaml(text, "")[0]
    with checked_by(folder.check_readable):
        base = document_from({"extends": own.get("extends")}, folder.path).data
    return rewritten(text, _own_part(own, base, before.data, data))


def _own_part(own: Any, base: Any, old: Any, new: Any) -> Any:
    """What the file itself must hold, where `old` becomes `new`. A null removes what the base gives."""
    if not (isinstance(base, dict) and isinstance(old, dict) and isinstance(new, dict)):
        return new
    result = dict(own) if isinstance(own, dict) else {}
    for key in {**old, **new}:
        if old.get(key) == new.get(key):
            continue
        if key not in new and key not in base:
            result.pop(key, None)
        else:
            result[key] = _own_part(result.get(key), base.get(key), old.get(key), new.get(key))
    return result
