"""The analysis of the `kllr` tool, on files or on tables in memory."""

from __future__ import annotations

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._bridge import call
from ._data import READING, describe
from .errors import CatalogError, warn
from .result import Result

Names = Union[str, Sequence[str]]


def fit(
    data: Any, x: Names, y: Names, *,
    y_err: str | Sequence[Optional[str]] | None = None, error_weighting: str = "inverse-error",
    weight: str | None = None,
    kernel: str = "gaussian", width: ArrayLike | None = None, widths: ArrayLike | None = None,
    n_eff: float | None = None, degree: int | None = None, debias: bool = False,
    bins: int | None = None, range: ArrayLike | None = None, grid: ArrayLike | None = None,
    trim: int | None = None,
    moments: bool | int = False, proxy: bool = False, noise_corrected: bool = False, scatter_factor: float | str = 1,
    quantiles: ArrayLike | None = None,
    histogram: bool | int = False, histogram_range: ArrayLike | None = None, densities: bool = False,
    clip: float | None = None,
    split: str | None = None, split_bins: int | None = None, split_edges: ArrayLike | None = None,
    split_mode: str = "data", split_files: bool = False,
    bootstrap: int = 1000, seed: int = 0, percentiles: ArrayLike = (16, 84), simultaneous: bool = False,
    cluster: str | None = None,
    table: str | int | None = None, where: str | None = None, missing: ArrayLike | None = None,
    method: str = "auto", resampling: str = "auto", backend: str = "auto", device: int | Sequence[int] | None = None,
    threads: int | None = None, memory: int | str | None = None, progress: bool | None = None,
) -> Result:
    """Fits a line at each point of a grid, weighting rows by their distance from it in the scale.

    Wherever a column is named, an expression such as `log10(M/0.7)` will do.

    Parameters
    ----------
    data
        One or more paths of files, folders or patterns; or a dict of arrays, a pandas frame, an astropy table or a
        structured array, whose columns are used where they lie. NaN and masked values are missing.
    x, y
        The regressors, of which the first is the scale, and the responses.
    y_err, error_weighting
        The errors of each response, or None for one without. Rows are weighted by 1/e, or with 'inverse-variance' 1/e².
    weight
        A column of row weights.
    kernel, width
        'gaussian' and its standard deviation, or 'tophat' and its full width. The default is 0.2, 'auto' chooses one,
        and a list gives a fit at each.
    widths, n_eff
        Instead of `width`: one for each grid point, or the n_eff for which each point's width is solved.
    degree
        Of the local polynomial in the scale: 1, 2 or 3. Above 1, `curvature` is added, and the scatter, covariances
        and moments are values at the point rather than averages over the window.
    debias
        Fits cubics, with a width at each point that leaves the bias small beside the band. Any `width` caps them.
    bins, range, grid
        Evenly spaced points, by default 25 over the range of the data; or the points themselves.
    trim
        Ends the default range at the Nth least and the Nth greatest scale, which leaves out sparse ends.
    moments
        True adds skewness and kurtosis, and a number also the moments from the second to that one.
    quantiles
        Quantiles of the population to fit, such as (0.16, 0.5, 0.84). They need `x` to be the scale alone.
    proxy
        Adds the scatter in the scale at fixed responses.
    noise_corrected
        Subtracts the errors from the variances that correlations divide by.
    scatter_factor
        Multiplies scatters, and its square covariances: a number, or 'ln10'.
    histogram, histogram_range
        True, or a number of bins, adds the distribution of normalized residuals, by default from -4 to 4.
    densities
        Counts the rows over the scale and each response, for `kllr plot` to draw from the saved result.
    clip
        Rejects the rows beyond this normalized residual in any response, and fits again.
    split, split_bins, split_edges, split_mode
        Fits subsets of a column: so many of equal counts, those between edges, or else its distinct values, which
        may be text. The mode 'residuals' splits on the column's residuals from its own fit.
    split_files
        Instead of `split`: fits each file as a subset.
    bootstrap, seed, percentiles
        The number of realizations, or 0 for none; their seed; and the band.
    simultaneous
        Widens bands to hold over the whole grid.
    cluster
        A column that numbers or names groups of rows, each of which is resampled as a whole.
    table, where, missing
        The table of a file that has several; a condition on rows, such as "n > 100 and kind == 'late'"; numbers and
        words that mean "missing".
    method, resampling, backend
        'direct' or 'summary'; 'poisson' or 'grouped'; 'cpu', 'cuda', 'opencl' or 'emulator'.
    device
        The GPU to use, or several together, as `kllr devices` numbers them. By default the fastest.
    threads, memory
        By default, all of the machine's. Memory is in bytes, or like '8G'.
    progress
        Whether a long fit shows a bar. By default it does in a terminal or a notebook.

    Raises
    ------
    OptionError, CatalogError, DeviceError, HostError
    """
    options = dict(locals())
    reading = {name: options.pop(name) for name in READING}
    catalog = describe(options.pop("data"), [x, y, y_err, weight, split, cluster], **reading)
    result = Result(call("analyze", catalog=catalog, **options))
    warn(result.warnings)
    return result


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that `Result.save` or the tool wrote as JSON. It has its bands, but no realizations."""
    saved = Path(path).read_text(encoding="utf-8-sig", errors="replace")
    try:
        return Result({**call("load", saved=saved), "saved": saved})
    except CatalogError as error:
        raise CatalogError(f"{os.fspath(path)}: {error}") from None
