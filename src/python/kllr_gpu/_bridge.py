"""Sends a request to the library, and waits for its reply."""

from __future__ import annotations

import ctypes
import itertools
import json
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _host
from ._progress import ProgressBar
from .errors import CatalogError, DeviceError, KllrError, OptionError

Floats = NDArray[np.float64]

POLL_MILLISECONDS = 50
STOP_MILLISECONDS = 2000
ERRORS = {
    "option": OptionError, "catalog": CatalogError, "device": DeviceError, "memory": MemoryError, "fault": KllrError,
}

_numbers = itertools.count()

# The arguments of every call that may be reading its arrays. Those of one that is slow to stop stay for good.
_in_use: dict[int, object] = {}


@dataclass(frozen=True)
class Shared:
    """An array that the library is to use where it lies."""

    array: NDArray[Any]


def call(operation: str, progress: bool | None = False, **arguments: Any) -> dict[str, Any]:
    """Runs an operation of KllrGpu.Interop. Any exception here, such as that of Ctrl-C, cancels it."""
    request = json.dumps(_plain({"operation": operation, **arguments})).encode()
    library, number = _host.exports(), next(_numbers)
    _in_use[number] = arguments
    try:
        library.start(number, request, len(request))
        state = (ctypes.c_double * 3)()
        with ProgressBar(progress) as bar:
            while not (length := library.wait(number, POLL_MILLISECONDS, state)):
                bar.show(*state)
        reply = _read(library, number, length)
    finally:
        if library.end(number, STOP_MILLISECONDS):
            del _in_use[number]
    if "error" in reply:
        raise ERRORS[reply["error"]](reply["message"])
    return reply


def _read(library: _host.Exports, number: int, length: int) -> dict[str, Any]:
    def restore(value: dict[str, Any]) -> Any:
        if value.keys() == {"$number"}:
            return float(value["$number"])
        if value.keys() == {"$array", "shape"}:
            array = np.empty(value["shape"])
            library.read_array(number, value["$array"], array.ctypes.data)
            return array
        return value

    text = ctypes.create_string_buffer(length)
    library.read_reply(number, text, length)
    return dict(json.loads(text.raw, object_hook=restore))


def _plain(value: Any, name: str = "") -> Any:
    """The value in the types of JSON."""
    if isinstance(value, Shared):
        array = value.array
        return {"address": array.ctypes.data, "shape": array.shape, "strides": array.strides, "type": array.dtype.str}
    if isinstance(value, (np.ndarray, np.generic)):
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {key: _plain(item, key) for key, item in value.items()}
    if isinstance(value, (set, frozenset)) and name != "missing":
        raise OptionError(f"{name}: Expected a list, since its order matters and a set has none.")
    if isinstance(value, Iterable):
        return [_plain(item, name) for item in value]
    raise OptionError(f"{name}: Expected numbers or text, not {type(value).__name__}.")
