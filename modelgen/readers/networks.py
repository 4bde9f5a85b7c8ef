"""Network data in any of the formats that are read."""

from pathlib import Path

from modelgen.errors import InputError, located
from modelgen.files import PathLike, read_text
from modelgen.readers.sweep import Sweep
from modelgen.readers.touchstone import parse_touchstone

__all__ = ["Sweep", "read_network"]


def read_network(path: PathLike, ports: int | None = None) -> Sweep:
    """With `ports`, the file must have that many."""
    text = read_text(path)
    with located(path):
        sweep = parse_touchstone(text, Path(path))
        if ports not in (None, len(sweep.reference)):
            raise InputError(f"a {len(sweep.reference)}-port file, but a {ports}-port one is needed")
    return sweep
