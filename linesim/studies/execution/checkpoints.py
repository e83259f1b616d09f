"""Checkpoints: finished runs on disk, so that an interrupted study resumes where it stopped."""

import hashlib
import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Self

from linesim.errors import InputError, Problem
from linesim.scenario import Scenario

FILE_NAME = "runs.sqlite"
FORMAT = 1

ENGINE_VERSION = 2
"""Raise it when a scenario and seed may give other results than before. An entry with none counts as 1."""

_KEY_PREFIX = "0.1.0"
"""The release that fixed the form of the keys. With any other text, no saved run would be found."""


def checkpoint_key(scenario: Scenario, *details: object) -> str:
    """A change to the scenario or to a data file of it makes a new key. A new release of linesim does not."""
    return hashlib.sha256(json.dumps([_KEY_PREFIX, scenario.fingerprint, *details]).encode()).hexdigest()[:32]


class Checkpoints:
    """Plain data by key. Every entry is whole or absent, at whatever moment the process is killed.

    With no folder it lasts only as long as it is open.
    """

    def __init__(self, folder: Path | None) -> None:
        self._path = None if folder is None else folder / FILE_NAME
        self._other_engines: set[int] = set()

    def __enter__(self) -> Self:
        with self._as_input_errors():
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
        with self._as_input_errors():
            return bool(self._database.execute("SELECT 1 FROM entries WHERE key = ?", (key,)).fetchone())

    def add_run(self, key: str, entry: Mapping[str, object]) -> None:
        self._put(key, {**entry, "engine": ENGINE_VERSION})

    def run(self, key: str) -> dict[str, Any]:
        """A saved run. If another version of the engine made it, `engine_warnings` says so from now on."""
        stored = self._get(key)
        # Version 1 saved a layout of a comparison as a bare list.
        entry: dict[str, Any] = {"records": stored} if isinstance(stored, list) else stored
        if (engine := entry.get("engine", 1)) != ENGINE_VERSION:
            self._other_engines.add(engine)
        return entry

    def warmups_of_other_engines(self) -> list[float]:
        """The warm-ups, in seconds, of the saved runs that other versions of the engine made."""
        query = """
            SELECT DISTINCT json_extract(json, '$.warmup') AS warmup FROM entries
            WHERE json_valid(json) AND warmup NOT NULL AND ifnull(json_extract(json, '$.engine'), 1) != ?
            ORDER BY warmup
        """
        with self._as_input_errors():
            return [warmup for (warmup,) in self._database.execute(query, (ENGINE_VERSION,))]

    def engine_warnings(self, *, kept: bool = True) -> list[str]:
        """Warn if any run read so far came from another engine version.

        `kept` is False if the file is deleted when the study ends.
        """
        if not self._other_engines:
            return []
        which = "an older" if max(self._other_engines) < ENGINE_VERSION else "another"
        versions = " and ".join(map(str, sorted(self._other_engines)))
        first = f"delete {self._path} and " if kept else ""
        return [
            f"This result uses saved runs from {which} version of the simulation engine (version {versions}; "
            f"new runs use version {ENGINE_VERSION}). Two versions can give different results for the same "
            f"line. To make all runs afresh, {first}run the same command again."
        ]

    def _get(self, key: str) -> Any:
        with self._as_input_errors():
            row = self._database.execute("SELECT json FROM entries WHERE key = ?", (key,)).fetchone()
        return None if row is None else json.loads(row[0])

    def _put(self, key: str, entry: object) -> None:
        with self._as_input_errors():
            self._database.execute("REPLACE INTO entries VALUES (?, ?)", (key, json.dumps(entry)))

    def delete(self) -> None:
        """Remove the file of closed checkpoints, and its folder if nothing else is in it."""
        if self._path is not None:
            with suppress(OSError):
                self._path.unlink()
                self._path.parent.rmdir()

    def _check_format(self) -> None:
        if (found := self._get("format")) is None:
            self._put("format", FORMAT)
        elif found != FORMAT:
            cause = f"these runs are saved in format {found}, and this linesim reads format {FORMAT}."
            raise self._input_error(cause, "Upgrade linesim, or choose another folder with --out.")

    @contextmanager
    def _as_input_errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise self._input_error(
                f"cannot be written: {error.strerror}.", "Choose another folder."
            ) from error
        except sqlite3.OperationalError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_BUSY:
                hint = "Wait for it to finish, or choose another folder with --out."
                raise self._input_error("another study is working in this folder.", hint) from error
            raise self._input_error(f"cannot be written: {error}.", "Choose another folder.") from error
        except sqlite3.DatabaseError as error:
            hint = "Delete it; the runs that it held will be made again."
            raise self._input_error("this file of finished runs is damaged.", hint) from error

    def _input_error(self, cause: str, hint: str) -> InputError:
        return InputError(Problem(cause, hint, file=str(self._path or "")))
