"""The kinds of table that can be fitted. Each lists its columns without reading any."""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _arrow, _hdf5
from ._units import unit_of
from .errors import CatalogError, OptionError


@dataclass(frozen=True)
class Table:
    """`column` gives the values and the unit of the column at a place."""

    names: list[str]
    column: Callable[[int], tuple[Any, Any]]


def is_hdu_list(data: Any) -> bool:
    return isinstance(data, _fits_class("HDUList"))


def tables_in(data: Any, choice: str | int | None) -> list[Table]:
    """One table, or those of a FITS file among which the columns in use will decide."""
    if not is_hdu_list(data):
        return [_table(data)]
    hdus = [hdu for hdu in data if _is_table_hdu(hdu)]
    if not hdus:
        raise CatalogError("This FITS file holds no table.")

    # As in a file that is given by its path, tables are counted from 1, without the images among them.
    chosen = [hdu for hdu in hdus if choice is None or hdu.name.casefold() == str(choice).casefold()]
    chosen = chosen or [hdu for number, hdu in enumerate(hdus, 1) if str(number) == str(choice)]
    if not chosen:
        listed = ", ".join(f"table {number} ({hdu.name!r})" for number, hdu in enumerate(hdus, 1))
        raise OptionError(f"table: There is no table {choice!r}. The file has {listed}.")
    return [_fits_table(hdu) for hdu in chosen]


def with_unit(values: Any) -> tuple[Any, Any]:
    """A column, to be streamed if it does not lie in memory as one array, and its unit."""
    if _hdf5.is_dataset(values):
        values = _hdf5.column(values)
    elif _arrow.is_offered(values):
        values = _arrow.Column(_arrow.Batches.of(values))
    return values, unit_of(values)


def _table(data: Any) -> Table:
    if _hdf5.is_group(data) or _hdf5.is_dataset(data) and data.dtype.names:
        found = list(_hdf5.listing(data))
        return Table(["/".join(path) for path, _, _ in found], lambda place: with_unit(_hdf5.column(*found[place][1:])))
    if _is_table_hdu(data) or isinstance(data, _fits_class("FITS_rec")):
        return _fits_table(data)
    keys = data.keys() if hasattr(data, "keys") else getattr(getattr(data, "dtype", None), "names", None)
    if keys is not None:
        keys = list(keys)
        return Table([str(key) for key in keys], lambda place: with_unit(data[keys[place]]))
    if _arrow.is_offered(data) and (batches := _arrow.Batches.of(data)).type.format == _arrow.STRUCT:
        names = [child.name for child in batches.type.children]
        return Table(names, lambda place: (_arrow.Column(batches, place), None))
    raise OptionError(
        "data: Expected file paths, a table such as a frame, a dict of arrays or an open file, or a list of tables, "
        f"not {type(data).__name__}. Give bare arrays as x= and y=."
    )


def _fits_class(name: str) -> Any:
    return getattr(sys.modules.get("astropy.io.fits"), name, ())


def _is_table_hdu(data: Any) -> bool:
    """In some versions of astropy, a compressed image is a table too."""
    is_table = isinstance(data, (_fits_class("BinTableHDU"), _fits_class("TableHDU")))
    return is_table and not isinstance(data, _fits_class("CompImageHDU"))


def _fits_table(source: Any) -> Table:
    def column(place: int) -> tuple[Any, Any]:
        records, about = source.data if _is_table_hdu(source) else source, source.columns[place]
        values, stored = records.field(place), np.asarray(records)[records.dtype.names[place]]

        # astropy leaves the null values of a binary table as they are, and turns those of an ASCII table into 0.
        if stored.dtype.kind == "S" and values.dtype.kind in "iuf":
            # A table that was made in memory has no text yet, only blanks.
            cells = np.char.strip(stored)
            nulls = np.isin(cells, [b"", str(about.null).strip().encode()]) & (cells != b"").any()
            values = np.ma.MaskedArray(values, nulls & (np.nan_to_num(values) == 0))
        elif isinstance(about.null, (int, np.integer)) and stored.dtype.kind in "iu":
            values = np.ma.MaskedArray(values, values == int(about.null) * (about.bscale or 1) + (about.bzero or 0))
        return values, unit_of(about)

    return Table(list(source.columns.names), column)
