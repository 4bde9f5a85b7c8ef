"""Numbers in cells: decimal marks, thousands separators and units."""

import math
import re
from collections.abc import Callable, Iterable

from modelgen.errors import InputError
from modelgen.readers.quantities import scaled

NUMBER_CELL = re.compile(r"([+-]?[.,]?\d[\d.,' ]*+(?:[eEdD][+-]?\d+)?)\s*+(\D*)")

_MAY_BE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+")
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}([{group}' ]\d{{3}})+([{mark}]\d*)?") for mark, group in (".,", ",.")
}


def starts_like_a_number(cell: str) -> bool:
    return bool(re.match(r"[+-]?[.,]?\d", cell))


def unit_in(cell: str) -> str:
    """A cell that holds only a unit, without its brackets. A dash or a rule is no unit."""
    return cell.strip("()[]-\u2013\u2014:= ")


def decimal_mark(cells: Iterable[tuple[int, str]], separator: str, place: Callable[[int], str]) -> str:
    """A mark that cannot be a thousands separator somewhere settles it for the whole table."""
    doubtful = None
    for row, cell in cells:
        found = NUMBER_CELL.fullmatch(cell)
        marks = re.findall(r"[.,]", found[1]) if found else []
        if not found or not marks:
            continue
        if len(set(marks)) == 2 or not _MAY_BE_THOUSANDS.fullmatch(found[1].strip()):
            return str(marks[-1])
        if len(marks) > 1:
            return "." if marks[0] == "," else ","
        if marks[0] == "," or separator == ";":
            doubtful = doubtful or (row, cell)
    if doubtful:
        raise InputError(f"{place(doubtful[0])}: the mark in {doubtful[1]!r} could be for thousands or decimals")
    return "."


def cell_value(cell: str, mark: str, unit: str, scale: Callable[[str], float]) -> float:
    """In SI. A unit in the cell goes before `unit`, which is the column's."""
    found = NUMBER_CELL.fullmatch(cell)
    if not found:
        raise InputError(f"{cell[:40]!r} is not a number" if cell else "the cell is empty")
    digits, group = found[1].strip(), "." if mark == "," else ","
    if _GROUPED[mark].fullmatch(digits):
        digits = re.sub(rf"[{group}' ]", "", digits)
    if group in digits:
        raise InputError(f"{cell[:40]!r} has another decimal mark than the rest of the table")
    try:
        number = float(digits.replace(mark, ".").lower().replace("d", "e"))
    except ValueError as error:
        raise InputError(f"{cell[:40]!r} is not a number") from error
    value = scaled(number, scale(found[2][:40] or unit))
    if not math.isfinite(value):
        raise InputError(f"{cell[:40]!r} is too large")
    return value
