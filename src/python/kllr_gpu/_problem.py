"""Turns the arrays and the grid of a call of `kllr_model` into a request."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from typing import Any, Optional, Union

import numpy as np
from numpy.typing import NDArray

from ._bridge import Floats, call
from ._catalog import of_columns
from ._data import floats, split_columns
from ._units import Units, unit_of
from .errors import CatalogError, OptionError, warn
from .result import Result

Range = Union[Sequence[Optional[float]], Floats, None]


class Problem:
    """Regressors, responses with their errors, and weights, as the columns of a catalog."""

    def __init__(self, X: Any, responses: dict[str, tuple[Any, Any]], weights: Any = None) -> None:
        self._columns = split_columns("x", X)
        self.regressors = list(self._columns)
        self.rows = len(self._columns["x"])
        self._roles = {
            "x": self.regressors,
            "y": [self._add(name, values) for name, (values, _) in responses.items()],
            "y_err": [self._add_any(f"{name}_err", errors) for name, (_, errors) in responses.items()],
            "weight": self._add_any("weights", weights),
        }
        self._catalog = of_columns(self._columns)
        self._units = Units({"x": unit_of(X)})

    def ask(self, operation: str, verbose: bool = False, **options: Any) -> dict[str, Any]:
        options = self._units.plain(options, "x")
        reply = call(operation, bool(verbose), None, catalog=self._catalog, **self._roles, **options)
        warn(reply.get("warnings", []))
        return reply

    def solve(self, operation: str, verbose: bool = False, **options: Any) -> Result:
        return Result(self.ask(operation, verbose, **options))

    def grid(self, xrange: Range, bins: Any) -> dict[str, Any]:
        """The options for the grid. Unlike the library's range, `xrange` may fall, or leave an end open."""
        if np.ndim(bins):
            return {"grid": bins}
        low, high = _ends(self._units.numbers("xrange", xrange, "x"))
        if low is None and high is None or not 1 <= operator.index(bins) <= 10_000:
            return {"bins": bins}
        if low is None or high is None:
            least, greatest = self.ask("range")["range"]
            low, high = least if low is None else low, greatest if high is None else high
        return {"grid": np.linspace(low, high, bins)}

    def beyond(self, xrange: Range, bins: Any) -> NDArray[np.bool_]:
        """The rows whose scale is outside the ends that were given for the grid."""
        xrange, bins = self._units.numbers("xrange", xrange, "x"), self._units.numbers("bins", bins, "x")
        low, high = (np.min(bins), np.max(bins)) if np.ndim(bins) else _ends(xrange)
        if low is None and high is None:
            return np.zeros(self.rows, bool)
        low, high = sorted([-np.inf if low is None else low, np.inf if high is None else high])
        scale = floats(self._columns["x"])
        return np.asarray((scale < low) | (scale > high))

    def _add(self, name: str, values: Any) -> str:
        if np.ndim(values) != 1:
            raise CatalogError(f"'{name}' must have one value for each object, but has the shape {np.shape(values)}.")
        self._columns.update(split_columns(name, values))
        return name

    def _add_any(self, name: str, values: Any) -> str | None:
        return None if values is None else self._add(name, values)


def _ends(xrange: Any) -> tuple[float | None, float | None]:
    if xrange is None:
        return None, None
    if np.shape(xrange) != (2,):
        raise OptionError(f"xrange: Expected the two ends of the grid, not {xrange!r}.")
    low, high = (None if end is None else float(end) for end in xrange)
    return low, high
