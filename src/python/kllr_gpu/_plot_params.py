"""The settings that all plotting functions share."""

from __future__ import annotations

from typing import Any

from .errors import warn

DEFAULTS: dict[str, Any] = {
    "default_cmap": "coolwarm",
    "title_fontsize": 25,
    "legend_fontsize": 22,
    "xlabel_fontsize": 30,
    "ylabel_fontsize": 30,
    "scatter_factor": 1.0,
}

params = dict(DEFAULTS)


def set_params(**kwargs: Any) -> None:
    """Changes settings of the plots, after restoring the defaults if `reset=True`.

    They are `default_cmap`, `title_fontsize`, `legend_fontsize`, `xlabel_fontsize`, `ylabel_fontsize`, and
    `scatter_factor`, which multiplies each scatter that is drawn or returned, and each covariance twice.
    """
    if kwargs.pop("reset", False):
        params.update(DEFAULTS)
    params.update({name: value for name, value in kwargs.items() if name in DEFAULTS})
    warn(f"'{name}' is ignored. The settings are {', '.join(DEFAULTS)}." for name in kwargs if name not in DEFAULTS)


def get_params() -> dict[str, Any]:
    """The current settings of the plots."""
    params["default_cmap"] = pyplot().get_cmap(params["default_cmap"])
    return params


def pyplot() -> Any:
    """Imported on first use, since it is optional and takes longer to load than a fit does to run."""
    try:
        from matplotlib import pyplot  # type: ignore[import]
    except ImportError as error:
        raise ImportError("The plotting functions of kllr_gpu need matplotlib: pip install matplotlib") from error
    return pyplot
