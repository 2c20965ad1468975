"""Reads the open files of h5py, a block at a time."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

from numpy.typing import NDArray

from ._data import Streamed


def is_group(data: Any) -> bool:
    return isinstance(data, getattr(sys.modules.get("h5py"), "Group", ()))


def is_dataset(data: Any) -> bool:
    return isinstance(data, getattr(sys.modules.get("h5py"), "Dataset", ()))


class Dataset(Streamed):
    """A dataset, one field of its records, or one column of a matrix."""

    def __init__(self, dataset: Any, fields: tuple[str, ...] = (), element: int | None = None) -> None:
        self._dataset, self._fields, self._element = dataset, fields, element
        self.rows = len(dataset)
        self.chunk_rows = dataset.chunks[0] if dataset.chunks else 1
        unit = dataset.attrs.get("unit", dataset.attrs.get("units"))
        unit = unit.decode(errors="replace") if isinstance(unit, bytes) else unit
        self.unit = unit if isinstance(unit, str) else None

    def read(self, start: int, stop: int) -> NDArray[Any]:
        block: NDArray[Any] = self._dataset[(slice(start, stop), *self._fields[:1])]
        for field in self._fields[1:]:
            block = block[field]
        return block if self._element is None else block[:, self._element]


def column(dataset: Any, fields: tuple[str, ...] = ()) -> Any:
    """A dataset without rows stands as a single value, which is refused if it is used."""
    return Dataset(dataset, fields) if dataset.shape else 0


def listing(data: Any, ancestors: tuple[Any, ...] = ()) -> Iterator[tuple[tuple[str, ...], Any, tuple[str, ...]]]:
    """The path, the dataset and the fields of every column. Links are followed, but not back to an ancestor."""
    if is_dataset(data):
        yield from ((fields, data, fields) for fields in _fields(data.dtype))
    elif is_group(data) and data not in ancestors:
        for name in data:
            for path, dataset, fields in listing(data.get(name), (*ancestors, data)):
                yield (name, *path), dataset, fields


def _fields(dtype: Any) -> list[tuple[str, ...]]:
    return [(name, *inner) for name in dtype.names for inner in _fields(dtype[name])] if dtype.names else [()]
