"""The layouts of Arrow's arrays, as numpy's. Numbers are views of the producer's memory."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

NUMBERS = dict(zip("cCsSiIlLefg", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]))
TEXT_OFFSETS = {"u": "i4", "z": "i4", "U": "i8", "Z": "i8"}
TEXT_VIEWS = ("vu", "vz")
FIXED_LIST, DECIMAL = "+w:", "d:"

# Shorter texts are padded to one width, which is quick. One long text would make that take far more memory.
LONGEST_PADDED = 64


@dataclass
class Type:
    """`format` is in the notation of Arrow's C data interface. With a `dictionary`, it is that of the indices."""

    format: str
    name: str
    children: list[Type]
    dictionary: Type | None


def read(kind: Type, array: Any, first: int, count: int) -> NDArray[Any]:
    """At least one row of an array, masked where it is null."""
    if kind.format == "n":
        return np.full(count, np.nan)
    first += array.offset
    has_nulls = array.null_count != 0 and array.n_buffers > 0 and array.buffers[0]
    nulls = ~_bits(array.buffers[0], first, count) if has_nulls else np.zeros(count, bool)
    values = _values(kind, array, first, nulls)
    if kind.dictionary is not None:
        values = _looked_up(kind.dictionary, array.dictionary[0], values, nulls)
    if not has_nulls:
        return values
    return np.ma.MaskedArray(values, np.ma.getmaskarray(values) | nulls.reshape(-1, *[1] * (values.ndim - 1)))


def empty(kind: Type) -> NDArray[Any]:
    kind = kind.dictionary or kind
    if kind.format.startswith(FIXED_LIST):
        inner = empty(kind.children[0])
        return inner.reshape(0, _list_size(kind), *inner.shape[1:])
    return np.empty(0, "S1" if kind.format in (*TEXT_OFFSETS, *TEXT_VIEWS) else NUMBERS.get(kind.format, "f8"))


def _values(kind: Type, array: Any, first: int, nulls: NDArray[np.bool_]) -> NDArray[Any]:
    count = len(nulls)
    if kind.format in NUMBERS:
        return _view(array.buffers[1], NUMBERS[kind.format], first, count)
    if kind.format == "b":
        return _bits(array.buffers[1], first, count)
    if kind.format in TEXT_OFFSETS:
        offsets = _view(array.buffers[1], TEXT_OFFSETS[kind.format], first, count + 1).astype(np.int64)
        return _texts((array.buffers[2] or 0) + offsets[:-1], np.where(nulls, 0, np.diff(offsets)))
    if kind.format in TEXT_VIEWS:
        return _viewed_texts(array, first, nulls)
    if kind.format.startswith(FIXED_LIST) and (size := _list_size(kind)):
        inner = read(kind.children[0], array.children[0][0], first * size, count * size)
        return inner.reshape(count, size, *inner.shape[1:])
    if kind.format.startswith(DECIMAL):
        return _decimals(kind, array, first, count)
    raise TypeError(f"it has the Arrow format '{kind.format}', which holds neither real numbers nor text")


def _list_size(kind: Type) -> int:
    return int(kind.format[len(FIXED_LIST):])


def _view(address: int, dtype: str, first: int, count: int) -> NDArray[Any]:
    size = np.dtype(dtype).itemsize
    return np.frombuffer(_memory_at(address + first * size, count * size, 0x100), dtype)


# ctypes would keep a type for every length of array that it was asked for. The last argument means "read-only".
_memory_at = ctypes.PYFUNCTYPE(ctypes.py_object, ctypes.c_void_p, ctypes.c_ssize_t, ctypes.c_int)(
    ("PyMemoryView_FromMemory", ctypes.pythonapi))


def _bits(address: int, first: int, count: int) -> NDArray[np.bool_]:
    skipped = first % 8
    packed = _view(address, "u1", first // 8, (skipped + count + 7) // 8)
    return np.unpackbits(packed, bitorder="little")[skipped:skipped + count].view(bool)


def _looked_up(kind: Type, dictionary: Any, indices: NDArray[Any], nulls: NDArray[np.bool_]) -> NDArray[Any]:
    """The index under a null may be anything."""
    used = indices[~nulls].astype(np.int64)
    if not used.size:
        blank = empty(kind)
        return np.zeros((len(indices), *blank.shape[1:]), blank.dtype)
    low, high = int(used.min()), int(used.max())
    places = np.zeros(len(indices), np.int64)
    places[~nulls] = used - low
    return read(kind, dictionary, low, high + 1 - low)[places]  # type: ignore[no-any-return]


def _decimals(kind: Type, array: Any, first: int, count: int) -> NDArray[Any]:
    """Integers of up to 256 bits, over a power of ten. Whole ones that fit in 64 bits stay exact."""
    _, scale, bits = [*map(int, kind.format[len(DECIMAL):].split(",")), 128][:3]
    length = max(1, bits // 64)
    words = _view(array.buffers[1], "i4" if bits == 32 else "i8", first * length, count * length).reshape(count, length)

    # Each word is read as signed, and lends to the next, so that a small negative number loses no digits.
    upper = words[:, 1:].astype(np.float64) + (words[:, :-1] < 0)
    if scale == 0 and not upper.any():
        return words[:, 0]
    return np.asarray((words[:, 0] + (upper * 2.0 ** (64 * np.arange(1, length))).sum(axis=1)) / 10.0**scale)


def _viewed_texts(array: Any, first: int, nulls: NDArray[np.bool_]) -> NDArray[Any]:
    """A view is a length and then up to 12 bytes, or else a length, a prefix, a buffer's number and an offset."""
    views = _view(array.buffers[1], "i4", 4 * first, 4 * len(nulls)).reshape(-1, 4)
    lengths = np.where(nulls, 0, views[:, 0]).astype(np.int64)
    addresses = views.ctypes.data + 4 + 16 * np.arange(len(nulls), dtype=np.int64)
    buffers = np.array([address or 0 for address in array.buffers[2:array.n_buffers - 1]], np.int64)
    outside = lengths > 12
    addresses[outside] = buffers[views[outside, 2]] + views[outside, 3]
    return _texts(addresses, lengths)


def _texts(addresses: NDArray[np.int64], lengths: NDArray[np.int64]) -> NDArray[Any]:
    width = int(lengths.max())
    if width > LONGEST_PADDED:
        return np.array(list(map(ctypes.string_at, addresses.tolist(), lengths.tolist())), object)
    letters = np.zeros((len(lengths), max(1, width)), np.uint8)
    if width:
        # The view may span several buffers and the gaps between them, but only the bytes of texts are touched.
        low, high = int(addresses[lengths > 0].min()), int((addresses + lengths)[lengths > 0].max())
        memory = _view(low, "u1", 0, high - low)
        for place in range(width):
            reached = lengths > place
            letters[reached, place] = memory[addresses[reached] + (place - low)]
    return letters.view(f"S{letters.shape[1]}")[:, 0]
