"""Excel and OpenDocument workbooks, through python-calamine. No formula or macro is run."""

import io
import math
import re
import zipfile
import zlib
from decimal import Decimal

from modelgen.errors import InputError, located
from modelgen.files import MAX_FILE_BYTES
from modelgen.readers.limits import MAX_ROWS, MAX_SHEET_CELLS
from modelgen.readers.sheets import Sheet

_PERCENT_FORMAT = re.compile(rb'<(?:\w+:)?xf [^>]*numFmtId="(?:9|10)"|formatCode="[^"]*%|value-type="percentage"')
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>')


def workbook_sheets(content: bytes, rows: int | None = None) -> list[Sheet]:
    """The visible sheets, or only their first `rows`."""
    from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        hides_percent = _inspect_archive(content) if content.startswith(b"PK") else True
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = []
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(about.name)
                last_row, last_column = sheet.end or (0, 0)
                with located(f"sheet {about.name!r}"):
                    _require_few_enough(1 if rows else last_row + 1, last_column + 1)
                cells = sheet.to_python(skip_empty_area=False, nrows=rows) if sheet.end else []
                sheets.append(Sheet(["\t".join(map(_cell_text, row)) for row in cells], about.name, hides_percent))
    except InputError:
        raise
    except (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        cause = " ".join(str(error).split())[:100]
        raise InputError(f"not a workbook that can be read; it may be damaged or have a password ({cause})") from error
    return sheets


def _inspect_archive(content: bytes) -> bool:
    """Refuses what would not fit in memory, and says whether any cell may be formatted as a percentage."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(f"unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB")
        names = archive.namelist()
        for name in names:
            if re.fullmatch(r"xl/worksheets/[^/]*\.xml", name):
                # Calamine fills the whole rectangle out to a stray cell.
                last_row, last_column = 1, 1
                for cell in _FILLED_CELL.finditer(archive.read(name)):
                    column = sum((letter - 64) * 26**power for power, letter in enumerate(cell[1][::-1]))
                    last_row, last_column = max(last_row, int(cell[2])), max(last_column, column)
                _require_few_enough(1, last_row * last_column)
        styled = [name for name in names if name in ("xl/styles.xml", "content.xml")]
        return "xl/styles.bin" in names or any(_PERCENT_FORMAT.search(archive.read(name)) for name in styled)


def _require_few_enough(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"over the limit of {MAX_ROWS} rows")
    if rows * columns > MAX_SHEET_CELLS:
        raise InputError(f"a sheet spans more than the limit of {MAX_SHEET_CELLS:,} cells; is there a stray one?")


def _cell_text(value: object) -> str:
    if isinstance(value, float) and math.isfinite(value):
        # Without a decimal mark, so that it says nothing about the marks in cells that hold text.
        sign, digits, exponent = Decimal(repr(value)).as_tuple()
        return f"{'-' * sign}{''.join(map(str, digits))}e{exponent}"
    return " ".join(str(value).replace('"', "''").split())
