"""Sends a request to the library, answers its questions, and waits for its reply."""

from __future__ import annotations

import ctypes
import itertools
import json
import math
import os
from collections.abc import Callable, Iterable, Mapping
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


@dataclass(frozen=True)
class Asked:
    """A function that the library may call with keywords. It runs in the caller's thread, and returns a dict."""

    function: Callable[..., dict[str, Any]]


def call(
    operation: str, progress: bool | None = False, meanwhile: Callable[[], None] | None = None, **arguments: Any,
) -> dict[str, Any]:
    """Runs an operation of KllrGpu.Interop. Any exception here, such as that of Ctrl-C or `meanwhile`, cancels it."""
    functions: list[Asked] = []
    answers: dict[int, dict[str, Any]] = {}
    request = json.dumps(_plain({"operation": operation, **arguments}, functions)).encode()
    library, number = _host.exports(), next(_numbers)
    _in_use[number] = arguments, answers
    try:
        library.start(number, request, len(request))
        state = (ctypes.c_double * 3)()
        with ProgressBar(progress) as bar:
            while True:
                if length := library.wait(number, POLL_MILLISECONDS, state):
                    if "question" not in (reply := _read(library, number, length)):
                        break
                    answer = _answer(reply, functions, answers)
                    library.answer(number, answer, len(answer))
                bar.show(*state)
                if meanwhile is not None:
                    meanwhile()
    finally:
        if library.end(number, STOP_MILLISECONDS):
            del _in_use[number]
    if "error" in reply:
        raise ERRORS[reply["error"]](reply["message"])
    return reply


def _answer(question: dict[str, Any], functions: list[Asked], answers: dict[int, dict[str, Any]]) -> bytes:
    """The arrays of an answer are kept until a later question says that the library has done with them."""
    for earlier in question["forget"]:
        del answers[earlier]
    answer = answers[question["question"]] = functions[question["function"]].function(**question["arguments"])
    return json.dumps(_plain(answer, functions)).encode()


def _read(library: _host.Exports, number: int, length: int) -> dict[str, Any]:
    def restore(value: dict[str, Any]) -> Any:
        if value.keys() == {"$number"}:
            return float(value["$number"])
        if value.keys() == {"$array", "shape"}:
            array = np.empty(value["shape"])
            library.read_array(number, value["$array"], array.ctypes.data)
            return array
        if value.keys() == {"$bytes", "length"}:
            return value["$bytes"].view(np.uint8)[:value["length"]].tobytes()
        return value

    text = ctypes.create_string_buffer(length)
    library.read_reply(number, text, length)
    return dict(json.loads(text.raw, object_hook=restore))


def _plain(value: Any, functions: list[Asked], name: str = "") -> Any:
    """The value in the types of JSON. A function joins the list, and goes as its place there."""
    if isinstance(value, Asked):
        functions.append(value)
        return len(functions) - 1
    if isinstance(value, Shared):
        array = value.array
        return {"address": array.ctypes.data, "shape": array.shape, "strides": array.strides, "type": array.dtype.str}
    if isinstance(value, (np.ndarray, np.generic)):
        if hasattr(value, "to_value"):
            raise OptionError(f"{name}: Expected plain numbers, without a unit.")
        value = value.tolist()
    if isinstance(value, float) and not math.isfinite(value):
        return json.dumps(value)
    if value is None or isinstance(value, (str, int, float)):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {key: _plain(item, functions, key) for key, item in value.items()}
    if isinstance(value, (set, frozenset)) and name != "missing":
        raise OptionError(f"{name}: Expected a list, since its order matters and a set has none.")
    if isinstance(value, Iterable):
        return [_plain(item, functions, name) for item in value]
    raise OptionError(f"{name}: Expected numbers or text, not {type(value).__name__}.")
