"""Keeps the units of astropy's quantities and columns in step. The library sees only numbers."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable, Mapping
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
    """The unit in which each column or expression was first met, or None. Later quantities are converted to it."""

    def __init__(self, known: Mapping[str, Any] | None = None) -> None:
        self.known = dict(known or {})

    def column(self, name: str, values: Any, unit: Any) -> Any:
        """The values of a column that is in `unit`, in the unit that its name has had so far."""
        wanted = _parsed(self.known.get(name))
        if wanted is None:
            self.known[name] = unit
        if wanted is None or unit is None or _parsed(unit) == wanted:
            return values
        if is_quantity(values) and _converts(values, wanted):
            return values.to(wanted)
        raise CatalogError(f"'{name}' is in {unit} here, but has been in {wanted}. Convert it.")

    def note(self, expressions: Iterable[str]) -> None:
        """Remembers their units, for the arrays that may later stand for them."""
        self.known.update({expression: self._of(expression) for expression in expressions})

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
        if self._of(column) is None and unit_of(value) is not None:
            inner = _under_logarithm(column)
            self.known[inner or column] = getattr(value.unit, "physical_unit", value.unit) if inner else value.unit
        wanted = self._of(column)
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
        alike = [other for other in self.known if other.casefold() == name.casefold()]
        unit = self.known[name if name in alike else alike[0]] if alike else None
        if unit is not None or (inner := _under_logarithm(name)) is None:
            return _parsed(unit)
        unit = self._of(inner)
        return sys.modules["astropy.units"].dex(unit) if hasattr(unit, "bases") and not _is_unknown(unit) else None


def _under_logarithm(expression: str) -> str | None:
    match = re.fullmatch(r"log10\(([^()]+)\)", expression.strip(), re.IGNORECASE)
    return match[1].strip().strip("`") if match else None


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
