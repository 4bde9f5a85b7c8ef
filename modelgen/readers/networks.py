"""Network data in any of the formats that are read. The content tells them apart, not the name."""

from pathlib import Path

from modelgen.errors import InputError, located
from modelgen.files import PathLike, read_text
from modelgen.readers.citi import CITI_START, parse_citi
from modelgen.readers.network_table import network_heading, parse_network_table
from modelgen.readers.sweep import Sweep
from modelgen.readers.touchstone import parse_touchstone
from modelgen.readers.touchstone_header import OPTION_LINE, SUFFIX

__all__ = ["Sweep", "read_network"]

CITI_SUFFIXES = (".cit", ".citi", ".cti")
_HEAD = 200_000


def read_network(path: PathLike, ports: int | None = None) -> Sweep:
    """Touchstone, CITI, analyser CSV or a METAS table. With `ports`, the file must have that many."""
    text = read_text(path)
    with located(path):
        sweep = _parse(text, Path(path))
        if ports not in (None, len(sweep.reference)):
            raise InputError(f"a {len(sweep.reference)}-port file, but a {ports}-port one is needed")
    return sweep


def _parse(text: str, path: Path) -> Sweep:
    if CITI_START.search(text, 0, _HEAD):
        return parse_citi(text, path)
    options, heading = OPTION_LINE.search(text, 0, _HEAD), network_heading(text)
    is_named_touchstone = bool(SUFFIX.fullmatch(path.suffix)) or path.suffix.lower() == ".ts"
    # A lone # is an option line in Touchstone, and an empty comment in a table.
    has_options = options is not None and (is_named_touchstone or options[0].strip() != "#")
    if heading and not has_options and not (is_named_touchstone and heading.is_comment):
        return parse_network_table(text, heading, path)
    if options or is_named_touchstone:
        return parse_touchstone(text, path)
    if path.suffix.lower() in CITI_SUFFIXES:
        raise InputError("no CITIFILE line, with which a CITI file starts")
    raise InputError(
        "no network data: it has no option line such as '# GHz S RI R 50', no CITIFILE line, "
        "and no header such as 'Freq(Hz),S11(REAL),S11(IMAG)'"
    )
