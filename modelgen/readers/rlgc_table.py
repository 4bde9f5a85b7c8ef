"""A table of R, L, G and C against frequency."""

import re
from collections.abc import Callable

from modelgen.errors import InputError, located
from modelgen.files import PathLike
from modelgen.lines.rlgc import Rlgc
from modelgen.physics import Real
from modelgen.readers.columns import Column, Schema, frequency_column
from modelgen.readers.quantities import LENGTH
from modelgen.readers.tables import open_table, rising_order

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_QUANTITIES = {
    "r": ("resistance", "ohms?|Ω"),
    "l": ("inductance", "H"),
    "g": ("conductance", "S|mhos?"),
    "c": ("capacitance", "F"),
}


def read_rlgc(path: PathLike, *, frequency_unit: str | None = None) -> Rlgc:
    """Columns frequency, r, l, g and c: SI and per metre, unless a title gives a unit such as nH/in."""
    columns = read_rlgc_columns(path, frequency_unit=frequency_unit)
    with located(path):
        return Rlgc(*columns.values())


def read_rlgc_columns(path: PathLike, *, frequency_unit: str | None = None) -> dict[str, Real]:
    """frequency, r, l, g and c: sorted and finite, but not checked for physical sense."""
    schema = rlgc_schema(frequency_unit)
    with open_table(path, schema) as table:
        if any(re.match(r"\W*[rlgc][_(\[]?(2,?1|1,?2|2,?2)", title, re.IGNORECASE) for title in table.headings):
            raise InputError("the table is for several conductors, but only single lines are modelled")
        columns = {name: table.values(name) for name in schema.columns}
    order = rising_order(path, columns)
    return {name: column[order] for name, column in columns.items()}


def rlgc_schema(frequency_unit: str | None = None) -> Schema:
    columns = {"frequency": frequency_column(frequency_unit)} | {
        symbol: Column([symbol, f"{symbol}11", name], _per_length(unit)) for symbol, (name, unit) in _QUANTITIES.items()
    }
    return Schema(columns, [[name] for name in columns])


def _per_length(base: str) -> Callable[[str], float]:
    pattern = re.compile(rf"([kmunpf]?)(?:{base})\s*(?:/|per)\s*(\w+)", re.IGNORECASE)

    def scale(unit: str) -> float:
        if not unit:
            return 1.0
        found = pattern.fullmatch(unit.strip())
        if not found:
            raise InputError(f"unknown unit {unit!r}; use SI per metre, or write it like nH/m or pF/in")
        return _PREFIXES[found[1].lower()] / LENGTH.scale(found[2])

    return scale
