"""The numbers that the plotting functions draw and return."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bridge import Floats, Shared, call
from ._data import floats
from ._plot_params import params
from ._problem import Problem, Range
from .errors import CatalogError, OptionError, warn
from .regression_model import kllr_model

Data = dict[str, Any]


@dataclass(frozen=True)
class Rows:
    """The columns of a plot: the scale, the responses, and each response's errors or None."""

    x: Any
    ys: Sequence[Any]
    errors: Sequence[Any]

    @staticmethod
    def of(df: Any, xlabel: str, ylabels: Sequence[str], errors: Sequence[Any] | None) -> Rows:
        errors = [None] * len(ylabels) if errors is None else errors
        if len(errors) != len(ylabels):
            raise OptionError(f"y_errs: Expected an entry for each of {len(ylabels)} responses, not {len(errors)}.")
        if np.ndim(df[xlabel]) != 1:
            raise OptionError(f"xlabel: A plot has one regressor, but {xlabel!r} names several.")
        return Rows(df[xlabel], [df[name] for name in ylabels], [df[e] if isinstance(e, str) else e for e in errors])

    def pick(self, chosen: NDArray[np.bool_]) -> Rows:
        def some(column: Any) -> Any:
            return None if column is None else floats(column)[chosen]

        return Rows(some(self.x), [some(y) for y in self.ys], [some(error) for error in self.errors])

    def complete(self, *more: Any) -> NDArray[np.bool_]:
        """The rows that have a scale and `more`, and a response if there is only one. Pairs drop their own rows."""
        needed = [self.x, *more, *((*self.ys, *self.errors) if len(self.ys) == 1 else ())]
        complete = np.all([np.isfinite(floats(column)) for column in needed if column is not None], axis=0)
        if dropped := np.count_nonzero(~complete):
            warn([f"{dropped:,} of {len(complete):,} rows were dropped for a NaN, infinite or missing value."])
        return np.asarray(complete)


@dataclass(frozen=True, eq=False)
class Subset:
    """Some of the rows, with the key of their data and the values of the split that bound them."""

    key: str
    index: int
    low: float
    high: float
    chosen: NDArray[np.bool_]


