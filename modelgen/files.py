"""Reading and writing whole files, safely."""

import codecs
import os
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import TypeAlias

from modelgen.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

MAX_FILE_BYTES = 200_000_000

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: PathLike) -> str:
    """The file's text with plain line ends, from UTF-8, UTF-16, UTF-32 or Windows-1252."""
    try:
        with Path(path).open("rb") as stream:
            too_big = os.fstat(stream.fileno()).st_size > MAX_FILE_BYTES
            content = b"" if too_big else stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if too_big or len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{path}: a workbook or an archive, not text; save the sheet as CSV")
    text = _decode(content).rstrip("\x1a")
    if "\0" in text or content.startswith(b"\x80"):
        raise InputError(f"{path}: not a text file")
    if not text.strip():
        raise InputError(f"{path}: the file is empty")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "")


def _decode(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return content.decode(encoding, errors="replace")
    head = content[:400]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > 0.4 * len(head):
            return content.decode(encoding, errors="replace")
    try:
        return content.decode("utf-8")
    except UnicodeDecodeError:
        return content.decode("cp1252", errors="replace")


def write_files(texts: Mapping[Path, str]) -> None:
    """Write every file under a temporary name, and rename them only once all are written."""
    staged: dict[Path, Path] = {}
    try:
        for path, text in texts.items():
            if path.exists() and not path.is_file():
                raise InputError(f"{path}: is a folder or a device; give the name of a file")
            target = path.resolve()
            target.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = target.with_name(f".{uuid.uuid4().hex}.tmp")
            staged[path].write_bytes(text.encode())
        for path, temporary in staged.items():
            temporary.replace(path.resolve())
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from error
    finally:
        for temporary in staged.values():
            temporary.unlink(missing_ok=True)


def write_text(path: PathLike, text: str) -> None:
    write_files({Path(path): text})
