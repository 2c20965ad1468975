"""The figure of `Result.plot`: a column of panels for each response, in which the fits are overlaid."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ._drawing import (
    DOUBTFUL_STYLES, GREY, doubts_of, draw_counts, draw_curve, draw_dots, draw_quantiles, hatching, level_of, literal,
    pyplot, title_of,
)
from .errors import OptionError

if TYPE_CHECKING:
    from .records import Curve
    from .result import _Fit

# Okabe and Ito's colours, as in the tool's figures.
COLORS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]

# More fits than this are a ramp of colours, which a few names along it explain.
MOST_NAMES = 12

# In inches.
LEGEND_LINE = 0.18

# The panels whose axis is that of the response itself.
OVER_ROWS = ("mean", "quantiles")


@dataclass
class Panels:
    """What to draw. `titles` tells the fits apart, and `saved` is their JSON, or empty if no rows are wanted."""

    fits: list[_Fit]
    titles: list[str]
    saved: str
    is_whole: bool
    labels: Mapping[str, str]
    band: bool | dict[str, Any]
    style: dict[str, Any]

    def draw(self, panels: list[str], responses: list[str], ax: Any, colors: Sequence[Any] | None, legend: bool) -> Any:
        if not panels or not responses:
            raise OptionError("A figure needs at least one panel and one response.")
        if len(self.titles) != len(self.fits):
            raise OptionError(f"There are {len(self.titles)} names for {len(self.fits)} fits. Give each one.")
        curves = {(panel, y): [self._curves(fit, panel, y) for fit in self.fits] for panel in panels for y in responses}
        colors = self._colors(colors)
        named = set(np.linspace(0, len(self.fits) - 1, MOST_NAMES).round())
        titles = [title if place in named else "" for place, title in enumerate(self.titles)]
        grid = _new_axes(panels, len(responses)) if ax is None else _as_grid(ax, len(panels), len(responses))
        densities = {density["y"]: density for density in json.loads(self.saved or "{}").get("densities", [])}
        for (row, column), axes in np.ndenumerate(grid):
            panel, y = panels[row], responses[column]
            if panel in OVER_ROWS and y in densities:
                self._draw_rows(axes, densities[y], colors)
            for turn, (own, color, title) in enumerate(zip(curves[panel, y], colors, titles)):
                style = {**self.style, "color": color}
                if panel == "quantiles":
                    draw_quantiles(axes, _by_level(own), self.band, style, turn)
                    axes.plot([], [], **{"label": title, **style})
                else:
                    draw_curve(axes, own[0], self.band, {"label": title, **style})
            self._name(axes, panel, y, is_lowest=row == len(panels) - 1)
            if row == 0 and panel not in OVER_ROWS and len(responses) > 1:
                axes.set_title(axes.get_title() or self._label(y))

        if legend:
            key = colors[0] if len(colors) == 1 else GREY
            if "quantiles" in panels:
                _explain_quantiles(grid[0, 0], curves["quantiles", responses[0]][0], key)
            _explain_doubts(grid[0, 0], [curve for panel in curves.values() for own in panel for curve in own], key)
            _add_legend(grid[0, 0], has_room_above=ax is None and not grid[0, 0].get_title())
        return ax if ax is not None else grid.item() if grid.size == 1 else grid.squeeze()

    def _curves(self, fit: _Fit, panel: str, y: str) -> list[Curve]:
        if y not in fit.y:
            raise OptionError(f"{y!r} is none of the responses: {', '.join(fit.y)}.")
        own = [curve for curve in fit.curves if curve.y in (y, None) and curve.other in (None, fit.x[0])]
        quantiles = [curve for curve in own if level_of(curve) is not None]
        found = quantiles if panel == "quantiles" else [curve for curve in own if curve.quantity == panel]
        if not found:
            known = dict.fromkeys([curve.quantity for curve in own] + ["quantiles"] * bool(quantiles))
            raise OptionError(f"The fit has no {panel!r} to draw. It has {', '.join(known)}.")
        return found

    def _colors(self, chosen: Sequence[Any] | None) -> list[Any]:
        count = len(self.fits)
        single = self.style.pop("color", self.style.pop("c", None))
        if chosen is None and single is None:
            return COLORS[:count] if count <= len(COLORS) else list(pyplot().cm.viridis(np.linspace(0, 0.9, count)))
        colors = [single] * count if chosen is None else [chosen] * count if isinstance(chosen, str) else list(chosen)
        if len(colors) < count:
            raise OptionError(f"There must be a colour for each fit, but there are {len(colors)} for {count}.")
        return colors[:count]

    def _draw_rows(self, axes: Any, density: dict[str, Any], colors: list[Any]) -> None:
        """A subset's rows take its colour if it has one line among several."""
        subsets = [fit.subset for fit in self.fits]
        if "rows" not in density:
            # The counts are those of all subsets together, so they do not belong under one of them.
            if self.is_whole:
                draw_counts(axes, density, GREY)
        elif shown := [rows for rows in density["rows"] if rows["subset"] in subsets]:
            tints = [
                colors[subsets.index(rows["subset"])] if subsets.count(rows["subset"]) == 1 < len(subsets) else GREY
                for rows in shown for _ in rows["y"]
            ]
            x, y = (np.concatenate([rows[key] for rows in shown]) for key in ("scale", "y"))
            draw_dots(axes, x, y, tints)

    def _name(self, axes: Any, panel: str, y: str, is_lowest: bool) -> None:
        """A label that the axes already have is kept."""
        name = self._label(y) if panel in OVER_ROWS else title_of(panel)
        axes.set_ylabel(self.labels.get(panel) or axes.get_ylabel() or name)
        if is_lowest:
            axes.set_xlabel(axes.get_xlabel() or self._label(self.fits[0].x[0]))
        if panel == "scatter":
            axes.update_datalim([(self.fits[0].scale[0], 0)])
            axes.lines[-1].sticky_edges.y.append(0)

    def _label(self, column: str) -> str:
        return self.labels.get(column, literal(column))


