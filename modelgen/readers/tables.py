"""Finds the table in a text file or a workbook, however it was saved."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

import numpy as np
from numpy.typing import NDArray

from modelgen.bands import format_frequency
from modelgen.errors import InputError, located, warn
from modelgen.files import WORKBOOK_MARKS, PathLike, read_bytes, text_from
from modelgen.physics import Real
from modelgen.readers.columns import Schema, Title
from modelgen.readers.layout_across import frequency_rows, labelled_rows, table_across
from modelgen.readers.layout_down import headings, table_down
from modelgen.readers.sheets import Sheet, text_sheet
from modelgen.readers.table import Table
from modelgen.readers.workbooks import workbook_sheets


@contextmanager
def open_table(path: PathLike, schema: Schema) -> Iterator[Table]:
    """An error raised inside gets the names of the file and the sheet."""
    content = read_bytes(path)
    with located(path):
        sheets = workbook_sheets(content) if content.startswith(WORKBOOK_MARKS) else [text_sheet(text_from(content))]
        tables = []
        for sheet in sheets:
            with _within(sheet):
                if table := table_down(sheet, schema) or table_across(sheet, schema):
                    tables.append(table)
        if not tables:
            raise _no_table(sheets, schema)
        if len(tables) > 1:
            names = ", ".join(repr(table.sheet.name) for table in tables)
            raise InputError(f"the sheets {names} each hold a table; hide all but one, or save that one as CSV")
        with _within(tables[0].sheet):
            yield tables[0]


def rising_order(path: PathLike, columns: dict[str, Real]) -> NDArray[np.intp]:
    """The rows by frequency, which is the first column, whatever their order was. A copy of a row is left out."""
    _, order = np.unique(np.column_stack(list(columns.values())), axis=0, return_index=True)
    frequency = columns["frequency"][order]
    repeated = np.unique(frequency[1:][np.diff(frequency) == 0])
    if repeated.size:
        others = f" and {repeated.size - 1} more" if repeated.size > 1 else ""
        warn(f"{path}: rows that differ share a frequency, {format_frequency(repeated[0])}{others}; all are used")
    return order


def _within(sheet: Sheet) -> AbstractContextManager[None]:
    return nullcontext() if sheet.name is None else located(f"sheet {sheet.name!r}")


def _no_table(sheets: list[Sheet], schema: Schema) -> InputError:
    """Says what the nearest thing to a header lacks."""
    wanted = ", ".join(group[0] for group in schema.needs)
    near = []
    for sheet in sheets:
        near += [(schema.missing(found.titles), sheet, found.line, "column") for found in headings(sheet, schema)]
        for index, separator, unit in frequency_rows(sheet, schema):
            if rows := labelled_rows(sheet, schema, index, separator):
                near.append((schema.missing([Title("frequency", index, unit), *rows]), sheet, index, "row"))
    if not near:
        where = " on any visible sheet" if not sheets or sheets[0].name else ""
        return InputError(f"no header was found{where} that names the columns {wanted}")
    missing, sheet, index, part = min(near, key=lambda candidate: len(candidate[0]))
    place = sheet.place(index) if sheet.name is None else f"sheet {sheet.name!r}: {sheet.place(index)}"
    if not missing:
        return InputError(f"{place}: no rows of numbers that match this header")
    return InputError(f"{place}: the table has no {part} for {', '.join(missing)}; it needs {wanted}")
