"""`kllr_model`, with the arguments, defaults and array shapes of the package `kllr`."""

from __future__ import annotations

import operator
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._bridge import Floats, Shared, call
from ._data import floats, split_columns
from ._problem import Problem, Range
from .errors import OptionError
from .records import Curve

FitArrays = tuple[Floats, Optional[Floats], Floats, Floats, Floats, Floats, Floats]


def calculate_weights(x: ArrayLike, kernel_type: str = "gaussian", mu: float = 0, width: float = 0.2) -> Floats:
    """The kernel about `mu` at each `x`: a normal density, or 1 inside a top-hat and 0 outside."""
    scales = floats(x)
    reply = call("kernel", x=Shared(scales.ravel()[np.newaxis]), kernel_type=kernel_type, mu=mu, width=width)
    return np.reshape(reply["weights"], scales.shape)


class kllr_model:
    """Fits a line at each point of a grid, weighting rows by their distance from it in the first column of X.

    The methods share these arguments:

    X
        One value for each object, or one row of regressors.
    y_err, z_err
        Measurement errors, above 0. A row's weight in the fit is divided by its error.
    xrange
        The ends of the grid. None, for either or both, is that end of the data. It cuts no rows from the fit.
    bins
        The number of evenly spaced points, or the points themselves.
    nBootstrap
        The length of the first axis of the results. Entry 0 is the fit to the data as given, and the others are
        bootstrap realizations, whose seed is the same in every call. With 1 there is no such axis.
    fast_calc
        Accepted, and without effect: results are always exact.
    verbose
        Shows a progress bar during a long fit.
    kernel_type, kernel_width
        For this call, instead of the model's own.

    A row with a NaN, infinite or masked value is dropped, and a point that cannot be fitted is NaN. Both give a
    `KllrWarning`.
    """

    def __init__(self, kernel_type: str = "gaussian", kernel_width: ArrayLike = 0.2) -> None:
        """The width is a Gaussian's standard deviation or a top-hat's full width: one, or one for each point."""
        self.kernel_type = kernel_type
        self.kernel_width = kernel_width

    def linear_regression(
        self, X: ArrayLike, y: ArrayLike, y_err: ArrayLike | None = None, weights: ArrayLike | None = None,
        compute_skewness: bool = False, compute_kurtosis: bool = False,
    ) -> tuple[float, Floats, float, float | None, float | None]:
        """One weighted line through all rows, without a kernel.

        Returns the intercept, the slopes, the scatter, and the skewness and kurtosis or None.
        """
        problem = Problem(X, {"y": (y, y_err)}, weights)
        fit = problem.solve("line", moments=bool(compute_skewness or compute_kurtosis))
        return (
            fit.intercept().value[0],
            np.array([fit.slope(x=name).value[0] for name in problem.regressors]),
            fit.scatter().value[0],
            fit.skewness().value[0] if compute_skewness else None,
            fit.kurtosis().value[0] if compute_kurtosis else None,
        )

    def fit(
        self, X: ArrayLike, y: ArrayLike, y_err: ArrayLike | None = None, xrange: Range = None, bins: ArrayLike = 25,
        nBootstrap: int = 100, fast_calc: bool = False, verbose: bool = False, compute_skewness: bool = False,
        compute_kurtosis: bool = False, kernel_type: str | None = None, kernel_width: ArrayLike | None = None,
    ) -> FitArrays:
        """Returns the grid, and the mean, intercept, slope, scatter, skewness and kurtosis as (nBootstrap, bins).

        A moment that was not asked for is NaN. With several regressors the mean is None, and the slope has a last axis
        over them.
        """
        problem = Problem(X, {"y": (y, y_err)})
        options = self._options(problem, xrange, bins, nBootstrap, kernel_type, kernel_width)
        fit = problem.solve("fit", verbose, moments=bool(compute_skewness or compute_kurtosis), **options)
        slopes = [_stack(fit.slope(x=name)) for name in problem.regressors]
        return (
            fit.scale,
            _stack(fit.mean()) if len(slopes) == 1 else None,
            _stack(fit.intercept()),
            slopes[0] if len(slopes) == 1 else np.stack(slopes, axis=-1),
            _stack(fit.scatter()),
            _stack(fit.skewness()) if compute_skewness else np.full_like(slopes[0], np.nan),
            _stack(fit.kurtosis()) if compute_kurtosis else np.full_like(slopes[0], np.nan),
        )

    def correlation(
        self, X: ArrayLike, y: ArrayLike, z: ArrayLike, y_err: ArrayLike | None = None, z_err: ArrayLike | None = None,
        xrange: Range = None, bins: ArrayLike = 25, nBootstrap: int = 100, fast_calc: bool = False,
        verbose: bool = False, kernel_type: str | None = None, kernel_width: ArrayLike | None = None,
    ) -> tuple[Floats, Floats]:
        """Returns the grid, and the correlation of the residuals of y and z as (nBootstrap, bins)."""
        problem = Problem(X, {"y": (y, y_err), "z": (z, z_err)})
        options = self._options(problem, xrange, bins, nBootstrap, kernel_type, kernel_width)
        fit = problem.solve("fit", verbose, **options)
        return fit.scale, _stack(fit.correlation("y", "z"))

    def covariance(
        self, X: ArrayLike, y: ArrayLike, z: ArrayLike, y_err: ArrayLike | None = None, z_err: ArrayLike | None = None,
        xrange: Range = None, bins: ArrayLike = 25, nBootstrap: int = 100, fast_calc: bool = False,
        verbose: bool = False, kernel_type: str | None = None, kernel_width: ArrayLike | None = None,
    ) -> tuple[Floats, Floats]:
        """Returns the grid, and the covariance of the residuals of y and z as (nBootstrap, bins)."""
        problem = Problem(X, {"y": (y, y_err), "z": (z, z_err)})
        options = self._options(problem, xrange, bins, nBootstrap, kernel_type, kernel_width)
        fit = problem.solve("fit", verbose, **options)
        return fit.scale, _stack(fit.covariance("y", "z"))

    def residuals(
        self, X: ArrayLike, y: ArrayLike, y_err: ArrayLike | None = None, xrange: Range = None, bins: ArrayLike = 25,
        nBootstrap: int = 100, fast_calc: bool = False, verbose: bool = False, kernel_type: str | None = None,
        kernel_width: ArrayLike | None = None,
    ) -> Floats:
        """Returns (y - line) / scatter as (nBootstrap, rows), in the order of the rows.

        Rows beyond the ends that `xrange` or `bins` give are left out. A row with a missing value keeps its place.
        """
        problem = Problem(X, {"y": (y, y_err)})
        options = self._options(problem, xrange, bins, nBootstrap, kernel_type, kernel_width)
        residuals = np.empty((1 + options["bootstrap"], problem.rows))
        problem.ask("realized_residuals", verbose, out=Shared(residuals), **options)
        beyond = problem.beyond(xrange, bins)
        residuals = residuals[:, ~beyond] if beyond.any() else residuals
        return residuals if options["bootstrap"] else residuals.reshape(-1)

    def outlier_rejection(
        self, X: ArrayLike, Y: ArrayLike, sigma: float, xrange: Range = None, bins: ArrayLike = 25,
        fast_calc: bool = False, verbose: bool = False, kernel_type: str | None = None,
        kernel_width: ArrayLike | None = None,
    ) -> NDArray[np.bool_]:
        """Returns True for each row to keep: one whose normalized residual is beyond `sigma` in no column of Y.

        A row that has no residual, being outside the grid or having a missing value, is kept.
        """
        outliers = []
        for y in split_columns("Y", Y).values():
            problem = Problem(X, {"y": (y, None)})
            options = self._options(problem, xrange, bins, 1, kernel_type, kernel_width)
            outliers.append(problem.ask("outliers", verbose, sigma=sigma, **options)["mask"] > 0)
        return np.asarray(~np.any(outliers, axis=0))

    def _options(
        self, problem: Problem, xrange: Range, bins: Any, nBootstrap: int, kernel_type: str | None, kernel_width: Any,
    ) -> dict[str, Any]:
        realizations = operator.index(nBootstrap) - 1
        if realizations < 0:
            raise OptionError(f"nBootstrap: It counts the fit to the data as given, so it cannot be {nBootstrap}.")
        width = self.kernel_width if kernel_width is None else kernel_width
        return {
            "kernel": self.kernel_type if kernel_type is None else kernel_type,
            "width" if np.size(width) == 1 else "widths": width,
            **problem.grid(xrange, bins),
            "bootstrap": realizations,
        }


def _stack(curve: Curve) -> Floats:
    return np.vstack([curve.value, curve.realizations]) if len(curve.realizations) else curve.value
