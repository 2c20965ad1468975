"""Describes files, tables and arrays to the library."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from ._bridge import Asked, call
from ._data import Streamed, describe_column
from ._tables import Table, is_hdu_list, tables_in, with_unit
from ._units import Units
from .errors import CatalogError, OptionError

READING = ("table", "where", "missing")

# Each thread holds one block of the streamed columns. Smaller blocks would spend their time in Python.
BLOCK_BYTES = 1 << 21


class Catalog:
    """Paths, or tables end to end, and any arrays that were given beside them."""

    def __init__(self, data: Any, table: Any = None, where: Any = None, missing: Any = None) -> None:
        self.arrays: dict[str, Any] = {}
        self._table, self._reading = table, {"where": where, "missing": missing}
        parts = _parts(data)
        is_path = [isinstance(part, (str, os.PathLike)) for part in parts]
        if any(is_path) and not all(is_path):
            raise OptionError("data: Give either paths or tables, and not some of each.")
        self.paths = [os.path.expanduser(path) for path in parts] if all(is_path) else None
        self._parts = [] if all(is_path) else [tables_in(part, table) for part in parts]
        if where is not None and not isinstance(where, str):
            self._reading.update(where=None, mask=self.add("where", _mask(where)))

    def add(self, name: str, values: Any, exactly: bool = False) -> str:
        """Adds an array as a column, and returns its name, which is lengthened if it would hide another."""
        if len(self._parts) != 1:
            raise OptionError(f"{name}: An array goes with one table in memory, and not with files or a list.")
        taken = {other.casefold() for names in (self.arrays, *(t.names for t in self._parts[0])) for other in names}
        if exactly and name.casefold() in taken:
            raise OptionError(f"There is a column '{name}' already. Give the array another name.")
        while name.casefold() in taken:
            name += "_"
        self.arrays[name] = values
        return name

    def describe(self, expressions: Iterable[Any] = (), units: Units | None = None) -> dict[str, Any]:
        """What the library needs to read `expressions`. Columns that they do not name are not touched."""
        if self.paths is not None:
            return {"files": self.paths, **self._reading, "table": self._table}
        texts = [text for text in (*expressions, *map(self._reading.get, ("where", "mask"))) if isinstance(text, str)]
        units, found = units or Units(), _InUse(texts)
        tables = [_choose([self._joined(table) for table in part], found) for part in self._parts]
        described = [_describe(table, found.places(table), units) for table in tables]
        units.note(texts)
        return {"tables": described, **self._reading}

    def units_of_files(self) -> Units:
        reply = call("units", catalog=self.describe())
        return Units(dict(zip(reply["names"], reply["units"])))

    def _joined(self, table: Table) -> Table:
        own, arrays = len(table.names), list(self.arrays.values())
        return Table(
            [*table.names, *self.arrays],
            lambda place: table.column(place) if place < own else with_unit(arrays[place - own]),
        )


def are_paths(data: Any) -> bool:
    return all(isinstance(part, (str, os.PathLike)) for part in _parts(data))


def of_columns(columns: Mapping[str, Any]) -> dict[str, Any]:
    """The description of arrays that are all in use."""
    return {"tables": [{"columns": [describe_column(name, values) for name, values in columns.items()]}]}


class _InUse:
    """Which columns some expressions name. The library says, since what is a name depends on its grammar."""

    def __init__(self, expressions: list[str]) -> None:
        self._expressions = expressions
        self._known: dict[tuple[str, ...], list[int]] = {}

    def places(self, table: Table) -> list[int]:
        names = tuple(table.names)
        if names not in self._known:
            self._known[names] = call("columns_in_use", names=names, expressions=self._expressions)["places"]
        return self._known[names]


def _parts(data: Any) -> list[Any]:
    """An open FITS file is a list too, and a reader of Arrow's batches an iterator, but each is one source."""
    is_list = isinstance(data, (list, tuple, Iterator)) and not is_hdu_list(data)
    return list(data) if is_list and not hasattr(data, "__arrow_c_stream__") else [{} if data is None else data]


def _choose(tables: list[Table], found: _InUse) -> Table:
    counts = [len(found.places(table)) for table in tables]
    if max(counts) and counts.count(max(counts)) > 1:
        raise OptionError("table: Several tables of the FITS file have these columns. Choose one by name or number.")
    return tables[counts.index(max(counts))]


def _describe(table: Table, places: list[int], units: Units) -> dict[str, Any]:
    columns: list[dict[str, Any]] = [{"name": name, "unreadable": "it was not asked for"} for name in table.names]
    described: dict[str, Any] = {"columns": columns}
    streams: dict[int, Streamed] = {}
    row_bytes = 1
    for place in places:
        name = table.names[place]
        values = units.column(name, *table.column(place))
        if not isinstance(values, Streamed):
            columns[place] = describe_column(name, values)
            continue
        try:
            sample = values.read(0, min(1, values.rows))
        except TypeError as error:
            columns[place]["unreadable"] = str(error)
            continue

        # A view of one element keeps the whole row in memory, and its stride says how long that is.
        streams[place], row_bytes = values, row_bytes + max(sample.nbytes, sample.strides[0])
        columns[place] = {**describe_column(name, sample), "rows": values.rows}

    def read(places: list[int], start: int, stop: int) -> dict[str, Any]:
        return {"columns": [_block(table.names[place], streams[place], start, stop) for place in places]}

    if streams:
        chunk = max(stream.chunk_rows for stream in streams.values())
        rows = min(max(BLOCK_BYTES // row_bytes, 1024), 1 << 18)
        described.update(read=Asked(read), block_rows=max(1, rows // chunk) * chunk)
    return described


def _block(name: str, column: Streamed, start: int, stop: int) -> dict[str, Any]:
    values = column.read(start, stop)
    if len(values) != stop - start:
        raise CatalogError(f"'{name}' had {column.rows:,} rows, and has lost some during the fit.")
    return describe_column(name, values)


def _mask(where: Any) -> Any:
    """Indices would pass for a mask that is true nearly everywhere."""
    values, _ = with_unit(where)
    sample = values.read(0, min(1, values.rows)) if isinstance(values, Streamed) else values
    dtype = sample.dtype if hasattr(sample, "dtype") else np.asarray(sample).dtype
    if (dtype.kind != "b" and np.size(sample)) or np.ndim(sample) != 1:
        raise OptionError(
            f"where: Expected a condition, or True or False for each row, not {dtype} of shape {np.shape(where)}."
        )
    return values
