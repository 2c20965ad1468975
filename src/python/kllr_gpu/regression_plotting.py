"""The plotting functions of the package `kllr`, with its arguments and its returned data.

Each returns a dict of what it drew, and its axes. A curve is the median of `nBootstrap` fits, as `kllr_model` gives
them, and the keys that end in `-` and `+` hold the two `percentile`s. A split gives one such dict for each subset,
under `Bin0`, `Bin1` and so on. Beside the arguments of `kllr_model`, they share these:

df
    A table whose columns are found by name, such as a pandas frame or a dict of arrays.
xlabel, ylabel, ylabels, y_err, y_errs, split_label
    Names of its columns. Errors may be arrays too.
split_bins
    The number of subsets, of equal counts, or their edges.
split_mode
    'Data' splits on the column, and 'Residuals' on its normalized residuals from its own fit.
xlog, ylog
    Say that a column holds log10 values, to be shown as powers of ten on a logarithmic axis.
labels
    Texts for the scale, each response and the split, in that order.
color, cmap
    A colour, or for a split a list of them or a colour map.
ax
    What an earlier call returned, to draw over it.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ._data import floats
from ._plot_data import Data, Measurement, Rows, matrix_kind
from ._plot_panels import MatrixPanels, MomentPanels, ResidualPanel, SummaryPanels, labels_or, subset_style
from ._plot_params import get_params, set_params
from ._problem import Range
from .regression_model import kllr_model

__all__ = [
    "Plot_Fit_Summary", "Plot_Fit_Summary_Split", "Plot_Higher_Moments", "Plot_Higher_Moments_Split",
    "Plot_Cov_Corr_Matrix", "Plot_Cov_Corr_Matrix_Split", "Plot_Residual", "Plot_Residual_Split",
    "get_params", "set_params",
]


def Plot_Fit_Summary(
    df: Any, xlabel: str, ylabel: str, y_err: Any = None, bins: Any = 25, xrange: Range = None, nBootstrap: int = 100,
    verbose: bool = True, percentile: Sequence[float] = [16.0, 84.0], kernel_type: str = "gaussian",
    kernel_width: Any = 0.2, fast_calc: bool = False, linestyle: Any = "-", alpha: float = 1.0, black_line: bool = True,
    show_data: bool = False, xlog: bool = False, ylog: bool = False, color: Any = None,
    labels: Sequence[str] | None = None, ax: Any = None,
) -> tuple[Data, Any]:
    """The mean, slope and scatter along the scale, under `x`, `y`, `slope` and `scatter`.

    `black_line` outlines the mean, and `show_data` draws the rows beneath it.
    """
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    rows = Rows.of(df, xlabel, [ylabel], [y_err])
    data = how.summary(rows, xlog, ylog)
    panels = SummaryPanels(ax, labels_or(labels, xlabel, ylabel), xlog, ylog)
    color = panels.draw(data, black_line, color=color, linestyle=linestyle, alpha=alpha)
    if show_data:
        panels.draw_rows(rows, data["x"], color)
    return data, panels.ax


def Plot_Fit_Summary_Split(
    df: Any, xlabel: str, ylabel: str, split_label: str, split_bins: Any = [], split_mode: str = "Data",
    y_err: Any = None, bins: Any = 25, xrange: Range = None, nBootstrap: int = 100, verbose: bool = True,
    percentile: Sequence[float] = [16.0, 84.0], kernel_type: str = "gaussian", kernel_width: Any = 0.2,
    fast_calc: bool = False, linestyle: Any = "-", alpha: float = 1.0, black_line: bool = True, show_data: bool = False,
    xlog: bool = False, ylog: bool = False, color: Any = None, labels: Sequence[str] | None = None, cmap: Any = None,
    ax: Any = None,
) -> tuple[Data, Any]:
    """`Plot_Fit_Summary` for each subset of a split."""
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    rows = Rows.of(df, xlabel, [ylabel], [y_err])
    subsets, count = how.subsets(rows, df[split_label], split_bins, split_mode)
    data = {subset.key: how.summary(rows.pick(subset.chosen), xlog, ylog) for subset in subsets}
    labels = labels_or(labels, xlabel, ylabel, split_label)
    panels = SummaryPanels(ax, labels, xlog, ylog)
    for subset in subsets:
        style = subset_style(subset, count, labels[-1], split_mode, color, cmap)
        panels.draw(data[subset.key], black_line, linestyle=linestyle, alpha=alpha, **style)
        if show_data:
            panels.draw_rows(rows.pick(subset.chosen), data[subset.key]["x"], style["color"])
    return data, panels.ax


def Plot_Higher_Moments(
    df: Any, xlabel: str, ylabel: str, y_err: Any = None, bins: Any = 25, xrange: Range = None, nBootstrap: int = 100,
    verbose: bool = True, kernel_type: str = "gaussian", kernel_width: Any = 0.2,
    percentile: Sequence[float] = [16.0, 84.0], fast_calc: bool = False, xlog: bool = False,
    labels: Sequence[str] | None = None, color: Any = None, ax: Any = None,
) -> tuple[Data, Any]:
    """The skewness and kurtosis of the residuals along the scale, under `x`, `skew` and `kurt`."""
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    data = how.moments(Rows.of(df, xlabel, [ylabel], [y_err]), xlog)
    panels = MomentPanels(ax, labels_or(labels, xlabel, ylabel), xlog)
    panels.draw(data, color=color)
    return data, panels.ax


def Plot_Higher_Moments_Split(
    df: Any, xlabel: str, ylabel: str, split_label: str, split_bins: Any = [], split_mode: str = "Data",
    y_err: Any = None, bins: Any = 25, xrange: Range = None, nBootstrap: int = 100, verbose: bool = True,
    kernel_type: str = "gaussian", kernel_width: Any = 0.2, fast_calc: bool = False, xlog: bool = False,
    percentile: Sequence[float] = [16.0, 84.0], color: Any = None, labels: Sequence[str] | None = None,
    cmap: Any = None, ax: Any = None,
) -> tuple[Data, Any]:
    """`Plot_Higher_Moments` for each subset of a split."""
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    rows = Rows.of(df, xlabel, [ylabel], [y_err])
    subsets, count = how.subsets(rows, df[split_label], split_bins, split_mode)
    data = {subset.key: how.moments(rows.pick(subset.chosen), xlog) for subset in subsets}
    labels = labels_or(labels, xlabel, ylabel, split_label)
    panels = MomentPanels(ax, labels, xlog)
    for subset in subsets:
        panels.draw(data[subset.key], **subset_style(subset, count, labels[-1], split_mode, color, cmap))
    return data, panels.ax


def Plot_Cov_Corr_Matrix(
    df: Any, xlabel: str, ylabels: Sequence[str], y_errs: Sequence[Any] | None = None, bins: Any = 25,
    xrange: Range = None, nBootstrap: int = 100, verbose: bool = True, Output_mode: str = "Covariance",
    kernel_type: str = "gaussian", kernel_width: Any = 0.2, percentile: Sequence[float] = [16.0, 84.0],
    xlog: bool = False, labels: Sequence[str] | None = None, color: Any = None, fast_calc: bool = False, ax: Any = None,
) -> tuple[Data, Any]:
    """The covariance, or with `Output_mode='Correlation'` the correlation, of each pair of responses.

    The keys are `x`, and `cov_A_B` or `corr_A_B`. Only here, `x` stays a logarithm even with `xlog`.
    """
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    kind = matrix_kind(Output_mode, len(ylabels))
    data = how.matrix(Rows.of(df, xlabel, ylabels, y_errs), ylabels, kind, xlog=False)
    panels = MatrixPanels(ax, ylabels, labels_or(labels, xlabel, *ylabels), kind, xlog)
    panels.draw(10 ** data["x"] if xlog else data["x"], data, color=color)
    return data, panels.ax


def Plot_Cov_Corr_Matrix_Split(
    df: Any, xlabel: str, ylabels: Sequence[str], split_label: str, split_bins: Any = [],
    y_errs: Sequence[Any] | None = None, Output_mode: str = "Covariance", split_mode: str = "Data", bins: Any = 25,
    xrange: Range = None, nBootstrap: int = 100, verbose: bool = True, fast_calc: bool = False,
    kernel_type: str = "gaussian", kernel_width: Any = 0.2, xlog: bool = False,
    percentile: Sequence[float] = [16.0, 84.0], labels: Sequence[str] | None = None, color: Any = None, ax: Any = None,
) -> tuple[Data, Any]:
    """`Plot_Cov_Corr_Matrix` for each subset of a split."""
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile, verbose)
    kind, rows = matrix_kind(Output_mode, len(ylabels)), Rows.of(df, xlabel, ylabels, y_errs)
    subsets, count = how.subsets(rows, df[split_label], split_bins, split_mode)
    data = {subset.key: how.matrix(rows.pick(subset.chosen), ylabels, kind, xlog) for subset in subsets}
    labels = labels_or(labels, xlabel, *ylabels, split_label)
    panels = MatrixPanels(ax, ylabels, labels, kind, xlog)
    for subset in subsets:
        style = subset_style(subset, count, labels[-1], split_mode, color, cmap=None)
        panels.draw(data[subset.key]["x"], data[subset.key], **style)
    return data, panels.ax


def Plot_Residual(
    df: Any, xlabel: str, ylabel: str, y_err: Any = None, bins: Any = 25, xrange: Range = None, PDFbins: Any = 15,
    PDFrange: Sequence[float] = (-4, 4), nBootstrap: int = 100, return_moments: bool = False,
    kernel_type: str = "gaussian", kernel_width: Any = 0.2, percentile: Sequence[float] = [16.0, 84.0],
    fast_calc: bool = False, labels: Sequence[str] | None = None, color: Any = None, ax: Any = None,
) -> tuple[Data, Any]:
    """The histogram of normalized residuals. `PDFbins` is its edges, or their number over `PDFrange`.

    The keys are `Residuals`, `PDFs` with each realization's histogram, `PDFbins` with the centres of its bins, and with
    `return_moments` also `mean`, `sdev`, `skew` and `kurt`. `labels` are for the response and the vertical axis.
    """
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile)
    rows = Rows.of(df, xlabel, [ylabel], [y_err])
    residuals, _ = how.residuals(rows.pick(rows.complete()))
    data = how.distribution(residuals, PDFbins, PDFrange, return_moments)
    panel = ResidualPanel(ax, labels_or(labels, ylabel, "PDF"))
    panel.draw(data["PDFbins"], how.band("PDF", data["PDFs"]), color=color)
    return data, panel.ax


def Plot_Residual_Split(
    df: Any, xlabel: str, ylabel: str, split_label: str, split_bins: Any = [], split_mode: str = "Data",
    y_err: Any = None, bins: Any = 25, xrange: Range = None, PDFbins: Any = 15, PDFrange: Sequence[float] = (-4, 4),
    nBootstrap: int = 100, return_moments: bool = False, kernel_type: str = "gaussian", kernel_width: Any = 0.2,
    fast_calc: bool = False, percentile: Sequence[float] = [16.0, 84.0], labels: Sequence[str] | None = None,
    color: Any = None, cmap: Any = None, ax: Any = None,
) -> tuple[Data, Any]:
    """`Plot_Residual` for each subset of a split. The residuals are from one fit to all rows."""
    how = Measurement(kllr_model(kernel_type, kernel_width), xrange, bins, nBootstrap, percentile)
    rows = Rows.of(df, xlabel, [ylabel], [y_err])
    complete = rows.complete(df[split_label])
    rows, column = rows.pick(complete), floats(df[split_label])[complete]
    subsets, count = how.subsets(rows, column, split_bins, split_mode)
    residuals, inside = how.residuals(rows)
    data = {
        subset.key: how.distribution(residuals[:, subset.chosen[inside]], PDFbins, PDFrange, return_moments)
        for subset in subsets
    }
    labels = labels_or(labels, ylabel, "PDF", split_label)
    panel = ResidualPanel(ax, labels)
    for subset in subsets:
        style = subset_style(subset, count, labels[-1], split_mode, color, cmap)
        panel.draw(data[subset.key]["PDFbins"], how.band("PDF", data[subset.key]["PDFs"]), **style)
    return data, panel.ax
