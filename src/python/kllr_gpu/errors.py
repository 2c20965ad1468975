"""What the package raises, and how it warns."""

from __future__ import annotations

import os
import re
import sys
import warnings
from collections.abc import Iterable
from typing import Any

# What differs between warnings of one kind: the sentences after the first, lists of points, numbers, and plurals.
PARTICULARS = re.compile(r"('[^']*')|\. .*|\.$|\([^()']*\)|-?\d[\d.,]*([Ee][-+]?\d+)?|\b(is|are|was|were)\b|s\b", re.S)

# For each line of a caller and each kind that it has shown, the state of the module `warnings` at the time.
_shown: dict[tuple[Any, int, str], tuple[Any, Any, list[Any]]] = {}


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
    """Warns at the line that called into the package, however deep this is.

    Where Python would show a text only once for a line, that line shows no other text of the same kind either. Filters
    such as 'always' and 'error' still meet every warning, and a new filter or a notebook's next cell starts afresh.
    """
    package = os.path.dirname(__file__)
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and os.path.dirname(frame.f_code.co_filename) == package:
        frame, level = frame.f_back, level + 1
    registry, filters = frame.f_globals.setdefault("__warningregistry__", {}), warnings.filters
    fresh = {}
    for message in messages:
        kind = frame.f_code, frame.f_lineno, PARTICULARS.sub(lambda match: match[1] or "", message)
        then = _shown.get(kind)
        if then is None or then[0] is not registry or then[1] is not filters or then[2] != filters:
            warnings.warn(message, KllrWarning, stacklevel=level)
            if (message, KllrWarning, frame.f_lineno) in registry:
                fresh[kind] = registry, filters, list(filters)
    _shown.update(fresh)