@dataclass(frozen=True)
class Measurement:
    """How a plot fits its rows, and sums up the realizations."""

    model: kllr_model
    xrange: Range
    bins: Any
    nBootstrap: int
    percentile: Sequence[float]
    verbose: bool = False

    def summary(self, rows: Rows, xlog: bool, ylog: bool) -> Data:
        x, mean, _, slope, scatter, _, _ = self.model.fit(rows.x, rows.ys[0], rows.errors[0], **self._options())
        assert mean is not None
        return {
            "x": 10**x if xlog else x,
            **self.band("y", 10**mean if ylog else mean),
            **self.band("slope", slope),
            **self.band("scatter", scatter * params["scatter_factor"]),
        }

    def moments(self, rows: Rows, xlog: bool) -> Data:
        x, _, _, _, _, skewness, kurtosis = self.model.fit(
            rows.x, rows.ys[0], rows.errors[0], compute_skewness=True, compute_kurtosis=True, **self._options())
        return {"x": 10**x if xlog else x, **self.band("skew", skewness), **self.band("kurt", kurtosis)}

    def matrix(self, rows: Rows, names: Sequence[str], kind: str, xlog: bool) -> Data:
        """Each pair uses the rows that it has, on the grid of the first pair."""
        measure = self.model.covariance if kind == "cov" else self.model.correlation
        factor = params["scatter_factor"] ** 2 if kind == "cov" else 1
        options, data = self._options(), {}
        for j, k in pairs(len(names), kind):
            options["bins"], values = measure(rows.x, rows.ys[j], rows.ys[k], rows.errors[j], rows.errors[k], **options)
            data.update(self.band(f"{kind}_{names[j]}_{names[k]}", values * factor))
        return {"x": 10 ** options["bins"] if xlog else options["bins"], **data}

    def residuals(self, rows: Rows) -> tuple[Floats, NDArray[np.bool_]]:
        """Each realization's residuals, and which of the rows they belong to."""
        residuals = self.model.residuals(rows.x, rows.ys[0], rows.errors[0], **self._options())
        return np.atleast_2d(residuals), ~Problem(rows.x, {}).beyond(self.xrange, self.bins)

    def distribution(self, residuals: Floats, bins: Any, span: Sequence[float], with_moments: bool) -> Data:
        """A number of `bins` counts their edges."""
        edges = np.asarray(bins, float) if np.ndim(bins) else np.linspace(span[0], span[1], bins)
        reply = call("distributions", samples=Shared(np.ascontiguousarray(residuals)), edges=edges)
        centres = (edges[1:] + edges[:-1]) / 2
        data = {**self.band("Residuals", residuals), "PDFs": reply["densities"], "PDFbins": centres}
        for name, values in zip(["mean", "sdev", "skew", "kurt"] if with_moments else [], reply["moments"].T):
            data.update({key: value[0] for key, value in self.band(name, values[:, np.newaxis]).items()})
        return data

    def band(self, name: str, realizations: Floats) -> Data:
        """The median under `name`, and the two percentiles under `name-` and `name+`."""
        if np.shape(self.percentile) != (2,):
            raise OptionError(f"percentile: Expected two numbers, not {self.percentile!r}.")
        return dict(zip([name, f"{name}-", f"{name}+"], _percentiles(realizations, [50, *self.percentile])))

    def subsets(self, rows: Rows, column: Any, split_bins: Any, split_mode: str) -> tuple[list[Subset], int]:
        """The subsets that have rows, and the number of all. Each holds its upper edge, and not its lower one."""
        complete = rows.complete(column)
        values = np.where(complete, floats(column), np.nan)
        if split_mode.lower() == "residuals":
            values[complete] = self._own_residuals(floats(rows.x)[complete], values[complete])
            if lost := np.count_nonzero(np.isnan(values[complete])):
                warn([f"{lost:,} rows are in no subset, since they lie beyond `bins` or where the split has no fit."])
        elif split_mode.lower() != "data":
            raise OptionError(f"split_mode: Expected 'Data' or 'Residuals', not {split_mode!r}.")

        edges, subsets = _edges(values, split_bins), []
        for index, (low, high) in enumerate(zip(edges, edges[1:])):
            # Equal counts are to hold every row, so the first takes the minimum too.
            above = values >= low if index == 0 and not np.ndim(split_bins) else values > low
            subsets.append(Subset(f"Bin{index}", index, low, high, above & (values <= high)))
        empty = [subset for subset in subsets if not subset.chosen.any()]
        if empty == subsets:
            raise CatalogError("No row falls in any subset of the split.")
        warn(f"{subset.key}, from {subset.low:g} to {subset.high:g}, has no rows and is left out." for subset in empty)
        return [subset for subset in subsets if subset not in empty], len(subsets)

    def _own_residuals(self, x: Floats, values: Floats) -> Floats:
        """From a fit over the whole range, whatever `xrange` is. A row beyond a given grid has NaN."""
        residuals = np.full(len(x), np.nan)
        inside = ~Problem(x, {}).beyond(None, self.bins)
        residuals[inside] = self.model.residuals(x, values, bins=self.bins, nBootstrap=1, verbose=self.verbose)
        return residuals

    def _options(self) -> dict[str, Any]:
        return {"xrange": self.xrange, "bins": self.bins, "nBootstrap": self.nBootstrap, "verbose": self.verbose}


def matrix_kind(mode: str, responses: int) -> str:
    kind = {"covariance": "cov", "cov": "cov", "correlation": "corr", "corr": "corr"}.get(mode.lower())
    if kind is None:
        raise OptionError(f"Output_mode: Expected 'Covariance' or 'Correlation', not {mode!r}.")
    if not any(pairs(responses, kind)):
        raise OptionError("ylabels: A covariance needs at least one response, and a correlation two.")
    return kind


def pairs(responses: int, kind: str) -> Iterator[tuple[int, ...]]:
    """A response's correlation with itself says nothing, but its variance does."""
    return combinations_with_replacement(range(responses), 2) if kind == "cov" else combinations(range(responses), 2)


def _edges(values: Floats, split_bins: Any) -> Floats:
    if isinstance(split_bins, (int, np.integer)) and split_bins > 0:
        return _percentiles(values[:, np.newaxis], np.linspace(0, 100, split_bins + 1))[:, 0]
    if np.ndim(split_bins) == 1 and len(split_bins) > 1 and np.all(np.diff(split_bins) > 0):
        return np.asarray(split_bins, float)
    raise OptionError(f"split_bins: Expected a number of subsets, or rising edges, not {split_bins!r}.")


def _percentiles(samples: Floats, levels: Any) -> Floats:
    matrix = np.ascontiguousarray(np.atleast_2d(samples), np.float64)
    return np.asarray(call("percentiles", samples=Shared(matrix), percentile=levels)["percentiles"])
