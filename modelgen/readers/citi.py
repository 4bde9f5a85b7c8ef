"""CITI files, from network analysers and simulators."""

import re
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from modelgen.errors import InputError, warn
from modelgen.physics import Complex, Real
from modelgen.readers.limits import require_network_size
from modelgen.readers.number_lines import read_number_lines
from modelgen.readers.sweep import USUAL_REFERENCE, Sweep, complex_from, full_matrix, ordered_sweep

CITI_START = re.compile(r"^[^\S\n]*CITIFILE\b", re.IGNORECASE | re.MULTILINE)

_FORMS = {"RI": "ri", "MAGANGLE": "ma", "DBANGLE": "db"}
_BLOCK_ENDS = {"BEGIN": "END", "VAR_LIST_BEGIN": "VAR_LIST_END", "SEG_LIST_BEGIN": "SEG_LIST_END"}
_ELEMENT = re.compile(r"S(?:\[(\d{1,4}),(\d{1,4})\]|(\d)(\d))?")


@dataclass
class _Package:
    """A block is its first line's number and its text."""

    variables: list[tuple[str, int]] = field(default_factory=list)
    arrays: list[tuple[str, str]] = field(default_factory=list)
    sweeps: list[tuple[int, str]] = field(default_factory=list)
    blocks: list[tuple[int, str]] = field(default_factory=list)


def parse_citi(text: str, path: Path) -> Sweep:
    package = _package(re.sub(r"(?:[#!]|COMMENT\b).*", "", text.upper()))
    frequency = _frequency(package)
    if len(package.blocks) != len(package.arrays):
        raise InputError(f"{len(package.arrays)} DATA lines, but {len(package.blocks)} blocks of data")
    elements, ohms = {}, {}
    for (name, form), block in zip(package.arrays, package.blocks, strict=True):
        if found := _ELEMENT.fullmatch(name):
            place = int(found[1] or found[3] or 1), int(found[2] or found[4] or 1)
            if place in elements:
                raise InputError(f"DATA {name} is given twice")
            elements[place] = _array(name, form, block, len(frequency))
        elif found := re.fullmatch(r"PORTZ\[(\d{1,4})\]", name):
            ohms[int(found[1])] = _resistance(name, _array(name, form, block, len(frequency)))
    if not elements:
        names = ", ".join(name[:20] for name, _ in package.arrays[:6]) or "nothing"
        raise InputError(f"no S-parameters such as S[1,1]: the file holds {names}")
    if any(name.startswith(("ZPI[", "ZPV[", "ZVI[")) for name, _ in package.arrays):
        warn(f"{path}: its modal port impedances are ignored, and the reference is taken as {USUAL_REFERENCE:g} ohms")
    ports, s = full_matrix(elements)
    return ordered_sweep(str(path), frequency, s, np.array([ohms.get(port, USUAL_REFERENCE) for port in ports]))


def _package(text: str) -> _Package:
    package, position, line, started = _Package(), 0, 1, False
    statement = re.compile(r"\S.*")
    while found := statement.search(text, position):
        line += text.count("\n", position, found.start())
        position = found.end()
        keyword, *words = re.sub(r", +", ",", found[0][:200]).split()
        if keyword == "CITIFILE":
            if started:
                raise InputError(f"line {line}: a second CITI package; keep one sweep in a file")
            started = True
        elif keyword in _BLOCK_ENDS:
            end = text.find(_BLOCK_ENDS[keyword], position)
            if end < 0:
                raise InputError(f"line {line}: {keyword} has no {_BLOCK_ENDS[keyword]}; the file is cut short")
            (package.blocks if keyword == "BEGIN" else package.sweeps).append((line, text[position:end]))
            line += text.count("\n", position, end)
            position = end + len(_BLOCK_ENDS[keyword])
        elif keyword == "VAR" and len(words) == 3 and re.fullmatch(r"\d{1,12}", words[2]):
            package.variables.append((words[0], int(words[2])))
        elif keyword == "DATA" and len(words) == 2:
            package.arrays.append((words[0], words[1]))
        elif started and keyword not in ("NAME", "CONSTANT"):
            raise InputError(f"line {line}: {found[0][:40]!r} is not a CITI statement")
    return package


def _frequency(package: _Package) -> Real:
    """In hertz, as the format has it."""
    swept = [index for index, (name, _) in enumerate(package.variables) if name in ("FREQ", "FREQUENCY", "F")]
    for index, (name, count) in enumerate(package.variables):
        if count != 1 and index not in swept[:1]:
            raise InputError(f"the data are swept over {name}, but only one sweep over FREQ is read")
    if not swept or len(package.sweeps) != len(package.variables):
        raise InputError("the frequencies are not listed: VAR FREQ needs a VAR_LIST or a SEG_LIST")
    count = package.variables[swept[0]][1]
    require_network_size(1, count)
    line, text = package.sweeps[swept[0]]
    if "SEG" in text:
        segments = read_number_lines(text.replace("SEG", ""), line).as_rows(3)
        if segments[:, 2].sum() != count or (segments[:, 2] < 1).any() or (segments[:, 2] % 1).any():
            raise InputError(f"line {line}: the segments do not add up to the {count} frequencies of VAR")
        frequency = np.concatenate(
            [np.linspace(low, high, int(points)) for low, high, points in segments] or [np.empty(0)]
        )
    else:
        frequency = read_number_lines(text, line).as_rows(1)[:, 0]
    if len(frequency) != count or not count:
        raise InputError(f"line {line}: {len(frequency)} frequencies, and VAR announces {count}")
    return frequency


def _array(name: str, form: str, block: tuple[int, str], count: int) -> Complex:
    if form not in _FORMS:
        raise InputError(f"DATA {name} is {form[:20]}, but both parts are needed: {', '.join(_FORMS)}")
    line, text = block
    pairs = read_number_lines(text, line, commas_separate=True).as_rows(2)
    if len(pairs) != count:
        raise InputError(f"line {line}: {len(pairs)} values of {name} for {count} frequencies")
    return complex_from(pairs[:, 0], pairs[:, 1], _FORMS[form])


def _resistance(name: str, impedance: Complex) -> float:
    if impedance[0].real <= 0 or not np.allclose(impedance, impedance[0].real, rtol=1e-6, atol=0):
        raise InputError(f"{name} is not one positive resistance; renormalise to a real one, such as 50 ohms")
    return float(impedance[0].real)
