"""What `fit` returns."""

from __future__ import annotations

import copy
import json
import operator
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _files, _html
from ._arrays import is_table, stand_in
from ._bridge import Floats, call
from ._catalog import READING, Catalog
from ._drawing import literal
from ._figure import Panels
from ._units import Units
from .errors import OptionError, warn
from .records import Curve, Distribution, Run

# A name that ends in one of these promises something other than JSON.
OTHER_FORMATS = (".csv", ".tsv", ".ecsv", ".fits", ".h5", ".hdf5", ".npy", ".npz", ".parquet", ".pickle", ".kllr")


@dataclass(frozen=True)
class _Fit:
    index: int
    x: list[str]
    y: list[str]
    scale: Floats
    width: Floats
    run: Run
    warnings: list[str]
    curves: list[Curve]
    distributions: list[Distribution]
    subset: str | None
    subset_range: Floats | None = None
    degree: int = 1

    def __post_init__(self) -> None:
        self.curves[:] = [replace(curve, scale=self.scale, x=self.x[0]) for curve in self.curves]

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The curves of a pickle may lack their grid."""
        vars(self).update(state)
        self.__post_init__()


class Result:
    """One fit, or with a split or several widths a sequence of them, each of which is a `Result` too.

    Where a method takes a response `y`, None means the first. Where it takes `data`, that is read with the fit's own
    `table`, `where` and `missing`, unless they are given again as keywords. The keywords `x` and `y` give arrays
    instead, which hold the values of the fit's regressors and responses.
    """

    # The warnings of all fits, merged by kind. A pickle may lack them.
    _merged: list[str] | None = None

    # The units that the fit's columns had, to which new quantities are converted. A pickle may lack these too.
    _units: dict[str, Any] | None = None

    def __init__(self, reply: dict[str, Any], units: Units | None = None) -> None:
        self._units = units.known if units else None
        self._fits = [_restore(index, fit) for index, fit in enumerate(reply["fits"])]
        self._saved = reply.get("saved", "")
        self._is_whole = True
        self._merged = reply.get("merged_warnings")

    def __len__(self) -> int:
        return len(self._fits)

    def __getitem__(self, index: int) -> Result:
        """The fits are in rising order of subset, and within that in the order of the widths."""
        one = copy.copy(self)
        one._fits, one._is_whole = [self._fits[operator.index(index)]], self._is_whole and len(self) == 1
        return one

    def __iter__(self) -> Iterator[Result]:
        return (self[index] for index in range(len(self)))

    def __repr__(self) -> str:
        first = self._fits[0]
        which = f"{len(self)} fits" if len(self) > 1 else first.subset or f"{first.run.rows_used:,} rows"
        return f"<Result of {', '.join(first.y)} on {', '.join(first.x)}: {which}, {len(first.scale)} points>"

    def _repr_html_(self) -> str:
        return _html.result_view(repr(self)[1:-1], self._fits, self._titles, self.warnings)

    @property
    def scale(self) -> Floats:
        """The grid points, which all fits share."""
        return self._fits[0].scale

    @property
    def width(self) -> Floats:
        """The kernel's width at each grid point."""
        return self._fit.width

    @property
    def degree(self) -> int:
        """The degree of the local polynomial in the scale."""
        return self._fits[0].degree

    @property
    def subset(self) -> str | None:
        """The name of the subset, or None without a split."""
        return self._fit.subset

    @property
    def subset_range(self) -> Floats | None:
        """Its two edges, or None for the subset of a text or a file."""
        return self._fit.subset_range

    @property
    def run(self) -> Run:
        return self._fit.run

    @property
    def warnings(self) -> list[str]:
        """Those of every fit, merged by kind. Each names some points or rows, the cause, and what to change."""
        if self._is_whole and self._merged is not None:
            return list(self._merged)
        return list(dict.fromkeys(self._prefix(fit) + text for fit in self._fits for text in fit.warnings))

    @property
    def curves(self) -> list[Curve]:
        return list(self._fit.curves)

    @property
    def quantiles(self) -> list[float]:
        """The quantiles that were fitted, in rising order."""
        names = (curve.quantity.rpartition("_") for curve in self._fits[0].curves)
        return sorted({float(number) for kind, _, number in names if kind == "quantile"})

    @property
    def n_eff(self) -> Curve:
        """The sum of the kernel over the rows."""
        return self._find("n_eff", None)

    @property
    def n_kish(self) -> Curve:
        """The number of equally weighted rows that would tell as much."""
        return self._find("n_kish", None)

    def mean(self, y: str | None = None) -> Curve:
        """The line at the grid point, with any other regressors at their local means."""
        return self._find("mean", y or self._fit.y[0])

    def intercept(self, y: str | None = None) -> Curve:
        """The line where every regressor is 0."""
        return self._find("intercept", y or self._fit.y[0])

    def slope(self, y: str | None = None, x: str | None = None) -> Curve:
        """Along the regressor `x`, by default the scale."""
        return self._find("slope", y or self._fit.y[0], x or self._fit.x[0])

    def curvature(self, y: str | None = None) -> Curve:
        """The second derivative along the scale. It is measured above degree 1."""
        return self._find("curvature", y or self._fit.y[0])

    def scatter(self, y: str | None = None) -> Curve:
        """The standard deviation about the line, less the measurement errors."""
        return self._find("scatter", y or self._fit.y[0])

    def skewness(self, y: str | None = None) -> Curve:
        return self._find("skewness", y or self._fit.y[0])

    def kurtosis(self, y: str | None = None) -> Curve:
        """It is 3 for a normal distribution."""
        return self._find("kurtosis", y or self._fit.y[0])

    def moment(self, order: int, y: str | None = None) -> Curve:
        return self._find(f"moment_{order}", y or self._fit.y[0])

    def quantile(self, probability: float, y: str | None = None) -> Curve:
        """The response below which this share of the population lies, such as 0.5 for the median."""
        return self._find(f"quantile_{self._fitted_quantile(probability)}", y or self._fit.y[0])

    def quantile_slope(self, probability: float, y: str | None = None) -> Curve:
        """The slope of that quantile along the scale."""
        return self._find(f"quantile_slope_{self._fitted_quantile(probability)}", y or self._fit.y[0])

    def covariance(self, y: str, other: str) -> Curve:
        return self._find("covariance", *self._in_order(y, other))

    def correlation(self, y: str, other: str) -> Curve:
        return self._find("correlation", *self._in_order(y, other))

    def proxy_scatter(self, y: str | None = None) -> Curve:
        """The scatter in the scale at a fixed response, or with None at all of them together."""
        return self._find("proxy_scatter", y or (self._fit.y[0] if len(self._fit.y) == 1 else None))

    def distribution(self, y: str | None = None) -> Distribution:
        """That of a response's normalized residuals."""
        for distribution in self._fit.distributions:
            if y in (None, distribution.y):
                return distribution
        raise OptionError(f"The fit has no distribution of {y or self._fit.y[0]!r}. `histogram=True` measures them.")

    def predict(self, data: Any = None, y: str | None = None, **reading: Any) -> tuple[Floats, Floats]:
        """The mean and the scatter for each row of `data`, which needs only the regressors. NaN outside the grid.

        `data` may be their values: an array or a number, or for several regressors a matrix or a list of arrays.
        """
        if data is not None and not is_table(data):
            data, reading["x"] = None, data
        is_single = isinstance(reading.get("x"), (int, float)) or getattr(reading.get("x"), "shape", None) == ()
        if is_single:
            reading["x"] = np.atleast_1d(reading["x"])
        reply = self._apply("predict", data, self._fit.x, {"where": None, **reading}, response=y)
        return (reply["mean"][0], reply["scatter"][0]) if is_single else (reply["mean"], reply["scatter"])

    def residuals(self, data: Any = None, **reading: Any) -> dict[str, Floats]:
        """Each response's (y - line) / scatter for each row of `data`.

        A row keeps its place, and has NaN if it is outside the grid, has a missing value, or fails `where`.
        """
        return dict(zip(self._fit.y, self._apply("residuals", data, self._columns, reading)["residuals"]))

    def outliers(self, data: Any = None, sigma: float = 3, **reading: Any) -> NDArray[np.bool_]:
        """Whether each row of `data` has a normalized residual beyond `sigma`, in any response."""
        return np.asarray(self._apply("outliers", data, self._columns, reading, sigma=sigma)["mask"] > 0)

    def clipped(self, data: Any = None, **reading: Any) -> NDArray[np.bool_]:
        """Whether `clip` rejects each row of `data`, by its residuals from the fit before clipping."""
        return np.asarray(self._apply("clipped", data, self._columns, reading)["mask"] > 0)

    def plot(
        self, panels: str | Sequence[str] | None = None, *, y: str | Sequence[str] | None = None, ax: Any = None,
        labels: Mapping[str, str] | None = None, names: Sequence[str] | None = None,
        colors: Sequence[Any] | None = None, rows: bool = True, legend: bool = True,
        band: bool | dict[str, Any] = True, **style: Any,
    ) -> Any:
        """Draws a column of panels for each response with matplotlib, overlaying the fits, and returns the axes.

        Parameters
        ----------
        panels
            'mean', 'slope', 'scatter', 'quantiles', or any other quantity of one response. By default the first three,
            with any quantiles instead of the mean.
        y
            The responses, by default all.
        ax
            The axes to draw on, one for each panel and response. By default a new figure's, shaped as by `subplots`.
        labels
            What to call columns and quantities, such as {'mass': '$M$', 'scatter': 'Scatter [dex]'}.
        names, colors
            One for each fit, for the legend and the lines.
        rows
            Whether to draw the rows under the mean or the quantiles, if the fit was made with `densities=True`.
        legend
            Whether to add a legend.
        band, **style
            As in `Curve.plot`.
        """
        if panels is None:
            panels = ["quantiles" if self.quantiles else "mean", "slope", "scatter"]
        y = self._fits[0].y if y is None else y
        figure = Panels(
            self._fits, [literal(title) for title in self._titles] if names is None else _listed(names),
            self._saved if rows else "", self._is_whole or self._fits[0].subset is None, labels or {}, band, style,
        )
        return figure.draw(_listed(panels), _listed(y), ax, colors, legend)

    def to_pandas(self) -> Any:
        """A frame with the columns of the tool's CSV: a row for each fit, quantity and grid point."""
        import pandas  # type: ignore[import]

        return pandas.concat(ignore_index=True, objs=[
            pandas.DataFrame({
                "subset": fit.subset, "width": fit.width, "scale": fit.scale,
                **{name: column for name, column in vars(curve).items() if name not in ("realizations", "x")},
            })
            for fit in self._fits for curve in fit.curves
        ])

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str | None:
        """Writes the tool's CSV, or without a path returns its text."""
        text: str = call("csv", saved=self._saved, indices=[fit.index for fit in self._fits])["csv"]
        if path is None:
            return text
        _files.write(path, text.encode())
        return None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes all but the realizations as JSON, for `load` and for `kllr plot`. Pickle keeps those too."""
        if not self._is_whole:
            raise OptionError("This is one fit of several. Save the result that it came from.")
        _files.write(path, self._saved.encode())
        if Path(path).suffix.lower() in OTHER_FORMATS:
            warn([f"'{os.fspath(path)}' holds JSON, whatever its name. For a table, use `to_csv` or `to_pandas`."])

    @property
    def _fit(self) -> _Fit:
        if len(self) > 1:
            raise OptionError(f"This result has {len(self)} fits. Take one by its index, or loop over them.")
        return self._fits[0]

    @property
    def _columns(self) -> list[str]:
        return self._fit.x + self._fit.y

    @property
    def _titles(self) -> list[str]:
        return [", ".join(self._names(fit)) for fit in self._fits]

    def _prefix(self, fit: _Fit) -> str:
        """Says which fit a warning is about."""
        return "".join(f"{name}: " for name in self._names(fit))

    def _names(self, fit: _Fit) -> list[str]:
        """What tells a fit from the others."""
        swept = any(other.subset == fit.subset for other in self._fits if other is not fit)
        names = [fit.subset, f"width {fit.width[0]:g}" if swept else None]
        return [name for name in names if name]

    def _fitted_quantile(self, probability: float) -> float:
        """Allows for rounding, so that 1 - 0.84 finds 0.16."""
        for fitted in self.quantiles:
            if abs(fitted - probability) < 1e-12:
                return fitted
        held = f"It has {', '.join(map(str, self.quantiles))}." if self.quantiles else "`quantiles=` measures them."
        raise OptionError(f"The fit has no quantile {probability}. {held}")

    def _in_order(self, *pair: str) -> list[str]:
        return sorted(pair, key=lambda y: self._fit.y.index(y) if y in self._fit.y else 0)

    def _find(self, quantity: str, y: str | None, other: str | None = None) -> Curve:
        for curve in self._fit.curves:
            if (curve.quantity, curve.y, curve.other) == (quantity, y, other):
                return curve
        names = " with ".join(repr(name) for name in (y, other) if name) or "all responses"
        raise OptionError(
            f"The fit has no {quantity} of {names}. Its responses are {', '.join(self._fit.y)}, and moments and "
            "proxies are measured only on request."
        )

    def _apply(self, operation: str, data: Any, columns: list[str], reading: Any, **more: Any) -> dict[str, Any]:
        fitted = json.loads(self._saved).get("catalog") or {}
        fitted["missing"] = [*fitted.get("missing", []), *fitted.get("missing_words", [])]
        reading = {**{name: fitted.get(name) for name in READING if data is not None or name != "where"}, **reading}
        arrays = {role: reading.pop(role, None) for role in ("x", "y")}
        catalog = Catalog(data, **reading)
        stand_in({"x": self._fit.x, "y": self._fit.y}, arrays, catalog)
        rows = catalog.describe(columns, Units(self._units))
        return call(operation, saved=self._saved, index=self._fit.index, catalog=rows, **more)


def _listed(names: str | Sequence[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def _restore(index: int, fit: dict[str, Any]) -> _Fit:
    parts = {
        "run": Run(**fit["run"]),
        "curves": [Curve(status=np.array(curve.pop("status")), **curve) for curve in fit["curves"]],
        "distributions": [Distribution(**distribution) for distribution in fit["distributions"]],
    }
    return _Fit(index, **{**fit, **parts})
