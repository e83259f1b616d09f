"""The text of one scenario file while it is edited: undo, saving, unsaved work, and changes from outside."""

import json
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from linesim.editor.document.folder import DRAFT_ENDING, Folder
from linesim.editor.document.reading import read_text, text_with
from linesim.editor.document.values import Data
from linesim.errors import InputError, Problem
from linesim.files import write_atomically
from linesim.scenario import limits
from linesim.scenario.parsing.file_access import checked_by
from linesim.scenario.parsing.text import decode, encode_like, read_bytes
from linesim.scenario.schema.scenario_file import FORMAT

BLANK = f"format: {FORMAT}\n"
_MOST_REVISIONS = 500


class Revision(NamedTuple):
    text: str
    cause: object = None
    """Revisions in a row with the same cause, such as typing in one field, are undone together."""


class WorkingCopy:
    def __init__(self, folder: Folder, path: Path, *, with_draft: bool = True) -> None:
        """Opening writes nothing. Raises InputError if the file exists and is not text."""
        self.folder, self.path = folder, path
        self.has_conflict = False
        """Whether the file changed on disk while this copy had unsaved work."""
        self.draft_error, self._has_just_undone = "", False
        self._draft = path.with_name(f".{path.name}{DRAFT_ENDING}")
        self._on_disk = self._read(path)
        self._saved = BLANK if self._on_disk is None else decode(self._on_disk, path.name)
        self._based_on = _digest(self._on_disk)
        self.revisions, self._undone = [Revision(self._saved)], list[Revision]()
        if with_draft:
            self._restore_draft()
        self._read_again()

    @property
    def text(self) -> str:
        return self.revisions[-1].text

    @property
    def data(self) -> Data:
        return self.reading.data

    @property
    def is_saved(self) -> bool:
        return self._on_disk is not None and self.text == self._saved

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    @property
    def just_undone(self) -> Revision | None:
        return self._undone[-1] if self._has_just_undone and self._undone else None

    def change(self, data: Data, cause: object = None) -> None:
        """Raises InputError, and then changes nothing."""
        self.set_text(text_with(self.folder, self.text, self.reading, data), cause)

    def set_text(self, text: str, cause: object = None) -> None:
        if text == self.text:
            return
        if cause is not None and cause == self.revisions[-1].cause and self.text != self._saved:
            self.revisions.pop()
        self.revisions = [*self.revisions[-_MOST_REVISIONS:], Revision(text, cause)]
        self._undone.clear()
        self._changed()

    def undo(self) -> None:
        if len(self.revisions) > 1:
            self._undone.append(self.revisions.pop())
            self._has_just_undone = True
            self._changed()

    def redo(self) -> None:
        if self._undone:
            self.revisions.append(self._undone.pop())
            self._has_just_undone = False
            self._changed()

    def save(self) -> None:
        self.look_at_disk()
        if self.has_conflict:
            raise InputError(
                Problem("another program has changed this file.", "Choose a version first.", self.path.name)
            )
        if not self.is_saved:
            content = encode_like(self.text, self._on_disk or b"")
            self.folder.check_readable(self.path)
            write_atomically(self.path.resolve(), content)  # A link stays a link.
            self._on_disk, self._saved, self._based_on = content, self.text, _digest(content)
            self._keep_draft()

    def look_at_disk(self) -> bool:
        """Take over what other programs have changed. Returns whether anything has."""
        try:
            content = self._read(self.path)
            text = self._saved if content in (None, self._on_disk) else decode(content or b"", self.path.name)
        except InputError:  # It may be half written. It must not be overwritten unasked.
            content, text = b"", ""
        if content == self._on_disk:
            is_changed = self._stamps != _stamps(self.reading.depends_on)
            if is_changed:
                self._read_again()
            return is_changed
        had_own_work = self.text != self._saved
        self._on_disk, self._saved = content, text
        self.has_conflict = had_own_work and self.text != text and content is not None
        if not self.has_conflict:
            self.resolve_conflict(keep_own=content is None)
        return True

    def resolve_conflict(self, *, keep_own: bool) -> None:
        """Undo brings the other version back."""
        self.has_conflict, self._based_on, own = False, _digest(self._on_disk), self.text
        self.set_text(self._saved)
        if keep_own:
            self.set_text(own)
        self._keep_draft()

    @property
    def saved_text(self) -> str:
        return self._saved

    def _changed(self) -> None:
        self._keep_draft()
        self._read_again()

    def _read_again(self) -> None:
        self.reading = read_text(self.folder, self.path, self.text)
        self._stamps = _stamps(self.reading.depends_on)

    def _read(self, path: Path, limit: int = limits.SCENARIO_BYTES) -> bytes | None:
        with checked_by(self.folder.check_readable):
            return read_bytes(path, limit) if path.exists() else None

    def _keep_draft(self) -> None:
        """Unsaved work is kept in a hidden file beside the scenario, in case the editor is killed."""
        self.draft_error = ""
        try:
            if self.text == self._saved:
                self._draft.unlink(missing_ok=True)
            else:
                write_atomically(self._draft, json.dumps({"based_on": self._based_on, "text": self.text}))
        except (InputError, OSError):
            self.draft_error = "Unsaved work cannot be kept, because this folder cannot be written."

    def _restore_draft(self) -> None:
        with suppress(InputError, ValueError, LookupError, TypeError):
            draft = json.loads(self._read(self._draft, 8 * limits.SCENARIO_BYTES) or b"")
            based_on, text = str(draft["based_on"]), str(draft["text"])
            if text != self._saved:
                self.revisions.append(Revision(text))
                self.has_conflict = based_on != self._based_on and self._on_disk is not None
                self._based_on = based_on


def _digest(content: bytes | None) -> str:
    return sha256(content or b"").hexdigest()


def _stamps(paths: list[Path]) -> list[int | None]:
    return [_stamp(path) for path in paths]


def _stamp(path: Path) -> int | None:
    with suppress(OSError, ValueError):
        return path.stat().st_mtime_ns
    return None
