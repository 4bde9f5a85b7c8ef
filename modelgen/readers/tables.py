"""Columns of numbers from a text table, however it was saved."""

import csv
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from modelgen.errors import InputError, located
from modelgen.files import PathLike, read_text
from modelgen.physics import Real
from modelgen.readers.quantities import FREQUENCY, plain, scaled

MAX_ROWS = 250_000
_HEADER_SEARCH = 500
_COMMENT = re.compile(r"\s*(?:[#!%*]|//)+")
_ERROR_CELL = re.compile(r"#(?:[A-Z/0]+[!?]|N/?[AV]|#{2,}[,;\t])")
_CELL = re.compile(r"([+-]?[.,]?\d[\d.,' ]*(?:[eEdD][+-]?\d+)?)\s*(\D*)")
_TITLE_WITH_UNIT = re.compile(r"(.*?)\s*(?:[(\[{](.*)[)\]}]|(?:[\s_,/]+(?:in\s+)?)(\S+))")


@dataclass(frozen=True)
class Column:
    """`spellings` are in lower case with no punctuation. `scale` takes a unit, or "" for none, to SI."""

    spellings: Sequence[str]
    scale: Callable[[str], float]
    required: bool = True


def frequency_column(unit: str | None) -> Column:
    def scale(stated: str) -> float:
        if not (stated or unit):
            raise InputError("the frequency has no unit; title its column frequency_hz or 'Frequency (GHz)'")
        if stated and unit and FREQUENCY.scale(stated) != FREQUENCY.scale(unit):
            raise InputError(f"the table says {stated}, but the frequency unit was given as {unit}")
        return FREQUENCY.scale(stated or unit or "")

    return Column(("frequency", "freq", "f", "frequenz"), scale)


def read_columns(path: PathLike, columns: Mapping[str, Column]) -> tuple[dict[str, Real], list[int], list[str]]:
    """The columns in SI units, the line in the file of each row, and all the titles."""
    lines = read_text(path).split("\n")
    with located(path):
        require_few_enough(lines)
        start, separator, titles = _header(lines, columns)
        places = _places(titles, columns)
        has_labels = all(index > 0 for _, index, _ in places)
        if len(places) > len({name for name, _, _ in places}):
            raise InputError(f"line {start + 1}: two columns hold the same quantity; keep one")
        units = {name: unit for name, _, unit in places}
        rows: dict[int, dict[str, str]] = {}
        for number, cells in _rows(lines, start, separator, titles, has_labels):
            picked = {name: plain(cells[index]) if index < len(cells) else "" for name, index, _ in places}
            if any(_CELL.fullmatch(cell) for cell in picked.values()):
                rows[number] = picked
            elif len(repeated := _places(cells, columns)) >= 2:
                if repeated != places:
                    raise InputError(f"line {number}: a second header that differs from the first; keep one table")
            elif not rows and _are_units(picked, columns):
                with located(f"line {number}"):
                    units = {name: _one_unit(units[name], cell, columns[name]) for name, cell in picked.items()}
            elif any(re.match(r"[+-]?\.?\d", cell) for cell in picked.values()):
                raise InputError(f"line {number}: not a row of numbers")
        if not rows:
            raise InputError(f"no rows of numbers under the header on line {start + 1}")
        mark = _decimal_mark(rows, separator)
        values = {
            name: np.array(
                [_value(row, name, cells[name], mark, units[name], columns[name]) for row, cells in rows.items()]
            )
            for name in units
            if columns[name].required or any(cells[name] for cells in rows.values())
        }
    return values, list(rows), titles


def require_few_enough(lines: list[str]) -> None:
    if len(lines) > MAX_ROWS and sum(map(bool, lines)) > MAX_ROWS:
        raise InputError(f"over the limit of {MAX_ROWS} lines")


def _are_units(cells: dict[str, str], columns: Mapping[str, Column]) -> bool:
    """Whether a row under the header gives units. A note there fills the first cell alone, with no known unit."""
    first, *others = ((name, cell.strip("()[]- ")) for name, cell in cells.items())
    return any(unit for _, unit in others) or (bool(first[1]) and _is_unit(first[1], columns[first[0]]))


def _is_unit(unit: str, column: Column) -> bool:
    try:
        column.scale(unit)
    except InputError:
        return False
    return True


def _one_unit(in_title: str, cell: str, column: Column) -> str:
    below = cell.strip("()[]- ")
    if in_title and below and column.scale(in_title) != column.scale(below):
        raise InputError(f"the unit {below!r} contradicts {in_title!r} in the title above it")
    return below or in_title


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        joined = re.sub(r"\s+(?=[(\[]|[kMGT]?Hz\b)", "", line, flags=re.IGNORECASE)
        return [cell.strip('"') for cell in joined.split()]
    if separator == "  ":
        return re.split(r"\s{2,}", line.strip())
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not a table: {error}") from error


