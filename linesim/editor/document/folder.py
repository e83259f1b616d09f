"""The one folder in which the editor reads and writes."""

import os
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from linesim.editor.document.values import unused_name
from linesim.errors import InputError, Problem
from linesim.scenario.model.document import read_document
from linesim.scenario.parsing.file_access import checked_by
from linesim.scenario.tables.data_files import with_its_values

SCENARIO_ENDINGS = (".yaml", ".yml")
DRAFT_ENDING = ".unsaved"


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = _real(path)
        self._named: set[Path] = set()
        self._patterns: set[str] = set()

    def allow_files_named_by(self, scenario: Path) -> None:
        """Only for the file on the command line: one that came through the page must not widen access."""
        self._named.add(_real(scenario))
        with suppress(InputError), checked_by(lambda path: self._named.add(_real(path))):
            for name in _file_names(read_document(scenario).data):
                for each in with_its_values(name.replace("\\", "/")):
                    self._named.add(path := _real(self.path / each))
                    self._patterns |= {str(path).replace("[", "[[]")} if {"*", "?"} & set(each) else set()

    def check_readable(self, path: Path) -> None:
        real = _real(path)
        matches = (
            fnmatchcase(str(real), each) and len(real.parts) == len(Path(each).parts)
            for each in self._patterns
        )
        if not (real.is_relative_to(self.path) or real in self._named or any(matches)):
            cause = "this lies outside the scenario's folder, so the editor does not read it."
            hint = "Drop the file under Data. Or save, and start again with `linesim edit FILE`."
            raise InputError(Problem(cause, hint, str(path)))

    def file(self, name: str) -> Path:
        """The path of a file or folder that the page may write."""
        is_plain = name.isprintable() and not name.startswith(".") and not set(name) & set('/\\:*?"<>|')
        if not (
            is_plain and 0 < len(name.encode()) < 200 and _real(self.path / name).is_relative_to(self.path)
        ):
            hint = 'Give a short name that does not start with a dot, and has none of / \\ : * ? " < > |'
            raise InputError(Problem("this is not a name for a file in the scenario's folder.", hint, name))
        return self.path / name

    def new_file(self, name: str, content: bytes | None = None) -> Path:
        """A path that overwrites nothing. A file that holds `content` already is used again."""
        path = self.file(name)
        with suppress(OSError):
            if content is not None and path.stat().st_size == len(content) and path.read_bytes() == content:
                return path
        listed = (each.removeprefix(".").removesuffix(DRAFT_ENDING).casefold() for each in self._names())
        taken = {
            each.removesuffix(path.suffix.casefold())
            for each in listed
            if each.endswith(path.suffix.casefold())
        }
        return path.with_name(
            path.stem + unused_name(path.stem.casefold(), taken)[len(path.stem.casefold()) :] + path.suffix
        )

    def scenarios(self) -> list[str]:
        """The scenario files here, also those that have never been saved."""
        drafts = (
            name[1:].removesuffix(DRAFT_ENDING) for name in self._names() if name.endswith(DRAFT_ENDING)
        )
        found = {*self._names(), *drafts}
        return sorted(name for name in found if name.lower().endswith(SCENARIO_ENDINGS) and name[0] != ".")

    def has_draft(self, name: str) -> bool:
        return (self.path / f".{name}{DRAFT_ENDING}").exists()

    def _names(self) -> list[str]:
        with suppress(OSError):
            return [path.name for path in self.path.iterdir()]
        return []


def _real(path: Path) -> Path:
    """With links followed. It never fails, not even on a loop of links."""
    return Path(os.path.realpath(str(path).replace("\0", "?")))


def _file_names(value: Any, key: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for name, item in value.items():
            yield from _file_names(item, name) if name != "where" else ()
    elif isinstance(value, list):
        for item in value:
            yield from _file_names(item)
    elif isinstance(value, str) and key in ("file", "orders"):
        yield value
