"""The lines of a table, and the ways to cut them into cells."""

import csv
import re
from dataclasses import dataclass

from modelgen.errors import InputError
from modelgen.readers.limits import MAX_COLUMNS, MAX_ROWS

SEPARATORS = ("\t", ";", ",", "|", " ", "  ")
HEADER_SEARCH = 500

_COMMENT = re.compile(r"\s*(?:[#!%*]|//)+")
_ERROR_CELL = re.compile(r"#(?:[A-Z/0]+[!?]|N/?[AV]|#{2,}[,;\t])")
_LONGEST_LINE = 50 * MAX_COLUMNS


@dataclass(frozen=True)
class Sheet:
    """A text file, or a workbook's sheet with tabs between its cells. Only the latter has a name.

    `hides_percent` says that a cell which holds 0.02 may be shown as 2%.
    """

    lines: list[str]
    name: str | None = None
    hides_percent: bool = False

    def place(self, index: int) -> str:
        return f"{'line' if self.name is None else 'row'} {index + 1}"


def text_sheet(text: str) -> Sheet:
    text = text.rstrip("\n")
    if text.count("\n") >= MAX_ROWS:
        raise InputError(f"over the limit of {MAX_ROWS} lines")
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise InputError(f"a line is over the limit of {_LONGEST_LINE:,} characters")
    return Sheet(lines)


def split_cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        joined = re.sub(r" (?=[(\[]|[kMGT]?Hz\b|δ|%(?: |$))", "", " ".join(line.split()), flags=re.IGNORECASE)
        return [cell.replace('"', "") if cell.startswith('"') else cell for cell in re.findall(r'"[^"]*"|\S+', joined)]
    if separator == "  ":
        return re.split(r"\s{2,}", line.strip())
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"not a table: {error}") from error


def is_comment(line: str, has_labels: bool = True) -> bool:
    """A spreadsheet's #DIV/0! and a sample's label #2 do not start comments."""
    return bool(_COMMENT.match(line)) and not (_ERROR_CELL.match(line) or (has_labels and re.match(r"#\d", line)))


def uncommented(line: str) -> str:
    """A header is often written as a comment."""
    mark = _COMMENT.match(line)
    return line[mark.end() :] if mark else line
