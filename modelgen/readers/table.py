"""A table that has been found in a sheet, whichever way it runs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from modelgen.errors import InputError
from modelgen.physics import Real
from modelgen.readers.cells import cell_value, decimal_mark
from modelgen.readers.columns import Schema, Title
from modelgen.readers.sheets import Sheet


@dataclass(frozen=True)
class Table:
    """`cells` has one text for each frequency under each name, and `place` says where the nth frequency is."""

    sheet: Sheet
    schema: Schema
    separator: str
    headings: list[str]
    units: dict[str, str]
    cells: dict[str, list[str]]
    place: Callable[[int], str]
    quantity_is: str = "column"

    def has(self, name: str) -> bool:
        return any(self.cells.get(name, ()))

    def values(self, name: str) -> Real:
        """In SI. Only the columns that are asked for need to hold numbers."""
        unit, scale, mark = self.units[name], cache(self.schema.columns[name].scale), self._mark
        values = np.empty(len(self.cells[name]))
        try:
            for row, cell in enumerate(self.cells[name]):
                values[row] = cell_value(cell, mark, unit, scale)
                if name == "frequency" and values[row] < 0:
                    raise InputError("a frequency cannot be negative")
        except InputError as error:
            raise InputError(f"{self.place(row)}, {self.quantity_is} {name}: {error}") from error
        if unit == "%" and self.sheet.hides_percent and abs(values).max() < 0.01 and "%" not in self.cells[name][0]:
            raise InputError(
                f"{self.quantity_is} {name} is titled % and its cells may be formatted as % too, which would count "
                "twice; give plain ratios with no % in the title, or save the sheet as CSV"
            )
        return values

    @cached_property
    def _mark(self) -> str:
        cells = (numbered for column in self.cells.values() for numbered in enumerate(column))
        return decimal_mark(cells, self.separator, self.place)


def require_distinct(titles: Sequence[Title], what: str) -> None:
    names = [title.name for title in titles]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(f"two {what} hold the same quantity, {twice}; keep one")


def one_unit(in_title: str, beside: str, scale: Callable[[str], float]) -> str:
    if in_title and beside and scale(in_title) != scale(beside):
        raise InputError(f"the unit {beside!r} contradicts {in_title!r} in the title")
    return beside or in_title
