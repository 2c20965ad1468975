"""What the package raises, and how it warns."""

import os
import sys
import warnings
from collections.abc import Iterable


class KllrError(Exception):
    """The base of the package's errors."""


class OptionError(KllrError, ValueError):
    """An argument is out of range, or names something that does not exist."""


class CatalogError(KllrError, ValueError):
    """The data cannot be read or fitted."""


class DeviceError(KllrError, RuntimeError):
    """The backend that was named is missing, or failed."""


class HostError(KllrError, RuntimeError):
    """.NET is not installed, or cannot run in this process."""


class KllrWarning(UserWarning):
    """Rows were dropped, or some grid points are undefined or unreliable."""


def warn(messages: Iterable[str]) -> None:
    """Warns at the line that called into the package, however deep this is."""
    package = os.path.dirname(__file__)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    for message in messages:
        warnings.warn(message, KllrWarning, stacklevel=level)
