"""Turns whatever holds a column into arrays that the library can read."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bridge import Floats, Shared
from ._labels import exact_numbers, texts
from .errors import CatalogError

# The library reads 1,024 rows at a time, which must lie within 2 GiB.
LARGEST_STRIDE = 1 << 20


class Streamed(ABC):
    """A column that is read a block at a time, as the library asks for it."""

    rows: int
    unit: str | None = None

    # Reading any row of a compressed chunk costs as much as reading all of them.
    chunk_rows = 1

    @abstractmethod
    def read(self, start: int, stop: int) -> NDArray[Any]:
        """Some rows, masked where they are missing."""


def numbers(values: Any) -> NDArray[Any]:
    """An array that the library can read, masked where `values` is. It is a view wherever that is possible.

    Single precision is kept, since `missing` is matched in a column's own precision.
    """
    dtype: Any = getattr(values, "dtype", None)
    if hasattr(dtype, "na_value") and dtype.kind in "biuf":
        # Asked for a plain array, a nullable column of pandas would make an object of each value.
        precision = getattr(dtype, "numpy_dtype", dtype.type) if dtype.kind == "f" else np.float64
        return np.asarray(values.to_numpy(precision, na_value=np.nan))
    if isinstance(values, (list, tuple)) and any(isinstance(row, np.ma.MaskedArray) for row in values):
        values = np.ma.stack(values)
    array = np.asarray(getattr(values, "unmasked", values))
    if array.dtype.kind not in "biufO":
        raise TypeError(f"it holds {array.dtype.name}, not real numbers")
    if array.dtype.kind == "O":
        # pandas has a missing value of its own, which is no float.
        array = _from_objects(np.where(values.isna(), np.nan, array) if hasattr(values, "isna") else array)
    elif array.dtype.itemsize > 8:
        array = array.astype(np.float64)

    # In pandas, `mask` is a method.
    mask = getattr(values, "mask", None)
    return np.ma.MaskedArray(array, mask) if isinstance(mask, np.ndarray) else array


def floats(values: Any) -> Floats:
    """The values in double precision, with NaN for masked ones."""
    return np.asarray(np.ma.filled(numbers(values).astype(np.float64, copy=False), np.nan))


def split_columns(name: str, values: Any) -> dict[str, NDArray[Any]]:
    """A vector under `name`, or views of a matrix's columns under `name`, `name2`, `name3` and so on."""
    try:
        array = numbers(values)
    except (TypeError, ValueError) as error:
        raise CatalogError(f"'{name}' cannot be read: {error}.") from error
    if array.ndim not in (1, 2) or 0 in array.shape[1:]:
        raise CatalogError(f"'{name}' must have one value or one row for each object, but has the shape {array.shape}.")
    columns = [array] if array.ndim == 1 else list(array.T)
    return {name + (str(index + 1) if index else ""): column for index, column in enumerate(columns)}


def _from_objects(array: NDArray[Any]) -> NDArray[Any]:
    """Floats, in single precision if every object is, apart from None and NaN."""
    single = all(isinstance(value, np.float32) or value is None or value != value for value in array.flat)
    return array.astype(np.float32 if single else np.float64)


def describe_column(name: str, values: Any) -> dict[str, Any]:
    """A column as numbers, as text, or as both if its texts are all numbers."""
    column: dict[str, Any] = {"name": name}
    try:
        text = texts(values)
        if text is not None and text[0].ndim:
            column["text"] = {"cells": _share(np.asarray(text[0])), "distinct": text[1]}
            column["mask"] = _share_mask(text[0])
        array = numbers(exact_numbers(values))
    except (TypeError, ValueError) as error:
        return {**column, "unreadable": "it holds text, not real numbers" if "text" in column else str(error)}
    if array.ndim == 0:
        return {"name": name, "unreadable": "it is a single value"}
    return {**column, "values": _share(np.asarray(array)), "mask": _share_mask(array)}


def _share_mask(array: Any) -> Shared | None:
    mask = np.ma.getmask(array)
    return _share(mask) if np.ndim(mask) else None


def _share(array: Any) -> Shared:
    return Shared(array if 0 <= array.strides[0] <= LARGEST_STRIDE else np.ascontiguousarray(array))
