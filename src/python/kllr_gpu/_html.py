"""The tables that a notebook shows for a result and for a curve."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .records import Curve
    from .result import _Fit

MOST_FITS = 6
MOST_POINTS = 30
MOST_CURVES = 12

# These add little to the others, so they are left to `to_pandas`.
LEFT_OUT = ("intercept", "n_kish", "covariance", "curvature", "quantile_slope")


def result_view(heading: str, fits: Sequence[_Fit], titles: Sequence[str], warnings: Sequence[str]) -> str:
    """A table for each of the first fits. Of several, all but the first are folded."""
    parts = [f"<p><b>{escape(heading)}</b></p>"]
    for place, (fit, title) in enumerate(zip(fits[:MOST_FITS], titles)):
        curves = [curve for curve in fit.curves if not curve.quantity.startswith(LEFT_OUT)]
        table = _table(curves[:MOST_CURVES], names_response=len(fit.y) > 1)
        table += _more(len(curves) - MOST_CURVES, "curves")
        summary = f"<summary>{escape(title)}: {fit.run.rows_used:,} rows</summary>"
        opening = "<details>" if place else '<details open="">'
        parts.append(table if len(fits) == 1 else f"{opening}{summary}{table}</details>")
    parts.append(_more(len(fits) - MOST_FITS, "fits"))
    if warnings:
        items = "".join(f"<li>{escape(warning)}</li>" for warning in warnings)
        parts.append(f"<details><summary>Warnings: {len(warnings)}</summary><ul>{items}</ul></details>")
    return _view(parts)


def curve_view(curve: Curve) -> str:
    return _view([_table([curve], names_response=True)])


def _view(parts: Iterable[str]) -> str:
    # The classes keep MathJax from reading a $ in a column's name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _more(count: int, what: str) -> str:
    return f"<p>More {what} are in <code>to_pandas()</code>: {count}.</p>" if count > 0 else ""


def _table(curves: Sequence[Curve], names_response: bool) -> str:
    scale = curves[0].scale
    rows = [_row("th", [curves[0].x, *(_title(curve, names_response) for curve in curves), "status"])]
    for point, place in enumerate(scale):
        from_end = min(point, len(scale) - 1 - point)
        if len(scale) <= MOST_POINTS or from_end < MOST_POINTS // 3:
            doubts = dict.fromkeys(curve.status[point] for curve in curves if curve.status[point] != "ok")
            cells = [_measured(curve.value[point], curve.std_error[point]) for curve in curves]
            rows.append(_row("td", [f"{place:.6g}", *cells, ", ".join(doubts)]))
        elif point == MOST_POINTS // 3:
            rows.append(_row("td", ["…"] * (len(curves) + 2)))
    return f"<table><thead>{rows[0]}</thead><tbody>{''.join(rows[1:])}</tbody></table>"


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _title(curve: Curve, names_response: bool) -> str:
    response = f" of {curve.y}" if curve.y and names_response else ""
    link = "along" if curve.quantity == "slope" else "with"
    return curve.quantity + response + ("" if curve.other in (None, curve.x) else f" {link} {curve.other}")


def _measured(value: float, error: float) -> str:
    """A value to the second digit of its error."""
    if not (math.isfinite(value) and 1e-12 * abs(value) < error < math.inf):
        return "NaN" if math.isnan(value) else f"{value:.5g}"
    power = math.floor(math.log10(max(abs(value), error)))
    power = 0 if -4 < power < 6 else power
    value, error = value / 10.0**power, error / 10.0**power
    decimals = max(0, 1 - math.floor(math.log10(error)))
    text = f"{value:.{decimals}f} ± {error:.{decimals}f}"
    return f"({text})e{power}" if power else text
