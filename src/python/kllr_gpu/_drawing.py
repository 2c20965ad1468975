"""Draws curves and rows on matplotlib's axes. Only a call that draws imports matplotlib."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from ._bridge import Floats

if TYPE_CHECKING:
    from .records import Curve

GREY = "0.35"
BAND_ALPHA = 0.3
DOUBTFUL_BAND_ALPHA = 0.11

# The line style of each degree of doubt after the first, which takes the user's own.
DOUBTFUL_STYLES = ["--", ":"]


def pyplot() -> Any:
    try:
        from matplotlib import pyplot  # type: ignore[import]
    except ImportError as error:
        raise ImportError("Drawing needs matplotlib. Install it with `pip install matplotlib`.") from error
    return pyplot


def literal(name: str) -> str:
    """A name as matplotlib must get it, since it reads $ as mathematics and hides a label that starts with _."""
    return (" " if name.startswith("_") else "") + name.replace("$", r"\$")


def draw_curve(ax: Any, curve: Curve, band: bool | dict[str, Any], style: dict[str, Any]) -> None:
    """Draws a curve as the tool does. Its solid line is the one that a legend shows."""
    from matplotlib import cbook, lines

    style = cbook.normalize_kwargs(style, lines.Line2D)
    order = np.argsort(curve.scale)
    x, y, lower, upper = (column[order] for column in (curve.scale, curve.value, curve.lower, curve.upper))
    doubt = doubts_of(curve)[order]

    # A step takes the greater doubt of its two ends. One with an undefined end is a gap.
    steps = np.where(np.isfinite(y[:-1] + y[1:]), np.maximum(doubt[:-1], doubt[1:]), -1)
    alone = np.isfinite(y) & (np.append(steps, -1) < 0) & (np.append(-1, steps) < 0)

    (line,) = ax.plot(*_stretches(steps == 0, x, y), **style)
    quiet = {**style, "color": line.get_color(), "label": "_nolegend_"}
    for degree, dashes in enumerate(DOUBTFUL_STYLES, start=1):
        if (steps == degree).any():
            ax.plot(*_stretches(steps == degree, x, y), **{**quiet, "linestyle": dashes})
    for points, face in [(alone & (doubt == 0), line.get_color()), (alone & (doubt > 0), "none")]:
        if points.any():
            ax.plot(x[points], y[points], **{"marker": "o", **quiet, "linestyle": "none", "markerfacecolor": face})

    if band is not False and np.isfinite(lower).any():
        look = {"color": line.get_color(), "linewidth": 0, "alpha": BAND_ALPHA, **({} if band is True else band)}
        ax.fill_between(*_stretches(steps == 0, x, lower, upper), **look)
        if alone.any():
            ax.vlines(x[alone], lower[alone], upper[alone], color=line.get_color(), alpha=look["alpha"], linewidth=4)
        if (steps > 0).any():
            # The band of a doubtful point can be wild, so it must not set the limits.
            limits = ax.dataLim.frozen()
            faint = {**look, "alpha": look["alpha"] * DOUBTFUL_BAND_ALPHA / BAND_ALPHA, "label": "_nolegend_"}
            ax.fill_between(*_stretches(steps > 0, x, lower, upper), **faint)
            ax.dataLim.set(limits)


def doubts_of(curve: Curve) -> Any:
    """0 for each point that is sound, 2 for one that is extrapolated, and 1 for any other."""
    return np.select([curve.status == "ok", curve.status == "extrapolated"], [0, 2], 1)


def name_axes(ax: Any, curve: Curve) -> None:
    """Labels the axes that have no label yet. Of axes that share their scale, only the lowest names it."""
    is_lowest = len(ax.get_shared_x_axes().get_siblings(ax)) == 1 or ax.xaxis.get_major_ticks()[0].label1.get_visible()
    if is_lowest and not ax.get_xlabel():
        ax.set_xlabel(literal(curve.x))
    is_response = curve.y is not None and (curve.quantity == "mean" or level_of(curve) is not None)
    ax.set_ylabel(ax.get_ylabel() or (literal(curve.y or "") if is_response else title_of(curve.quantity)))


def title_of(quantity: str) -> str:
    return quantity if "_" in quantity else quantity.capitalize()


def level_of(curve: Curve) -> float | None:
    """The probability of a quantile, or None for any other curve."""
    name, _, level = curve.quantity.rpartition("_")
    return float(level) if name == "quantile" else None


def draw_quantiles(
    ax: Any, curves: dict[float, Curve], band: bool | dict[str, Any], style: dict[str, Any], turn: int,
) -> None:
    """The median, thin lines for the others, and hatching between the outermost, which no band can be taken for."""
    levels = sorted(curves)
    style = {**style, "label": "_nolegend_"}
    thin = {**{key: value for key, value in style.items() if key != "lw"}, "linewidth": 0.8}
    for level in levels:
        is_main = level == 0.5 or len(levels) == 1
        draw_curve(ax, curves[level], band, style if is_main else thin)
    if len(levels) > 1:
        low, high = curves[levels[0]], curves[levels[-1]]
        order = np.argsort(low.scale)
        ax.fill_between(low.scale[order], low.value[order], high.value[order], **hatching(style["color"], turn))


def hatching(color: Any, turn: int = 0) -> dict[str, Any]:
    """Each of several ranges leans another way."""
    return {"facecolor": "none", "edgecolor": color, "hatch": 4 * "/\\|-"[turn % 4], "linewidth": 0, "alpha": 0.5}


def draw_dots(ax: Any, x: Floats, y: Floats, colors: list[Any]) -> None:
    """Rows in a pale shade of their colours. In order of scale they are mixed, so no subset hides another."""
    from matplotlib.colors import to_rgba_array  # type: ignore[import]

    order = np.argsort(x)
    pale = 0.4 + 0.6 * to_rgba_array(colors)[order, :3]
    size = np.interp(np.log10(max(len(x), 1)), [1.7, 3.7], [12, 3])
    ax.scatter(x[order], y[order], s=size, c=pale, alpha=0.65, linewidths=0, zorder=0.5)


def draw_counts(ax: Any, density: dict[str, Any], color: Any) -> None:
    """Shades a saved density by the logarithm of its counts."""
    from matplotlib.colors import LinearSegmentedColormap, LogNorm, to_rgba

    counts = np.ma.masked_less(np.array(density["counts"], dtype=float).T, 1)
    if counts.count() == 0:
        return
    across = np.linspace(*density["scale_range"], num=counts.shape[1] + 1)  # type: ignore[call-overload]
    up = np.linspace(*density["y_range"], num=counts.shape[0] + 1)  # type: ignore[call-overload]
    shades = LinearSegmentedColormap.from_list("rows", [to_rgba(color, 0.25), to_rgba(color, 0.63)])
    mesh = ax.pcolormesh(
        across, up, counts, cmap=shades, norm=LogNorm(1, max(counts.max(), 2)), rasterized=True, zorder=0.5)

    # A mesh pins the limits to its edges, which would leave a user's own points on the frame.
    mesh.sticky_edges.y.clear()


def _stretches(chosen: Any, x: Floats, *columns: Floats) -> list[Floats]:
    """The points of the chosen steps, with a NaN wherever two of them meet across a step that is not chosen."""
    used = np.append(chosen, False) | np.append(False, chosen)
    breaks = 1 + np.flatnonzero(used[:-1] & used[1:] & ~chosen)
    return [np.insert(np.where(used, column, np.nan), breaks, np.nan) for column in (x, *columns)]
