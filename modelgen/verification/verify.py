"""Verification of an exported file as it is on disk."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from modelgen.errors import located
from modelgen.exporters.claims import LineClaim, read_claim
from modelgen.files import PathLike, read_text, write_files
from modelgen.verification.capacitor_checks import check_capacitor
from modelgen.verification.line_checks import check_line
from modelgen.verification.ngspice import Benches, find_ngspice, plain_subcircuit
from modelgen.verification.results import Verification


def verify(path: PathLike, *, keep_benches: PathLike | None = None) -> Verification:
    """Run ngspice for DC, AC, passivity and a transient, against the physical model that the file states.

    `keep_benches` names a folder that is left with the test benches and their results.
    """
    verification, benches = verify_text(read_text(path), str(path))
    if keep_benches is not None:
        write_files({Path(keep_benches) / name: content for name, content in benches.items()})
    return verification


def verify_text(text: str, label: str) -> tuple[Verification, dict[str, str]]:
    """The verification, and the benches with their results by file name."""
    with located(label):
        claim = read_claim(text)
        with benches_for(text) as benches:
            if isinstance(claim, LineClaim):
                checks = tuple(check_line(claim, benches))
            else:
                checks = tuple(check_capacitor(claim, benches))
    return Verification(label, checks), benches.files


@contextmanager
def benches_for(text: str) -> Iterator[Benches]:
    name, cards = plain_subcircuit(text)
    with tempfile.TemporaryDirectory() as folder:
        yield Benches(find_ngspice(), Path(folder), name, cards)
