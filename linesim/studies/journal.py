"""Finished runs on disk, so that a study that was interrupted goes on where it stopped."""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from linesim.errors import InputError, Problem

FILE_NAME = "runs.sqlite"
FORMAT = 1


class Journal:
    """Plain data by key. Every entry is whole or absent, at whatever moment the process is killed.

    With no folder it lasts only as long as it is open.
    """

    def __init__(self, folder: Path | None) -> None:
        self._path = None if folder is None else folder / FILE_NAME

    def __enter__(self) -> Self:
        with self._explained():
            if self._path is not None:
                self._path.parent.mkdir(parents=True, exist_ok=True)
            # SQLite takes an empty name for a temporary file, which it deletes itself.
            self._database = sqlite3.connect(self._path or "", timeout=1, isolation_level=None)
            try:
                # Holding the lock lets the write-ahead log work on a network drive too. That log spares
                # each entry a flush to disk, which would take longer than a short run.
                self._database.executescript("""
                    PRAGMA locking_mode = EXCLUSIVE;
                    PRAGMA journal_mode = WAL;
                    PRAGMA synchronous = NORMAL;
                    PRAGMA cache_size = -500;
                    CREATE TABLE IF NOT EXISTS entries (key TEXT PRIMARY KEY, json TEXT NOT NULL);
                """)
                self._check_format()
            except (sqlite3.Error, InputError):
                self._database.close()
                raise
        return self

    def __exit__(self, *error: object) -> None:
        self._database.close()

    def __contains__(self, key: str) -> bool:
        with self._explained():
            return bool(self._database.execute("SELECT 1 FROM entries WHERE key = ?", (key,)).fetchone())

    def get(self, key: str) -> Any:
        with self._explained():
            row = self._database.execute("SELECT json FROM entries WHERE key = ?", (key,)).fetchone()
        return None if row is None else json.loads(row[0])

    def put(self, key: str, entry: object) -> None:
        with self._explained():
            self._database.execute("REPLACE INTO entries VALUES (?, ?)", (key, json.dumps(entry)))

    def delete(self) -> None:
        """Remove the file of a closed journal, and its folder if nothing else is in it."""
        if self._path is not None:
            with suppress(OSError):
                self._path.unlink()
                self._path.parent.rmdir()

    def _check_format(self) -> None:
        if (found := self.get("format")) is None:
            self.put("format", FORMAT)
        elif found != FORMAT:
            cause = f"these runs are saved in format {found}, and this linesim reads format {FORMAT}."
            raise self._refusal(cause, "Upgrade linesim, or choose another folder with --out.")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._refusal(f"cannot be written: {error.strerror}.", "Choose another folder.") from error
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                mend = "Wait for it to finish, or choose another folder with --out."
                raise self._refusal("another study is working in this folder.", mend) from error
            raise self._refusal(f"cannot be written: {error}.", "Choose another folder.") from error
        except sqlite3.DatabaseError as error:
            mend = "Delete it; the runs that it held will be made again."
            raise self._refusal("this file of finished runs is damaged.", mend) from error

    def _refusal(self, cause: str, mend: str) -> InputError:
        return InputError(Problem(cause, mend, file=str(self._path or "")))
