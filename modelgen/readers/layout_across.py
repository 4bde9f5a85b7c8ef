"""The layout of a datasheet: frequencies across the columns, and one row for each quantity."""

import re
from collections.abc import Iterator
from itertools import islice

from modelgen.errors import InputError, located
from modelgen.readers.cells import NUMBER_CELL, starts_like_a_number, unit_in
from modelgen.readers.columns import Schema, Title
from modelgen.readers.limits import MAX_COLUMNS
from modelgen.readers.quantities import plain
from modelgen.readers.sheets import HEADER_SEARCH, SEPARATORS, Sheet, is_comment, split_cells, uncommented
from modelgen.readers.table import Table, one_unit, require_distinct

_HERTZ = re.compile(r"[kMGT]?Hz", re.IGNORECASE)
_MOST_CANDIDATES = 20


def table_across(sheet: Sheet, schema: Schema) -> Table | None:
    for start, separator, unit in frequency_rows(sheet, schema):
        rows = labelled_rows(sheet, schema, start, separator)
        if not schema.missing([Title("frequency", start, unit), *rows]):
            return _table(sheet, schema, separator, [Title("frequency", start, unit), *rows])
    return None


def frequency_rows(sheet: Sheet, schema: Schema) -> Iterator[tuple[int, str, str]]:
    """The index, separator and titled unit of the first few lines that may hold the frequencies."""
    return islice(_frequency_rows(sheet, schema), _MOST_CANDIDATES)


def _frequency_rows(sheet: Sheet, schema: Schema) -> Iterator[tuple[int, str, str]]:
    for index, line in enumerate(sheet.lines[:HEADER_SEARCH]):
        if re.search(r"hz|fr[eé]q|\bf\b", line[:5000], re.IGNORECASE):
            for separator in SEPARATORS:
                if (unit := _frequency_unit(_cells(uncommented(line[:5000]), separator), schema)) is not None:
                    yield index, separator, unit


def labelled_rows(sheet: Sheet, schema: Schema, start: int, separator: str) -> list[Title]:
    """The quantities under a row of frequencies, each with the index of its line."""
    first = _number_positions(_cells(uncommented(sheet.lines[start]), separator))[0]
    rows = []
    for index, line in enumerate(sheet.lines[start + 1 : start + HEADER_SEARCH], start + 1):
        cells = [] if is_comment(line) else _cells(line[:500], separator)
        if _number_positions(cells):
            rows += [title._replace(position=index) for title in schema.titles(cells[: max(first, 1)])[:1]]
    clear = {title.name for title in rows if schema.is_clear(title)}
    return [title for title in rows if schema.is_clear(title) or title.name not in clear]


def _table(sheet: Sheet, schema: Schema, separator: str, titles: list[Title]) -> Table:
    start = titles[0].position
    header = _cells(uncommented(sheet.lines[start]), separator)
    with located(sheet.place(start)):
        if len(header) > MAX_COLUMNS:
            raise InputError(f"over the limit of {MAX_COLUMNS:,} columns")
        require_distinct(titles, "rows")
    for index in range(start + 1, max(title.position for title in titles)):
        cells = [] if is_comment(sheet.lines[index]) else _cells(sheet.lines[index][:5000], separator)
        if len(_number_positions(cells)) > 1 and _frequency_unit(cells, schema) is not None:
            raise InputError(f"{sheet.place(index)}: a second row of frequencies; keep one table")
    positions = [position for position, cell in enumerate(header) if _is_meant_as_frequency(cell, position)]
    units_at = next((position for position, cell in enumerate(header) if cell.lower() in ("unit", "units")), None)
    units, columns = {}, {}
    for name, index, unit in titles:
        cells = header if index == start else _cells(sheet.lines[index], separator)
        with located(sheet.place(index)):
            if any(at >= len(header) or not header[at] for at in _number_positions(cells)):
                raise InputError("a value has no frequency above it")
            if not separator.strip(" ") and len(cells) != len(header):
                raise InputError("a value is missing, and spaces do not show which")
            cells = cells + [""] * (len(header) - len(cells))
            for position, cell in enumerate(map(unit_in, cells[: positions[0]])):
                if cell and position and schema.columns[name].knows(cell):
                    unit = one_unit(unit, cell, schema.columns[name].scale)
            if units_at is not None and index != start:
                unit = one_unit(unit, unit_in(cells[units_at]), schema.columns[name].scale)
        units[name], columns[name] = unit, [cells[position] for position in positions]
    labels = [_cells(line[:200], separator)[0] for line in sheet.lines[start : start + HEADER_SEARCH]]
    return Table(sheet, schema, separator, labels, units, columns, lambda nth: f"column {positions[nth] + 1}", "row")


def _cells(line: str, separator: str) -> list[str]:
    """Spaces cannot mark an empty corner or keep a label whole, so all before the first number is one cell."""
    cells = [re.sub(r"^(?:@|at\b)\s*", "", plain(cell)) for cell in split_cells(line, separator)]
    if separator.strip(" "):
        return cells
    first = next(iter(_number_positions(cells)), len(cells))
    return [" ".join(cells[:first]).strip(), *filter(None, cells[first:])]


def _is_meant_as_frequency(cell: str, position: int) -> bool:
    """A title such as "about 1 GHz" must be refused, not passed over as a column of notes."""
    return starts_like_a_number(cell) or bool(position and re.search(r"(?i)\d ?[kMGT]?Hz", cell))


def _number_positions(cells: list[str]) -> list[int]:
    return [position for position, cell in enumerate(cells) if NUMBER_CELL.fullmatch(cell)]


def _frequency_unit(cells: list[str], schema: Schema) -> str | None:
    """The unit in the label of a row of frequencies, "" if it has none, or None for any other row."""
    numbers = _number_positions(cells)
    if not numbers:
        return None
    for title in schema.titles(cells[: numbers[0]]):
        if title.name == "frequency":
            return title.unit
    if all(_HERTZ.search(cells[position]) for position in numbers):
        return ""
    return next((unit_in(cell) for cell in cells[: numbers[0]] if _HERTZ.fullmatch(unit_in(cell))), None)