def _by_level(curves: list[Curve]) -> dict[float, Curve]:
    return {level: curve for curve in curves if (level := level_of(curve)) is not None}


def _explain_quantiles(axes: Any, curves: list[Curve], color: Any) -> None:
    levels = sorted(100 * level for level in _by_level(curves))
    if 50 in levels or len(levels) == 1:
        axes.plot([], [], color=color, label="median" if 50 in levels else f"percentile {levels[0]:g}")
    if len(levels) > 1:
        sign = r"\%" if pyplot().rcParams["text.usetex"] else "%"
        axes.fill_between([], [], label=f"{levels[0]:g} to {levels[-1]:g}{sign} of rows", **hatching(color))


def _explain_doubts(axes: Any, curves: list[Curve], color: Any) -> None:
    for degree, dashes in enumerate(DOUBTFUL_STYLES, start=1):
        drawn = [curve.status[(doubts_of(curve) == degree) & np.isfinite(curve.value)] for curve in curves]
        if statuses := sorted(set(np.concatenate(drawn))):
            axes.plot([], [], linestyle=dashes, color=color, label=" or ".join(statuses))


def _add_legend(axes: Any, has_room_above: bool) -> None:
    """Above the panels, a legend hides no data. The figure grows by its height."""
    labels = axes.get_legend_handles_labels()[1]
    if labels and has_room_above:
        columns = 2 if max(map(len, labels)) < 20 else 1
        axes.legend(frameon=False, fontsize="small", loc="lower left", bbox_to_anchor=(0, 1), ncol=columns)
        axes.figure.set_figheight(axes.figure.get_figheight() + LEGEND_LINE * math.ceil(len(labels) / columns))
    elif labels:
        axes.legend(frameon=False, fontsize="small")


def _new_axes(panels: list[str], columns: int) -> Any:
    heights = [2.6 if panel in OVER_ROWS or len(panels) == 1 else 1.5 for panel in panels]
    _, grid = pyplot().subplots(
        len(panels), columns, sharex=True, squeeze=False, constrained_layout=True,
        figsize=(4 * columns, 0.5 + sum(heights)), gridspec_kw={"height_ratios": heights},
    )
    return grid


def _as_grid(ax: Any, rows: int, columns: int) -> Any:
    grid = np.asarray(ax, dtype=object)
    if grid.size != rows * columns or (grid.ndim == 2 and 1 not in (rows, columns) and grid.shape[0] != rows):
        raise OptionError(
            f"The figure needs {rows} by {columns} axes, for its panels and responses, but `ax` has the shape "
            f"{grid.shape or (1,)}. Choose fewer with `panels` and `y`."
        )
    return grid.reshape(rows, columns)
