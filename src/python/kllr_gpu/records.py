"""The parts of a result."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _drawing, _html
from ._bridge import Floats
from .errors import OptionError


@dataclass(frozen=True, eq=False)
class Curve:
    """One quantity along the grid. Each array has an entry for each point, with NaN where it is undefined.

    `other` is the regressor of a slope, or the second response of a pair. `value` is the fit to the data as given.
    `realizations` is (bootstrap, points), and the same row is the same resampling in every curve of a result.
    `scale` is the grid, and `x` its name.
    """

    quantity: str
    y: str | None
    other: str | None
    value: Floats
    std_error: Floats = field(repr=False)
    lower: Floats = field(repr=False)
    upper: Floats = field(repr=False)
    status: NDArray[np.str_] = field(repr=False)
    realizations: Floats = field(repr=False)
    scale: Floats = field(repr=False, default_factory=lambda: np.empty(0))
    x: str = field(repr=False, default="")

    def plot(self, ax: Any = None, *, band: bool | dict[str, Any] = True, **style: Any) -> Any:
        """Draws the curve and its band with matplotlib, on `ax` or else the current axes, and returns those axes.

        Dots mark extrapolated points, and dashes any others whose status is not 'ok'. `band=False` leaves the band
        out, and a dict styles it as in `fill_between`. Other keywords style the line, as in matplotlib's `plot`.
        """
        if len(self.scale) != len(self.value):
            raise OptionError("This curve does not know its grid. Take it from its result again.")
        ax = _drawing.pyplot().gca() if ax is None else ax
        _drawing.draw_curve(ax, self, band, style)
        _drawing.name_axes(ax, self)
        return ax

    def _repr_html_(self) -> str | None:
        return _html.curve_view(self) if len(self.scale) == len(self.value) else None

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle may lack the grid. That of a whole result gets it back from its fit."""
        vars(self).update({"scale": np.empty(0), **state})


@dataclass(frozen=True, eq=False)
class Distribution:
    """The normalized residuals of a response: their moments, their histogram with its band, and a Q-Q plot's points."""

    y: str
    count: int
    mean: float
    deviation: float
    skewness: float
    kurtosis: float
    edges: Floats = field(repr=False)
    density: Floats = field(repr=False)
    lower: Floats = field(repr=False)
    upper: Floats = field(repr=False)
    normal_quantiles: Floats = field(repr=False)
    quantiles: Floats = field(repr=False)


@dataclass(frozen=True)
class Run:
    """How a fit was made: its rows, the missing values in each column, and what 'auto' chose."""

    rows_read: int
    rows_used: int
    rows_dropped: int
    rows_clipped: int
    missing: dict[str, int]
    method: str
    resampling: str | None
    backend: str
    device: str
    readings: int = 0
