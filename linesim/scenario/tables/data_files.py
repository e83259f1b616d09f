"""The tables that a scenario names. Their contents are sent to workers and saved with results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.parsing.text import read_bytes


@dataclass
class DataFiles:
    """Files by the names that the scenario gives them: from `known`, or else from `folder`."""

    folder: Path | None = None
    known: Mapping[str, bytes] = field(default_factory=dict)
    used: dict[str, bytes] = field(default_factory=dict)

    def content(self, name: str) -> bytes:
        if name in self.known:
            self.used[name] = self.known[name]
        elif self.folder is None:
            hint = "Load the scenario from its own file to name another table."
            raise InputError(Problem("this file was not saved with the scenario.", hint, name))
        elif name not in self.used:
            self.used[name] = read_bytes(Path(self.label(name)), limits.TABLE_BYTES)
        return self.used[name]

    @property
    def paths(self) -> list[Path]:
        """Of the files that have been read."""
        return [Path(self.label(name)) for name in self.used]

    def label(self, name: str) -> str:
        """The file's path, as messages show it. A scenario written on Windows runs anywhere."""
        path = (self.folder or Path()) / name.replace("\\", "/")
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)
