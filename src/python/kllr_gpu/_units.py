"""Keeps the units of astropy's quantities and columns in step. The library sees only numbers."""

from __future__ import annotations

import re
import sys
from collections.abc import Mapping
from typing import Any

from .errors import CatalogError, OptionError

ALONG_SCALE = ("range", "grid", "width", "widths")
WIDTHS = ("width", "widths")

# These say that numbers are logarithms, but not of what.
LOGARITHMIC = ("dex", "mag")


def unit_of(values: Any) -> Any:
    """A unit or its text, or None for plain numbers."""
    unit = getattr(values, "unit", None)
    return None if unit is None or str(unit).strip() in ("", *LOGARITHMIC) else unit


def is_quantity(value: Any) -> bool:
    return hasattr(value, "to_value") and hasattr(value, "unit")


def has_quantities(options: Mapping[str, Any]) -> bool:
    given = [options.get(name) for name in (*ALONG_SCALE, "split_edges")]
    return any(any(map(is_quantity, value if isinstance(value, (list, tuple)) else [value])) for value in given)


class Units:
    """The unit in which each column was first met. Later quantities are converted to it."""

    def __init__(self, known: Mapping[str, Any] | None = None) -> None:
        self.known = {name: unit for name, unit in (known or {}).items() if unit is not None}

    def column(self, name: str, values: Any, unit: Any) -> Any:
        """The values of a column that is in `unit`, in the unit that its name has had so far."""
        wanted = None if unit is None else self._of(name)
        if unit is not None and wanted is None:
            self.known[name] = unit
        if wanted is None or _parsed(unit) == wanted:
            return values
        if is_quantity(values) and _converts(values, wanted):
            return values.to(wanted)
        raise CatalogError(f"'{name}' is in {unit} here, but has been in {wanted}. Convert it.")

    def plain(self, options: Mapping[str, Any], scale: Any) -> dict[str, Any]:
        """The options of a fit, with the grid and widths in the unit of the scale, and edges in that of the split."""
        columns = {**dict.fromkeys(ALONG_SCALE, scale), "split_edges": options.get("split")}
        if str(options.get("split_mode")).lower() == "residuals":
            del columns["split_edges"]
        return {**options, **{
            name: self.numbers(name, options[name], column) for name, column in columns.items() if name in options
        }}

    def numbers(self, option: str, value: Any, column: Any) -> Any:
        """An option's value in the unit of a column. A column without one is taken to be in that of the value."""
        if isinstance(value, (list, tuple)):
            return [self.numbers(option, item, column) for item in value]
        if not is_quantity(value) or not isinstance(column, str):
            return value
        wanted = self._of(column)
        if wanted is None and unit_of(value) is not None:
            wanted = self.known[column] = value.unit
        if hasattr(wanted, "function_unit") and (option in WIDTHS or str(value.unit) in LOGARITHMIC):
            wanted = wanted.function_unit
        if wanted is None or not str(value.unit):
            return value.value
        if not _converts(value, wanted):
            raise OptionError(f"{option}: It is in {value.unit}, which does not convert to the {wanted} of '{column}'.")
        return value.to_value(wanted)

    def _of(self, expression: str) -> Any:
        """The unit of a column in any letter case, or of its log10. That of any other expression is unknown."""
        name = expression.strip().strip("`")
        alike = [unit for other, unit in self.known.items() if other.casefold() == name.casefold()]
        if alike:
            return _parsed(self.known.get(name, alike[0]))
        logarithm = re.fullmatch(r"log10\((.+)\)", name, re.IGNORECASE)
        inner = self._of(logarithm[1]) if logarithm else None
        is_linear = hasattr(inner, "bases") and not _is_unknown(inner)
        return sys.modules["astropy.units"].dex(inner) if is_linear else None


def _parsed(unit: Any) -> Any:
    """A file's text as a unit. Where astropy is not in use there are no quantities, and texts need only be compared."""
    astropy = sys.modules.get("astropy.units")
    if astropy is None or not isinstance(unit, str):
        return unit
    spellings = (astropy.Unit(unit, format=style, parse_strict="silent") for style in ("generic", "cds", "vounit"))
    return next((known for known in spellings if not _is_unknown(known)), unit)


def _is_unknown(unit: Any) -> bool:
    return type(unit).__name__ == "UnrecognizedUnit"


def _converts(quantity: Any, unit: Any) -> bool:
    return not isinstance(unit, str) and bool(quantity.unit.is_equivalent(unit))
