"""Touchstone files, tidied and then parsed by scikit-rf. Its Network class would try to unpickle them."""

import io
import math
import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from modelgen.errors import InputError, located, warn
from modelgen.files import PathLike, read_text
from modelgen.physics import Complex, Real
from modelgen.readers.tables import require_few_enough

_OPTIONS = (("hz", "khz", "mhz", "ghz"), ("s", "y", "z", "g", "h"), ("ma", "db", "ri"))
_NOISE_ROW = 5


@dataclass(frozen=True, eq=False)
class Sweep:
    """S-parameters shaped (frequency, port, port), at rising frequencies, with a reference for each port."""

    name: str
    frequency: Real
    s: Complex
    reference: Real


def read_touchstone(path: PathLike, ports: int) -> Sweep:
    """The file must have this many ports."""
    from skrf.io.touchstone import Touchstone

    lines = read_text(path).split("\n")
    with located(path):
        require_few_enough(lines)
        text, ohms = _tidied([line.partition("!")[0].strip() for line in lines], Path(path), ports)
        stream = io.StringIO(text)
        stream.name = f"sweep.s{ports}p"
        try:
            with np.errstate(all="ignore"):
                parsed = Touchstone(stream)
        except (ValueError, IndexError, KeyError, TypeError, np.linalg.LinAlgError) as error:
            raise InputError(f"not a valid Touchstone file: {' '.join(str(error).split())}") from error
        if not np.isfinite(parsed.s).all() or (parsed.f < 0).any():
            raise InputError("a frequency is negative or a value too large")
        frequency, first = np.unique(parsed.f, return_index=True)
        if len(first) < len(parsed.f):
            warn(f"{path}: {len(parsed.f) - len(first)} repeated frequencies are taken from their first row")
        return Sweep(str(path), frequency, parsed.s[first], parsed.z0[0].real * ohms)


def _tidied(lines: list[str], path: Path, ports: int) -> tuple[str, Real]:
    """The file in the strict form, every number checked, and the ohms that its references are in units of."""
    if lines[0].upper().startswith("CITIFILE"):
        raise InputError("a CITI file, but only Touchstone is read")
    is_options = (re.match(r"#\s*($|([kmg]?hz|[syzgh]|ma|db|ri|r)\b)", line, re.IGNORECASE) for line in lines)
    starts = [index for index, found in enumerate(is_options) if found]
    if not starts:
        raise InputError("no option line such as '# GHz S RI R 50', so the units are unknown")
    with located(f"line {starts[0] + 1}"):
        options, ohms = _options(lines[starts[0]], path)
    keywords, rows = _keywords_and_rows(lines, starts[0])
    for later in starts[1:]:
        if rows and later >= rows[0][0] and lines[later].lower().split() != lines[starts[0]].lower().split():
            raise InputError(f"line {later + 1}: a second option line that differs from the first; keep one sweep")
    if len(ohms) not in (1, ports):
        raise InputError(f"line {starts[0] + 1}: {len(ohms)} reference resistances for {ports} ports")
    suffix = re.fullmatch(r"\.[syzgh](\d+)p", path.suffix, re.IGNORECASE)
    stated = keywords.get("number of ports", suffix[1] if suffix else str(ports))
    if stated != str(ports):
        raise InputError(f"a {stated}-port file, but a {ports}-port one is needed")
    if keywords.get("reference") is not None:
        references = keywords["reference"].split()
        while len(references) < ports and rows:
            references += rows.pop(0)[1]
        keywords["reference"] = " ".join(references[:ports] if len(references) >= ports else ["?"] * ports)
    full = keywords.get("matrix format", "full").lower() == "full"
    points = _points(rows, 1 + (2 * ports**2 if full else ports * (ports + 1)))
    if keywords.get("number of frequencies", str(len(points))) != str(len(points)):
        raise InputError(f"{len(points)} frequencies, but the file announces {keywords['number of frequencies']}")
    if "version" not in keywords:
        # Version 1 holds Y, Z, G and H normalised, which scikit-rf undoes rightly only at 1 ohm.
        return "\n".join([f"{options} r 1", *points]), np.array(ohms, float)
    kept = ("number of ports", "two-port data order", "reference", "matrix format")
    settings = [f"[{key}] {keywords[key]}" for key in kept if key in keywords]
    return "\n".join(["[Version] 2.0", f"{options} r {' '.join(ohms)}", *settings, "[Network Data]", *points]), np.ones(
        1
    )


def _options(line: str, path: Path) -> tuple[str, list[str]]:
    """Instruments write the options in any order."""
    named, *resistance = re.split(r"\br\b\s*=?|\br(?=\d)", line[1:].lower().replace(",", "."), maxsplit=1)
    words = [*named.split(), *"".join(resistance).split()]
    ohms = [word for word in words if re.fullmatch(r"\d+\.?\d*(e[+-]?\d+)?", word)] or ["50"]
    chosen = [next((word for word in words if word in group), None) for group in _OPTIONS]
    if unknown := set(words) - {*chosen, *ohms, "ohm", "ohms"}:
        raise InputError(f"unknown or repeated option {min(unknown)!r}")
    if not all(float(value) > 0 for value in ohms):
        raise InputError("the reference resistance must be above zero")
    if chosen[0] is None:
        warn(f"{path}: the option line has no frequency unit, so Touchstone's default of GHz is used")
    return f"# {chosen[0] or 'ghz'} {chosen[1] or 's'} {chosen[2] or 'ma'}", ohms


def _keywords_and_rows(lines: list[str], start: int) -> tuple[dict[str, str], list[tuple[int, list[str]]]]:
    keywords: dict[str, str] = {}
    rows = []
    for number, line in enumerate(lines, 1):
        if found := re.match(r"\[(.+?)\]\s*(.*)", line):
            keywords[found[1].lower()] = found[2]
            if found[1].lower() in ("noise data", "end"):
                break
        elif "begin information" in keywords and "end information" not in keywords:
            continue
        elif number > start and line and not line.startswith("#"):
            rows.append((number, _numbers(line, number)))
    return keywords, rows


def _numbers(line: str, number: int) -> list[str]:
    words = line.replace(";", " ").split()
    if "." not in line and len(words) > 1 and not words[0].endswith(","):
        words = [word.replace(",", ".") for word in words]
    elif "," in line:
        words = line.replace(",", " ").split()
    for word in words:
        try:
            finite = math.isfinite(float(word))
        except ValueError:
            finite = False
        if not finite:
            raise InputError(f"line {number}: {word[:30]!r} is not a finite number")
    return words


def _points(rows: list[tuple[int, list[str]]], width: int) -> list[str]:
    """One line for each frequency, in rising order, without any noise data."""
    points: list[list[str]] = []
    pending: list[str] = []
    began = 0
    for number, words in rows:
        if not pending:
            if points and len(words) == _NOISE_ROW and float(words[0]) <= float(points[-1][0]):
                break
            began = number
        elif len(words) % 2 or len(pending) + len(words) > width:
            break
        pending += words
        if len(pending) == width:
            points.append(pending)
            pending = []
    if pending:
        raise InputError(f"line {began}: {len(pending)} numbers for one frequency, but there must be {width}")
    if not points:
        raise InputError("0 frequencies: there is no data under the option line")
    return [" ".join(point) for point in sorted(points, key=lambda point: float(point[0]))]
