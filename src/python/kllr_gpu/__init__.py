"""Kernel-Localized Linear Regression (Farahi, Anbajagane & Evrard 2022) for very large catalogs.

`fit` has the options of the `kllr` tool. `kllr_model` and the `Plot_*` functions stand in for those of the package
`kllr`. Every statistic comes from the .NET library KllrGpu, which the first of them loads into this process.
"""

from ._installation import library_version as _library_version
from .errors import CatalogError as CatalogError  # noqa: F401
from .errors import DeviceError as DeviceError  # noqa: F401
from .errors import HostError as HostError  # noqa: F401
from .errors import KllrError as KllrError  # noqa: F401
from .errors import KllrWarning as KllrWarning  # noqa: F401
from .errors import OptionError as OptionError  # noqa: F401
from .native import fit as fit  # noqa: F401
from .native import load as load  # noqa: F401
from .records import Curve as Curve  # noqa: F401
from .records import Distribution as Distribution  # noqa: F401
from .records import Run as Run  # noqa: F401
from .regression_model import calculate_weights, kllr_model
from .regression_plotting import (
    Plot_Cov_Corr_Matrix,
    Plot_Cov_Corr_Matrix_Split,
    Plot_Fit_Summary,
    Plot_Fit_Summary_Split,
    Plot_Higher_Moments,
    Plot_Higher_Moments_Split,
    Plot_Residual,
    Plot_Residual_Split,
    get_params,
    set_params,
)
from .result import Result as Result  # noqa: F401
from .summary import Summary as Summary  # noqa: F401

__version__ = _library_version()

# Only the names of `kllr`, so that `from kllr_gpu import *` does not replace a script's own `fit` or `load`.
__all__ = [
    "kllr_model", "calculate_weights", "set_params", "get_params",
    "Plot_Fit_Summary", "Plot_Fit_Summary_Split", "Plot_Higher_Moments", "Plot_Higher_Moments_Split",
    "Plot_Cov_Corr_Matrix", "Plot_Cov_Corr_Matrix_Split", "Plot_Residual", "Plot_Residual_Split",
]
