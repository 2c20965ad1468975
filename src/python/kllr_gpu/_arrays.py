"""Gives names to the arrays that a caller passes where columns are named."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from . import _hdf5
from ._catalog import Catalog
from ._units import is_quantity
from .errors import OptionError

# The options that take several columns, and those that take one.
LISTS = ("x", "y", "y_err")
SINGLES = ("weight", "split", "cluster")

MOST_COLUMNS = 32


def is_table(data: Any) -> bool:
    """Whether `data` is files or tables, and not the bare values of one or more columns."""
    if isinstance(data, (list, tuple)):
        return not data or isinstance(data[0], str) or _has_names(data[0]) or not _is_bare(data[0])
    return isinstance(data, str) or _has_names(data) or not _is_bare(data)


def name_arrays(options: Mapping[str, Any], catalog: Catalog) -> dict[str, Any]:
    """The options that name columns, after any arrays among them have joined the catalog.

    An array is called after its option: `y` if it is alone, and otherwise `y[0]`, `y[1]` and so on. The name that a
    series carries is not used, since `np.log10(frame.mass)` is still called 'mass'.
    """
    named: dict[str, Any] = {}
    for role in LISTS:
        given = options.get(role)
        if role == "y_err" and isinstance(given, Mapping):
            given = _by_response(given, named["y"])
        entries = _entries(role, given)
        named[role] = None if given is None else [
            item if item is None or isinstance(item, str)
            else catalog.add(name or (role if len(entries) == 1 else f"{role}[{place}]"), item, exactly=bool(name))
            for place, (name, item) in enumerate(entries)
        ]
    for role in SINGLES:
        given = options.get(role)
        named[role] = catalog.add(role, given) if _is_array(given) else given
    _match_errors(named, catalog.arrays)
    return named


def stand_in(names: Mapping[str, Sequence[str | None]], given: Mapping[str, Any], catalog: Catalog) -> None:
    """Adds arrays under the names that an earlier fit or summary has for its columns, even if those are expressions."""
    for role, value in given.items():
        if value is None:
            continue
        own = list(names[role])
        if isinstance(value, Mapping) and role != "weight":
            value = _by_response(value, names["y" if role == "y_err" else role])
        items = [item for _, item in _entries(role, value)]
        if not any(own) and any(item is not None for item in items):
            raise OptionError(f"{role}: The fit or summary was made without one, so these rows cannot have one.")
        if [name is None for name in own] != [item is None for item in items] or any(isinstance(i, str) for i in items):
            wanted = ", ".join("None" if name is None else f"an array for '{name}'" for name in own)
            raise OptionError(f"{role}: Expected {wanted}.")
        for name, item in zip(own, items):
            if name is not None and name not in catalog.arrays:
                catalog.add(name, item, exactly=True)
    _match_errors(names, catalog.arrays)


def columns_of(named: Mapping[str, Any]) -> list[Any]:
    """Every name that some options hold."""
    return [name for value in named.values() for name in (value if isinstance(value, list) else [value])]


def _has_names(data: Any) -> bool:
    is_series = hasattr(data, "keys") and getattr(data, "ndim", None) == 1
    has_keys = hasattr(data, "keys") and not is_series
    return bool(has_keys or hasattr(data, "columns") or getattr(getattr(data, "dtype", None), "names", None))


def _is_bare(data: Any) -> bool:
    return isinstance(data, (list, tuple, int, float)) or hasattr(data, "__array__")


def _is_array(value: Any) -> bool:
    is_sized = hasattr(value, "__len__") or hasattr(value, "__arrow_c_stream__")
    return is_sized and not isinstance(value, str) and getattr(value, "shape", None) != ()


def _by_response(values: Mapping[Any, Any], names: Sequence[Any] | None) -> list[Any]:
    unknown = [key for key in values if key not in (names or [])]
    if unknown:
        raise OptionError(f"{unknown[0]!r} is none of the columns {', '.join(map(repr, names or []))}.")
    return [values.get(name) for name in names or []]


def _entries(role: str, value: Any) -> list[tuple[str | None, Any]]:
    """Each name, None or array that an option lists, with the name that the caller gave it, if any."""
    if value is None or isinstance(value, str):
        return [] if value is None else [(None, value)]
    if isinstance(value, (set, frozenset)):
        raise OptionError(f"{role}: Expected a list, since its order matters and a set has none.")
    if isinstance(value, Mapping) or hasattr(value, "keys") and _has_names(value):
        return [(str(name), value[name]) for name in value.keys()]
    if not (_is_array(value) or hasattr(value, "__iter__")) or getattr(value, "shape", None) == ():
        raise OptionError(f"{role}: Expected the name of a column, or an array, not {value!r}.")

    shape = getattr(value, "shape", None)
    if shape is not None and len(shape) == 2:
        _require_few(role, shape[1])
        matrix = value if hasattr(value, "ndim") else np.asarray(value)
        return [
            (None, _hdf5.Dataset(value, element=place) if _hdf5.is_dataset(value) else matrix[:, place])
            for place in range(shape[1])
        ]
    if shape is not None or hasattr(value, "__array__") or hasattr(value, "__arrow_c_stream__"):
        is_text = getattr(getattr(value, "dtype", None), "kind", "f") in "OUT" and 0 < len(value) <= MOST_COLUMNS
        is_names = is_text and all(isinstance(item, str) or item is None for item in value)
        return [(None, item) for item in value] if is_names else [(None, value)]

    items = list(value)
    first = next((item for item in items if item is not None), "")
    if not isinstance(first, str) and not _is_array(first):
        return [(None, items)]
    if not isinstance(first, str):
        _require_few(role, len(items))
    return [(None, item) for item in items]


def _require_few(role: str, columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise OptionError(
            f"{role}: This is {columns:,} columns. A list must hold one array for each column, and a matrix one row "
            "for each object."
        )


def _match_errors(named: Mapping[str, Any], arrays: dict[str, Any]) -> None:
    """Errors that are quantities are converted to the unit of their response."""
    for response, name in zip(named.get("y") or [], named.get("y_err") or []):
        y, errors = arrays.get(response), arrays.get(name)
        if y is not None and errors is not None and is_quantity(y) and is_quantity(errors):
            unit = getattr(y.unit, "function_unit", y.unit)
            if not errors.unit.is_equivalent(unit):
                raise OptionError(f"y_err: It is in {errors.unit}, which does not convert to its response's {unit}.")
            arrays[name] = errors if errors.unit == unit else errors.to(unit)
