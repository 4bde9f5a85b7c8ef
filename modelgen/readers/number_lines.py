"""Many lines of bare numbers, as instruments write them, read at NumPy's speed."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from modelgen.errors import InputError
from modelgen.physics import Real
from modelgen.readers.limits import require_network_size

_CHUNK = 1 << 20
_LONGEST_LINE = 5_000_000


@dataclass(frozen=True, eq=False)
class NumberLines:
    """All the values in one row, with the count on each line that has any and that line's number in the file."""

    values: Real
    counts: NDArray[np.int64]
    lines: NDArray[np.int64]

    def as_rows(self, width: int) -> Real:
        wrong = np.flatnonzero(self.counts != width)
        if wrong.size:
            raise InputError(f"line {self.lines[wrong[0]]}: {self.counts[wrong[0]]} numbers, but there must be {width}")
        return self.values.reshape(-1, width)


def read_number_lines(
    text: str, first_line: int, *, ports: int = 1, width: int = 3, commas_separate: bool = False
) -> NumberLines:
    """`text` holds no comments. A comma is a decimal mark on a line with other separators and no point.

    Reading stops at the limits for this many `ports`, with `width` numbers for each frequency.
    """
    # No number has two points, so this refuses most files that are too large before any of them is parsed.
    require_network_size(ports, text.count(".") // width)
    values: list[Real] = [np.empty(0)]
    counts, lines = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    total = 0
    for chunk in _chunks(text):
        if max(map(len, chunk)) > _LONGEST_LINE:
            raise InputError(f"a line is over the limit of {_LONGEST_LINE:,} characters")
        rows = [_words(line, commas_separate) if "," in line or ";" in line else line.split() for line in chunk]
        sizes = np.fromiter(map(len, rows), np.int64, len(rows))
        total += int(sizes.sum())
        require_network_size(ports, total // width)
        values.append(_floats(rows, first_line))
        counts.append(sizes[sizes > 0])
        lines.append(first_line + np.flatnonzero(sizes))
        first_line += len(chunk)
    return NumberLines(np.concatenate(values), np.concatenate(counts), np.concatenate(lines))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _chunks(text: str) -> Iterator[list[str]]:
    """A few thousand lines at a time, so that the words of a large file never exist all at once."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) if end < 0 else end
        yield text[start:end].replace("−", "-").split("\n")
        start = end + 1


def _words(line: str, commas_separate: bool) -> list[str]:
    words = line.replace(";", " ").split()
    has_decimal_commas = "." not in line and (len(words) > 1 or ";" in line) and not re.search(r",(?!\d)", line)
    if has_decimal_commas and not commas_separate:
        return [word.replace(",", ".") for word in words]
    return " ".join(words).replace(",", " ").split()


def _floats(rows: Sequence[list[str]], first_line: int) -> Real:
    try:
        values = np.fromiter(map(float, chain.from_iterable(rows)), float)
        if np.isfinite(values).all():
            return values
    except ValueError:
        pass
    return np.array([_float(word, line) for line, words in enumerate(rows, first_line) for word in words])


def _float(word: str, line: int) -> float:
    try:
        value = float(word.lower().replace("d", "e"))
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"line {line}: {word[:30]!r} is not a finite number")
    return value
