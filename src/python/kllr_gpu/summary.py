"""Sums that stand in for the rows, so that a catalog can be fitted in pieces."""

from __future__ import annotations

import copy
import functools
import itertools
import os
import weakref
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from . import _files
from ._arrays import columns_of, name_arrays, stand_in
from ._bridge import Shared, call
from ._catalog import READING, Catalog
from ._units import Units
from .errors import OptionError, warn
from .result import Result

COLUMNS = ("x", "y", "y_err", "weight")

# These say where work is done. A summary's file does not record them.
RUNNING = ("backend", "device", "threads", "memory")

_numbers = itertools.count()

# The garbage collector may run in the middle of a call, so the library hears of these with the next summary.
_dropped: list[int] = []


class Summary:
    """A few megabytes of sums that stand in for any number of rows.

    Add rows as they come, merge summaries that were made apart, and then fit any grid and any wider Gaussian without
    the rows. A summary can be pickled, and `a + b` is a merged copy, so dask and mpi4py can reduce summaries.

    Parameters
    ----------
    x, y
        The regressors and the responses, by name or as expressions. Arrays are named as `fit` names them, and added.
    part
        By default, each chunk draws its bootstrap counts from a hash of its first rows. The bands then do not depend
        on which summary took which chunk, and a chunk that comes twice is refused. With a number, rows are counted on
        as those of the file at that place in a list, and summaries of the same part refuse to merge.
    **options
        Those of `kllr_gpu.fit` that need no second look at the rows. `width` is the narrowest and `moments` the highest
        that fits will need, and a top-hat needs its grid. The others become the defaults of `Summary.fit`.
    """

    _columns: dict[str, list[Any]]
    _units: Units

    # The content of a pickle, until the library is first needed.
    _unopened: bytes | None

    def __init__(self, x: Any, y: Any, *, part: int | None = None, **options: Any) -> None:
        for name in READING:
            if name in options:
                raise OptionError(f"{name}: A summary does not remember this. Give it to `add`, with the rows.")
        catalog = Catalog(None)
        named = name_arrays({"x": x, "y": y, **options}, catalog)
        self._begin(part, {name: options[name] for name in RUNNING if name in options}, Units())
        rows = catalog.describe(columns_of(named), self._units) if catalog.arrays else None
        scale = (named["x"] or [None])[0]
        self._hold("start_summary", part=part, options=self._units.plain({**options, **named}, scale))
        if rows is not None:
            self._add(rows, progress=None)

    @classmethod
    def load(cls, paths: str | os.PathLike[str] | Iterable[Any], *, partial: bool = False) -> Summary:
        """Reads and merges what `save`, `kllr summarize` or `kllr merge` wrote: one or more paths or patterns.

        Missing shards of the tool's are refused, unless `partial`.
        """
        catalog = Catalog(paths)
        if catalog.paths is None:
            raise OptionError(f"Expected the paths of summaries, not {type(paths).__name__}.")
        summary = cls.__new__(cls)
        summary._begin(None, {}, Units())
        summary._hold("open_summary", catalog=catalog.describe(), partial=partial)
        return summary

    @property
    def rows(self) -> int:
        """The usable rows that it stands for."""
        return int(call("count_summary", summary=self._held())["rows"])

    def add(
        self, data: Any = None, *, x: Any = None, y: Any = None, y_err: Any = None, weight: Any = None,
        table: str | int | None = None, where: Any = None, missing: Any = None, progress: bool | None = None,
    ) -> Summary:
        """Adds rows, which are not needed afterwards, and returns this summary. After an error it is as it was.

        `data`, `table`, `where` and `missing` are as in `kllr_gpu.fit`. `x`, `y`, `y_err` and `weight` are arrays that
        hold the values of the summary's columns.
        """
        self._held()
        catalog, units = Catalog(data, table, where, missing), Units(self._units.known)
        stand_in(self._columns, {"x": x, "y": y, "y_err": y_err, "weight": weight}, catalog)
        self._add(catalog.describe(columns_of(self._columns), units), progress, units)
        return self

    def merge(self, *others: Summary) -> Summary:
        """Adds the rows of other summaries, which are left as they are, and returns this one.

        After an error it is as it was.
        """
        units = Units(self._units.known)
        for other in others:
            if not isinstance(other, Summary):
                raise OptionError(f"Expected a Summary to merge, not {type(other).__name__}.")
            for name, unit in other._units.known.items():
                units.column(name, None, unit)

        # Several are first joined in a copy, since the last may be refused.
        if len(others) > 1:
            others = (functools.reduce(Summary.merge, others[1:], copy.copy(others[0])),)
        if others:
            call("merge_summary", summary=self._held(), other=others[0]._held())
        self._units = units
        return self

    def fit(self, *, progress: bool | None = None, **options: Any) -> Result:
        """Fits the rows that it stands for, with the grouped bootstrap.

        The options are those of `kllr_gpu.fit`, and by default those that it was made with. The grid, the degree and
        the bootstrap may differ, the width may be larger, the moments may be fewer, and `debias` may be added.
        """
        number, units = self._held(), Units(self._units.known)
        for role in COLUMNS:
            if options.get(role, ()) is None and any(self._columns[role]):
                raise OptionError(f"{role}: The summary's sums were taken with it, so a fit cannot leave it out.")
        options = units.plain({**self._running, **options}, self._columns["x"][0])
        result = Result(call("fit_summary", progress, summary=number, options=options), units)
        warn(result.warnings)
        return result

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a .kllr file, for `load`, `kllr_gpu.fit` and the tool."""
        _files.write(path, self._content())

    def __add__(self, other: Summary) -> Summary:
        return copy.copy(self).merge(other) if isinstance(other, Summary) else NotImplemented

    def __radd__(self, other: int) -> Summary:
        """`sum` starts from 0."""
        if isinstance(other, int) and other == 0:
            return copy.copy(self)
        return NotImplemented

    def __repr__(self) -> str:
        rows, names = self.rows, {role: ", ".join(self._columns[role]) for role in ("x", "y")}
        return f"<Summary of {names['y']} on {names['x']}: {rows:,} rows>"

    def __getstate__(self) -> dict[str, Any]:
        return {"content": self._content(), "part": self._part, "running": self._running, "units": self._units.known}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A process that only passes a summary on need not start .NET, and so can still fork."""
        self._begin(state["part"], state["running"], Units(state["units"]))
        self._unopened = state["content"]

    def _begin(self, part: int | None, running: dict[str, Any], units: Units) -> None:
        self._part, self._running, self._units = part, running, units
        self._number = next(_numbers)
        self._unopened = None
        weakref.finalize(self, _dropped.append, self._number)

    def _hold(self, operation: str, **arguments: Any) -> None:
        """Has the library keep the summary that an operation makes."""
        reply = call(operation, summary=self._number, dropped=_take_dropped(), **arguments)
        self._columns = {role: reply[role] for role in COLUMNS}

    def _held(self) -> int:
        """The number under which the library keeps it."""
        if (content := self._unopened) is not None:
            self._hold("restore_summary", content=Shared(np.frombuffer(content, np.uint8)))
            self._unopened = None
        return self._number

    def _add(self, catalog: dict[str, Any], progress: bool | None, units: Units | None = None) -> None:
        reply = call(
            "add_to_summary", progress, summary=self._number, catalog=catalog, part=self._part, options=self._running)
        self._units = units or self._units
        warn(reply["warnings"])

    def _content(self) -> bytes:
        return self._unopened or call("save_summary", summary=self._number)["content"]


def _take_dropped() -> Iterator[int]:
    """Other threads may be taking them too."""
    try:
        while True:
            yield _dropped.pop()
    except IndexError:
        return
