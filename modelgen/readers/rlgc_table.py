"""A table of R, L, G and C against frequency."""

import re
from collections.abc import Callable

import numpy as np

from modelgen.errors import InputError, located
from modelgen.files import PathLike
from modelgen.lines.rlgc import Rlgc
from modelgen.physics import Real
from modelgen.readers.quantities import LENGTH
from modelgen.readers.tables import Column, frequency_column, read_columns

_PREFIXES = {"": 1.0, "k": 1e3, "m": 1e-3, "u": 1e-6, "n": 1e-9, "p": 1e-12, "f": 1e-15}
_QUANTITIES = {
    "r": ("resistance", "ohms?|Ω"),
    "l": ("inductance", "H"),
    "g": ("conductance", "S|mhos?"),
    "c": ("capacitance", "F"),
}


def read_rlgc(path: PathLike, *, frequency_unit: str | None = None) -> Rlgc:
    columns = read_rlgc_columns(path, frequency_unit=frequency_unit)
    with located(path):
        return Rlgc(*columns.values())


def read_rlgc_columns(path: PathLike, *, frequency_unit: str | None = None) -> dict[str, Real]:
    """Columns frequency, r, l, g and c: SI and per metre, unless a title gives a unit such as nH/in."""
    columns = {"frequency": frequency_column(frequency_unit)} | {
        symbol: Column([symbol, f"{symbol}11", name], _per_length(unit)) for symbol, (name, unit) in _QUANTITIES.items()
    }
    values, _, titles = read_columns(path, columns)
    with located(path):
        if any(re.match(r"\W*[rlgc]_?(21|12|22)", title, re.IGNORECASE) for title in titles):
            raise InputError("the table is for several conductors, but only single lines are modelled")
        order = np.argsort(values["frequency"], kind="stable")
        return {name: values[name][order] for name in columns}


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
