"""The analysis of the `kllr` tool, on files or on tables in memory."""

from __future__ import annotations

import copy
import functools
import inspect
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Optional, TypeVar, Union, cast

from numpy.typing import ArrayLike

from ._arrays import columns_of, is_table, name_arrays
from ._bridge import call
from ._catalog import READING, Catalog, are_paths
from ._ranks import Ranks
from ._units import Units, has_quantities
from .errors import CatalogError, OptionError, warn
from .result import Result
from .summary import Summary

Column = Union[str, ArrayLike]
Columns = Union[Column, Sequence[Optional[Column]], Mapping[str, ArrayLike]]
Fit = TypeVar("Fit", bound=Callable[..., Result])


def _or_of_summaries(of_rows: Fit) -> Fit:
    """Sends summaries their own way, with only the options that were given, since their defaults are their own."""
    signature = inspect.signature(of_rows)

    @functools.wraps(of_rows)
    def fit(*arguments: Any, **keywords: Any) -> Result:
        given = signature.bind(*arguments, **keywords).arguments
        data = given.pop("data", None)
        data = list(data) if isinstance(data, Iterator) and not hasattr(data, "__arrow_c_stream__") else data
        if isinstance(data, (list, tuple)) and data and isinstance(data[0], Summary):
            data = copy.copy(data[0]).merge(*data[1:])

        # With ranks, nothing may fail before they have met.
        if not isinstance(data, Summary) and (given.get("comm") is not None or not _are_summary_files(data)):
            return of_rows(data, **given)
        for name in (*READING, "checkpoint", "comm"):
            if given.pop(name, None) is not None:
                raise OptionError(f"{name}: This is for catalogs. A summary does not hold the rows.")
        partial = given.pop("partial", False)
        return (data if isinstance(data, Summary) else Summary.load(data, partial=partial)).fit(**given)

    return cast(Fit, fit)


@_or_of_summaries
def fit(
    data: Any = None, x: Columns | None = None, y: Columns | None = None, *,
    y_err: Columns | None = None, error_weighting: str = "inverse-error",
    weight: Column | None = None,
    kernel: str = "gaussian", width: ArrayLike | None = None, widths: ArrayLike | None = None,
    n_eff: float | None = None, degree: int | None = None, debias: bool = False,
    bins: int | None = None, range: ArrayLike | None = None, grid: ArrayLike | None = None,
    trim: int | None = None,
    moments: bool | int = False, proxy: bool = False, noise_corrected: bool = False, scatter_factor: float | str = 1,
    quantiles: ArrayLike | None = None,
    histogram: bool | int = False, histogram_range: ArrayLike | None = None, densities: bool = False,
    clip: float | None = None,
    split: Column | None = None, split_bins: int | None = None, split_edges: ArrayLike | None = None,
    split_mode: str = "data", split_files: bool = False,
    bootstrap: int = 1000, seed: int = 0, percentiles: ArrayLike = (16, 84), simultaneous: bool = False,
    cluster: Column | None = None,
    table: str | int | None = None, where: Column | None = None, missing: ArrayLike | None = None,
    method: str = "auto", resampling: str = "auto", backend: str = "auto", device: int | Sequence[int] | None = None,
    threads: int | None = None, memory: int | str | None = None, progress: bool | None = None,
    checkpoint: str | os.PathLike[str] | None = None, comm: Any = None, partial: bool = False,
) -> Result:
    """Fits a line at each point of a grid, weighting rows by their distance from it in the scale.

    Wherever a column is named, an expression such as `log10(M/0.7)` will do, and so will an array, as in
    `fit(x=mass, y=gas, where=mask)`. Ranges, grids, widths and edges may be astropy quantities.

    Parameters
    ----------
    data
        One or more paths of files, folders or patterns. Or a table, or a list of tables: a dict of arrays, a frame of
        pandas or polars, a table of astropy or pyarrow, a structured array, or an open HDF5 or FITS file. NaN and
        masked values are missing. Or summaries or .kllr files, whose own options are then the defaults.
    x, y
        The regressors, of which the first is the scale, and the responses. A lone array is called 'x' or 'y', those of
        a list or a matrix 'y[0]', 'y[1]' and so on, and those of a dict by their keys.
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
        The table of a file that has several; a condition on rows, such as "n > 100 and kind == 'late'", or a mask;
        numbers and words that mean "missing".
    method, resampling, backend
        'direct' or 'summary'; 'poisson' or 'grouped'; 'cpu', 'cuda', 'opencl' or 'emulator'.
    device
        The GPU to use, or several together, as `kllr devices` numbers them. By default the fastest.
    threads, memory
        By default, all of the machine's. Memory is in bytes, or like '8G'.
    progress
        Whether a long fit shows a bar. By default it does in a terminal or a notebook.
    checkpoint
        A file that keeps the state of a long fit. The same call resumes from it, and removes it at the end.
    comm
        An mpi4py communicator. All of its ranks make this call, and all get the result. Given paths, they divide the
        files. Given tables or arrays, each rank brings its own rows.
    partial
        Fits the summaries of `kllr summarize` even if some shards are missing.

    Raises
    ------
    OptionError, CatalogError, DeviceError, HostError
    """
    options = dict(locals())
    del options["comm"], options["partial"]
    if comm is None:
        return _report(*_analyze(options))
    with Ranks(comm) as ranks:
        options["progress"] = progress if ranks.rank == 0 else False
        result, warnings = _analyze(options, comm=ranks.describe(), meanwhile=ranks.check)
    return _report(result, warnings if ranks.rank == 0 else [])


def load(path: str | os.PathLike[str]) -> Result:
    """Reads a result that `Result.save` or the tool wrote as JSON. It has its bands, but no realizations."""
    saved = Path(path).read_text(encoding="utf-8-sig", errors="replace")
    if saved.startswith("KLLRSUMS"):
        raise CatalogError(f"{os.fspath(path)} is a summary. Give it to `fit`, or to `Summary.load`.")
    try:
        return Result({**call("load", saved=saved), "saved": saved})
    except CatalogError as error:
        raise CatalogError(f"{os.fspath(path)}: {error}") from None


def _are_summary_files(data: Any) -> bool:
    return are_paths(data) and call("kind_of_files", catalog=Catalog(data).describe())["kind"] == "summaries"


def _analyze(options: dict[str, Any], **ranks: Any) -> tuple[Result, list[str]]:
    data = options.pop("data")
    if data is not None and options["y"] is None and not is_table(data):
        data, options["x"], options["y"] = None, data, options["x"]
    for role in ("x", "y"):
        if options[role] is None:
            raise OptionError(f"{role}: Name a column of the data, or give an array.")

    catalog = Catalog(data, **{name: options.pop(name) for name in READING})
    named = name_arrays(options, catalog)
    if data is None and not catalog.arrays:
        raise OptionError("data: Give the files or the table that these columns are in.")
    units = catalog.units_of_files() if catalog.paths and has_quantities(options) else Units()
    rows = catalog.describe(columns_of(named), units)
    options = units.plain({**options, **named}, (named["x"] or [None])[0])
    if options["checkpoint"] is not None:
        options["checkpoint"] = os.path.expanduser(options["checkpoint"])
    reply = call("analyze", catalog=rows, **options, **ranks)
    result = Result(reply, units)
    return result, [*result.warnings, *reply["warnings"]]


def _report(result: Result, warnings: list[str]) -> Result:
    warn(warnings)
    return result
