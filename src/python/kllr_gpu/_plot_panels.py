"""The panels of each kind of plot. They draw numbers that are given to them."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ._data import floats
from ._plot_data import Data, Rows, Subset, pairs
from ._plot_params import params, pyplot
from .errors import OptionError

# More points than this would only hide each other, and take minutes to draw.
MOST_POINTS = 100_000


class SummaryPanels:
    """The mean, the slope and the scatter."""

    def __init__(self, ax: Any, labels: Sequence[str], xlog: bool, ylog: bool) -> None:
        y = labels[1]
        self.ax = _column(ax, labels[0], [y, rf"$\beta\,$({y})", rf"$\sigma\,$({y})"], [2, 1, 1], xlog)
        self._xlog, self._ylog = xlog, ylog
        if ylog:
            self.ax[0].set_yscale("log")

    def draw(self, data: Data, black_line: bool, **style: Any) -> Any:
        """Returns the colour that was used."""
        if black_line:
            outline = {"linestyle": style["linestyle"], "alpha": style["alpha"]}
            self.ax[0].plot(data["x"], data["y"], color="black", linewidth=5, **outline)
        for axes, name in zip(self.ax, ["y", "slope", "scatter"]):
            style["color"] = _curve(axes, data["x"], data, name, **style)
        _legend(self.ax[0], style)
        return style["color"]

    def draw_rows(self, rows: Rows, ends: Any, color: Any) -> None:
        """Those between the ends of the grid."""
        x, y = floats(rows.x), floats(rows.ys[0])
        x, y = 10**x if self._xlog else x, 10**y if self._ylog else y
        inside = np.flatnonzero((x >= np.min(ends)) & (x <= np.max(ends)))
        shown = inside[:: 1 + len(inside) // MOST_POINTS]
        self.ax[0].scatter(x[shown], y[shown], s=12, color=color, alpha=0.3, linewidths=0, rasterized=True, zorder=1)


class MomentPanels:
    """The skewness and the kurtosis, each beside its value for a normal distribution."""

    def __init__(self, ax: Any, labels: Sequence[str], xlog: bool) -> None:
        self.ax = _column(ax, labels[0], [rf"$\gamma\,$({labels[1]})", rf"$\kappa\,$({labels[1]})"], [1.5, 1], xlog)

    def draw(self, data: Data, **style: Any) -> None:
        for axes, name, normal in zip(self.ax, ["skew", "kurt"], [0, 3]):
            style["color"] = _curve(axes, data["x"], data, name, **style)
            _reference(axes, normal)
        _legend(self.ax[0], style)
        if "label" in style:
            _make_room_for_legend(self.ax[0])


class MatrixPanels:
    """A lower triangle, with the pair (j, k) in column j."""

    def __init__(self, ax: Any, names: Sequence[str], labels: Sequence[str], kind: str, xlog: bool) -> None:
        self._names, self._kind = names, kind
        self._skipped = 0 if kind == "cov" else 1
        size = len(names) - self._skipped
        if ax is None:
            side = max(9, 3 + 4.5 * size)
            _, ax = pyplot().subplots(size, size, figsize=(side, side), sharex=True, sharey=kind == "corr", **_LAYOUT)
        self.ax, self._grid = ax, _shaped(ax, (size, size))
        for (row, column), axes in np.ndenumerate(self._grid):
            if column > row:
                axes.set_axis_off()
                continue
            ylabel = f"{'cov' if kind == 'cov' else 'r'}\n{labels[1 + row + self._skipped]}"
            _dress(axes, labels[0] if row == size - 1 else "", ylabel if column == 0 else "", xlog)
            if row == column:
                axes.set_title(labels[1 + column], fontsize=params["title_fontsize"])

    def draw(self, x: Any, data: Data, **style: Any) -> None:
        for j, k in pairs(len(self._names), self._kind):
            axes = self._grid[k - self._skipped, j]
            style["color"] = _curve(axes, x, data, f"{self._kind}_{self._names[j]}_{self._names[k]}", **style)
            if j != k:
                _reference(axes, 0)
        _legend(self._grid[0, 0], style, place=self._grid[0, -1])


class ResidualPanel:
    """The histogram of normalized residuals. `ax` is the figure, unless axes were given."""

    def __init__(self, ax: Any, labels: Sequence[str]) -> None:
        self.ax = pyplot().figure(figsize=(12, 8), **_LAYOUT) if ax is None else ax
        self._axes = self.ax.gca() if hasattr(self.ax, "gca") else self.ax
        _dress(self._axes, f"Normalized residual of {labels[0]}", labels[1], xlog=False)

    def draw(self, centres: Any, band: Data, **style: Any) -> None:
        _curve(self._axes, centres, band, "PDF", **style)
        _legend(self._axes, style)
        if "label" in style:
            _make_room_for_legend(self._axes)


def labels_or(labels: Sequence[str] | None, *defaults: str) -> list[str]:
    """The labels that were given, and the defaults for any that were not."""
    given = [] if labels is None else list(labels)[: len(defaults)]
    return [*given, *defaults[len(given):]]


def subset_style(subset: Subset, count: int, label: str, split_mode: str, color: Any, cmap: Any) -> dict[str, Any]:
    """The colour of a subset, and its entry in the legend."""
    if color is None:
        color = pyplot().get_cmap(params["default_cmap"] if cmap is None else cmap)(np.linspace(0, 1, count))

        # The middle of a diverging map is too pale to see on white.
        color[color[:, :3].min(axis=1) > 0.8, :3] *= 0.65
    name = f"res({label})" if split_mode.lower() == "residuals" else label
    return {
        "color": color if pyplot().matplotlib.colors.is_color_like(color) else color[subset.index],
        "label": rf"{subset.low:.4g} $<$ {name} $\leq$ {subset.high:.4g}",
    }


_LAYOUT = {"constrained_layout": True}


def _column(ax: Any, xlabel: str, ylabels: Sequence[str], heights: Sequence[float], xlog: bool) -> Any:
    if ax is None:
        size, spacing = (12, 4 * sum(heights)), {"height_ratios": heights}
        _, ax = pyplot().subplots(len(heights), figsize=size, sharex=True, gridspec_kw=spacing, **_LAYOUT)
    for row, axes in enumerate(_shaped(ax, (len(heights),))):
        _dress(axes, xlabel if row == len(heights) - 1 else "", ylabels[row], xlog)
    return ax


def _shaped(ax: Any, shape: tuple[int, ...]) -> Any:
    if np.size(ax) != np.prod(shape):
        raise OptionError(f"ax: This plot needs {' by '.join(map(str, shape))} axes, not {np.size(ax)}.")
    return np.reshape(ax, shape)


def _dress(axes: Any, xlabel: str, ylabel: str, xlog: bool) -> None:
    axes.set_xlabel(xlabel, fontsize=params["xlabel_fontsize"])
    axes.set_ylabel(ylabel, fontsize=params["ylabel_fontsize"])
    axes.tick_params(which="both", direction="in", labelsize=2 / 3 * params["xlabel_fontsize"])
    axes.grid(True, alpha=0.3)
    if xlog:
        axes.set_xscale("log")


def _curve(axes: Any, x: Any, data: Data, name: str, **style: Any) -> Any:
    (line,) = axes.plot(x, data[name], linewidth=3, **style)
    shade = 0.35 * style.get("alpha", 1)
    axes.fill_between(x, data[f"{name}-"], data[f"{name}+"], color=line.get_color(), alpha=shade, linewidth=0)
    return line.get_color()


def _reference(axes: Any, level: float) -> None:
    axes.axhline(level, color="black", linestyle="--", linewidth=1.5, zorder=1)


def _make_room_for_legend(axes: Any) -> None:
    """Above curves that fill their panel."""
    low, high = axes.dataLim.intervaly
    if np.isfinite(high - low) and high > low:
        axes.set_ylim(top=high + 0.15 * (high - low) * len(axes.get_legend().texts), auto=None)


def _legend(axes: Any, style: dict[str, Any], place: Any = None) -> None:
    if "label" in style:
        entries = axes.get_legend_handles_labels()
        (place or axes).legend(*entries, fontsize=params["legend_fontsize"], handlelength=0.8, frameon=False)