def _header(lines: list[str], columns: Mapping[str, Column]) -> tuple[int, str, list[str]]:
    required = {name for name, column in columns.items() if column.required}
    closest: tuple[int, set[str]] = (0, set())
    for index, line in enumerate(lines[:_HEADER_SEARCH]):
        comment = _COMMENT.match(line)
        for separator in ("\t", ";", ",", "|", " ", "  "):
            titles = _split(line[comment.end() if comment else 0 : 5000], separator)
            found = {name for name, _, _ in _places(titles, columns)} & required
            if found == required and _is_above_numbers(lines, index, separator, len(titles)):
                return index, separator, titles
            closest = max(closest, (index, found), key=lambda candidate: len(candidate[1]))
    wanted = ", ".join(name for name in columns if name in required)
    if closest[1] == required:
        raise InputError(f"line {closest[0] + 1}: no rows of numbers that match this header")
    if closest[1]:
        missing = ", ".join(name for name in columns if name in required - closest[1])
        raise InputError(
            f"line {closest[0] + 1}: the header has no column for {missing}; only columns of {wanted} are read"
        )
    raise InputError(f"no header was found that names the columns {wanted}")


def _is_above_numbers(lines: list[str], index: int, separator: str, width: int) -> bool:
    """Tells a header from a title that happens to name the same quantities."""
    below = (line for line in lines[index + 1 : index + 200] if re.search(r"\w", line) and not _is_comment(line, True))
    for line, _ in zip(below, range(2), strict=False):
        cells = _split(line, separator)
        if sum(bool(_CELL.fullmatch(plain(cell))) for cell in cells) >= 2:
            return separator.strip(" ") != "" or len(cells) == width
        if re.search(r"freq", line, re.IGNORECASE):
            return False
    return False


def _places(titles: list[str], columns: Mapping[str, Column]) -> list[tuple[str, int, str]]:
    """The name, position and unit of each title that is known."""
    names = {spelling: name for name, column in columns.items() for spelling in column.spellings}
    places = []
    for index, title in enumerate(plain(title)[:80] for title in titles):
        readings = [(title, "")]
        if found := _TITLE_WITH_UNIT.fullmatch(title):
            readings.append((found[1], found[2] or found[3] or ""))
        if found := re.fullmatch(r"(.*?)([kMGT]?Hz|%)", title, re.IGNORECASE):
            readings.append((found[1], found[2]))
        for words, unit in readings:
            if name := names.get(_letters(words)):
                # In "Loss tangent (Df)" the bracket names the quantity again.
                places.append(
                    (name, index, "" if _letters(unit) in ("", "typ", "typical", *names) and "%" not in unit else unit)
                )
                break
    return [place for place in places if not _is_other_quantity(place, places, columns)]


def _is_other_quantity(
    place: tuple[str, int, str], places: list[tuple[str, int, str]], columns: Mapping[str, Column]
) -> bool:
    """Beside a plain "dk", a column "dk_normal" is something else, not Dk in an unknown unit."""
    name, _, unit = place
    is_unknown = bool(unit) and not _is_unit(unit, columns[name])
    return is_unknown and any(other[0] == name and not other[2] for other in places)


def _letters(text: str) -> str:
    return re.sub(r"[\s_.,()\[\]-]", "", text.lower().replace("′", "'").replace("’", "'"))


def _is_comment(line: str, has_labels: bool) -> bool:
    """A spreadsheet's #DIV/0! and a sample's label #2 do not start comments."""
    return bool(_COMMENT.match(line)) and not (_ERROR_CELL.match(line) or (has_labels and re.match(r"#\d", line)))


def _rows(
    lines: list[str], start: int, separator: str, titles: list[str], has_labels: bool
) -> Iterator[tuple[int, list[str]]]:
    width = max(index for index, title in enumerate(titles) if title.strip()) + 1
    for number, line in enumerate(lines[start + 1 :], start + 2):
        if not _is_comment(line, has_labels):
            cells = _split(re.split(r"\s[#!]\s", line)[0], separator)
            if any(_CELL.fullmatch(cell.strip()) for cell in cells[width:]):
                raise InputError(
                    f"line {number}: more values than the header has titles; "
                    "with decimal commas, separate the columns by semicolons"
                )
            yield number, cells


def _decimal_mark(rows: dict[int, dict[str, str]], separator: str) -> str:
    """A mark that cannot be a thousands separator somewhere settles it for the whole table."""
    doubtful = None
    for number, cells in rows.items():
        for cell in cells.values():
            found = _CELL.fullmatch(cell)
            marks = re.findall(r"[.,]", found[1]) if found else []
            if not found or not marks:
                continue
            if len(set(marks)) == 2 or not re.fullmatch(r"[+-]?[1-9]\d{0,2}([.,]\d{3})+", found[1].strip()):
                return str(marks[-1])
            if marks[0] == "," or separator == ";":
                doubtful = doubtful or (number, cell)
    if doubtful:
        raise InputError(f"line {doubtful[0]}: the mark in {doubtful[1]!r} could be for thousands or decimals")
    return "."


def _value(row: int, name: str, cell: str, mark: str, unit: str, column: Column) -> float:
    try:
        found = _CELL.fullmatch(cell)
        if not found:
            raise InputError(f"{cell[:40]!r} is not a number" if cell else "the cell is empty")
        digits, group = found[1].strip(), "." if mark == "," else ","
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{group}' ]\d{{3}})+([{mark}]\d*)?", digits):
            digits = re.sub(rf"[{group}' ]", "", digits)
        if group in digits:
            raise InputError(f"{cell!r} has another decimal mark than the rest of the table")
        value = scaled(float(digits.replace(mark, ".").lower().replace("d", "e")), column.scale(found[2] or unit))
        if not np.isfinite(value):
            raise InputError(f"{cell[:40]!r} is too large")
    except ValueError as error:
        cause = error if isinstance(error, InputError) else f"{cell[:40]!r} is not a number"
        raise InputError(f"line {row}, column {name}: {cause}") from error
    return value
