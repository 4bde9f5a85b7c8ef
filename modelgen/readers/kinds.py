"""Tells what a file holds, without reading all of it."""

from pathlib import Path

from modelgen.errors import InputError
from modelgen.files import PathLike, read_text
from modelgen.readers.touchstone_header import SUFFIX


def identify(path: PathLike) -> str | None:
    """ "network", "spectrum", "rlgc", or None for anything else."""
    suffix = Path(path).suffix.lower()
    if SUFFIX.fullmatch(suffix) or suffix == ".ts":
        return "network"
    if suffix not in (".csv", ".tsv", ".txt"):
        return None
    try:
        head = read_text(path)[:20_000].lower()
    except InputError:
        return None
    return "spectrum" if "dk" in head else "rlgc" if ",r,l," in head else None
