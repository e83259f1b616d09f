"""The tables that a scenario names. Their contents are sent to workers and saved with results."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from glob import iglob
from itertools import islice
from pathlib import Path

from linesim.errors import InputError, Problem
from linesim.scenario import limits
from linesim.scenario.parsing.file_access import check_access
from linesim.scenario.parsing.text import read_bytes


@dataclass
class DataFiles:
    """Files by the names that the scenario gives them: from `known`, or else from `folder`."""

    folder: Path | None = None
    known: Mapping[str, bytes] = field(default_factory=dict)
    used: dict[str, bytes] = field(default_factory=dict)
    rows_used: dict[str, int] = field(default_factory=dict)
    """By a description of what was read: the file or pattern, and the column."""

    def content(self, name: str) -> bytes:
        if name in self.known:
            self.used[name] = self.known[name]
        elif self.folder is None:
            hint = "Load the scenario from its own file to name another table."
            raise InputError(Problem("this file was not saved with the scenario.", hint, name))
        elif name not in self.used:
            self.used[name] = read_bytes(Path(self.label(name)), limits.TABLE_BYTES)
        return self.used[name]

    def matching(self, name: str) -> list[str]:
        """The names of the files that a pattern with * or ? stands for. Any other name stands for itself."""
        if name in self.known or not {"*", "?"} & set(name):
            return [name]
        pattern = name.replace("\\", "/").replace("[", "[[]")
        names = [
            each
            for each in self.known
            if fnmatchcase(each, pattern) and each.count("/") == pattern.count("/")
        ]
        if self.folder is not None:
            check_access(Path(self.label(name)))
            found = islice(iglob(pattern, root_dir=self.folder), limits.POOLED_FILES + 1)  # noqa: PTH207
            names = [Path(each).as_posix() for each in found]
        sizes = (len(self.known.get(each, b"")) or Path(self.label(each)).stat().st_size for each in names)
        if not names:
            raise InputError(Problem("no file matches this pattern.", "Check its folder.", self.label(name)))
        if len(names) > limits.POOLED_FILES or (self.folder and sum(sizes) > limits.TABLE_BYTES):
            hint = f"The limits are {limits.POOLED_FILES} files and {limits.TABLE_BYTES / 1e6:g} MB in all."
            raise InputError(Problem("too much matches this pattern.", hint, self.label(name)))
        return sorted(names)

    @property
    def paths(self) -> list[Path]:
        """Of the files that have been read."""
        return [Path(self.label(name)) for name in self.used]

    def label(self, name: str) -> str:
        """The file's path, as messages show it. A scenario written on Windows runs anywhere."""
        path = (self.folder or Path()) / name.replace("\\", "/")
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def with_its_values(name: str) -> list[str]:
    """A Q-DAS description (.dfd) has its values in a second file (.dfx). Either name stands for both."""
    if name[-4:].lower() not in (".dfd", ".dfx"):
        return [name]
    return [name[:-1] + (last.upper() if name[-1].isupper() else last) for last in "dx"]
