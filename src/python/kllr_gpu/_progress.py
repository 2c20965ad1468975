"""A progress bar on standard error."""

from __future__ import annotations

import math
import sys
import time

STAGES = ("fitting", "bootstrap")
CELLS = 30
QUIET_SECONDS = 0.5
REDRAW_SECONDS = 0.2


class ProgressBar:
    """One line, drawn once a fit proves long and erased at its end. By default, only where someone is watching."""

    def __init__(self, wanted: bool | None) -> None:
        watched = sys.stderr is not None and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._due = time.monotonic() + QUIET_SECONDS if (watched if wanted is None else wanted) else math.inf
        self._length = 0

    def __enter__(self) -> ProgressBar:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._length:
            self._draw("", end="\r")

    def show(self, stage: float, fraction: float, seconds_left: float) -> None:
        """NaN stands for a fraction or a time that is unknown."""
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + REDRAW_SECONDS
        line = STAGES[int(stage)] if stage < len(STAGES) else "working"
        if not math.isnan(fraction):
            line += f" [{'#' * round(CELLS * fraction):<{CELLS}}] {fraction:4.0%}"
        if not math.isnan(seconds_left):
            line += f", {seconds_left:.0f} s left"
        self._draw(line)

    def _draw(self, line: str, end: str = "") -> None:
        print("\r" + line.ljust(self._length), end=end, file=sys.stderr, flush=True)
        self._length = len(line)
