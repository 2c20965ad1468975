"""Reads whatever offers Arrow's C stream, as polars and pyarrow do, without importing either."""

from __future__ import annotations

import bisect
import ctypes
import itertools
from ctypes import CFUNCTYPE, POINTER, byref, c_char_p, c_int, c_int64, c_void_p
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrow_values
from ._arrow_values import Type
from ._data import Streamed
from .errors import CatalogError

STRUCT = "+s"
Release = CFUNCTYPE(None, c_void_p)


class _Schema(ctypes.Structure):
    pass


class _Array(ctypes.Structure):
    pass


_Schema._fields_ = [
    ("format", c_char_p), ("name", c_char_p), ("metadata", c_void_p), ("flags", c_int64), ("n_children", c_int64),
    ("children", POINTER(POINTER(_Schema))), ("dictionary", POINTER(_Schema)), ("release", Release), ("own", c_void_p),
]
_Array._fields_ = [
    ("length", c_int64), ("null_count", c_int64), ("offset", c_int64), ("n_buffers", c_int64), ("n_children", c_int64),
    ("buffers", POINTER(c_void_p)), ("children", POINTER(POINTER(_Array))), ("dictionary", POINTER(_Array)),
    ("release", Release), ("own", c_void_p),
]


class _Stream(ctypes.Structure):
    _fields_ = [
        ("get_schema", CFUNCTYPE(c_int, c_void_p, c_void_p)), ("get_next", CFUNCTYPE(c_int, c_void_p, c_void_p)),
        ("get_last_error", CFUNCTYPE(c_char_p, c_void_p)), ("release", Release), ("own", c_void_p),
    ]


class _Batch(_Array):
    """An array that this process must give back to its producer."""

    def __del__(self) -> None:
        if self.release:
            self.release(byref(self))


@dataclass
class Batches:
    """All that a stream gave. A fit reads its rows more than once, and some streams can be opened only once."""

    type: Type
    arrays: list[_Batch]

    @staticmethod
    def of(source: Any) -> Batches:
        # The capsule releases the stream when it goes, and the batches outlive that.
        capsule = source.__arrow_c_stream__()
        pointer_in = ctypes.PYFUNCTYPE(c_void_p, ctypes.py_object, c_char_p)(("PyCapsule_GetPointer", ctypes.pythonapi))
        stream, schema = _Stream.from_address(pointer_in(capsule, b"arrow_array_stream")), _Schema()
        _check(stream, stream.get_schema(byref(stream), byref(schema)))
        try:
            batches = Batches(_type(schema), [])
        finally:
            schema.release(byref(schema))
        while True:
            batch = _Batch()
            _check(stream, stream.get_next(byref(stream), byref(batch)))
            if not batch.release:
                return batches
            batches.arrays.append(batch)


class Column(Streamed):
    """One child of every batch, or the batches themselves if they are those of a lone column."""

    def __init__(self, batches: Batches, child: int | None = None) -> None:
        self._arrays, self._child = batches.arrays, child
        self._type = batches.type if child is None else batches.type.children[child]
        self._starts = [0, *itertools.accumulate(array.length for array in batches.arrays)]
        self.rows = self._starts[-1]

    def read(self, start: int, stop: int) -> NDArray[Any]:
        pieces = []
        while start < stop:
            place = bisect.bisect_right(self._starts, start) - 1
            array, first = self._arrays[place], start - self._starts[place]
            count = min(stop - start, array.length - first)
            if self._child is not None:
                array, first = array.children[self._child][0], first + array.offset
            pieces.append(_arrow_values.read(self._type, array, first, count))
            start += count
        if len(pieces) <= 1:
            return pieces[0] if pieces else _arrow_values.empty(self._type)
        return np.ma.concatenate(pieces)  # type: ignore[no-any-return]


def is_offered(data: Any) -> bool:
    """pandas offers it too, but only by having pyarrow convert every column."""
    return hasattr(data, "__arrow_c_stream__") and not hasattr(data, "isna")


def _type(schema: Any) -> Type:
    return Type(
        schema.format.decode(), (schema.name or b"").decode(errors="replace"),
        [_type(schema.children[child][0]) for child in range(schema.n_children)],
        _type(schema.dictionary[0]) if schema.dictionary else None,
    )


def _check(stream: _Stream, code: int) -> None:
    if code:
        cause = (stream.get_last_error(byref(stream)) or b"").decode(errors="replace")
        raise CatalogError(f"The Arrow stream failed: {cause or f'error {code}'}")
