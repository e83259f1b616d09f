"""A list that lives in a temporary file, so that a sweep's memory does not grow with its points."""

import pickle
import tempfile
import weakref
from array import array
from collections.abc import Iterable, Sequence
from typing import Any, TypeVar, overload

T = TypeVar("T")

_KEPT_IN_MEMORY = 500_000
"""Bytes. A small sweep needs no file."""


class DiskList(Sequence[T]):
    def __init__(self, items: Iterable[T] = ()) -> None:
        self._file = tempfile.SpooledTemporaryFile(_KEPT_IN_MEMORY)  # noqa: SIM115 (it lives as long as we do)
        weakref.finalize(self, self._file.close)
        self._starts = array("q")
        for item in items:
            self._starts.append(self._file.tell())
            pickle.dump(item, self._file)

    def __len__(self) -> int:
        return len(self._starts)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        self._file.seek(self._starts[index])
        item: T = pickle.load(self._file)
        return item

    def __reduce__(self) -> tuple[Any, ...]:
        return DiskList, (list(self),)
