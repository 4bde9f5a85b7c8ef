"""Touchstone files, versions 1 and 2. scikit-rf's Network class would try to unpickle them."""

import math
import re
from pathlib import Path

import numpy as np

from modelgen.bands import format_frequency
from modelgen.errors import InputError, warn
from modelgen.physics import Complex, Real
from modelgen.readers.limits import require_network_size
from modelgen.readers.mixed_mode import single_ended
from modelgen.readers.number_lines import NumberLines, line_at, read_number_lines
from modelgen.readers.quantities import FREQUENCY
from modelgen.readers.sweep import Sweep, complex_from, ordered_sweep
from modelgen.readers.touchstone_header import SUFFIX, Header, read_header, resistances

_NOISE_ROW = 5
_LONGEST_POINT = 4_000_000
# For each port, 1 where the matrix gives its voltage and -1 where it gives its current.
_GIVES_VOLTAGE = {"z": [1], "y": [-1], "h": [1, -1], "g": [-1, 1]}


def parse_touchstone(text: str, path: Path) -> Sweep:
    if re.search(r"!\s*Data is not renormalized", text[:100_000], re.IGNORECASE):
        warn(f"{path}: the data are not renormalised; the port impedances in its comments are ignored")
    text = re.sub(r"!.*", "", text)
    header = read_header(text, path)
    ports = _stated_ports(header, path)
    require_network_size(ports or 1, header.count("number of frequencies") or 1)
    # A spreadsheet's error is left in, to be refused.
    data = re.sub(r"#(?!DIV/0|N/A|NUM|VALUE|REF|NAME).*", "", text[header.start : header.end])
    if header.options.form == "db" and ("i" in data or "I" in data):
        # Simulators write the decibels of an exact zero like this.
        data = re.sub(r"-inf(?:inity)?\b", "-9999", data, flags=re.IGNORECASE)
    shape = header.choice("matrix format", ("full", "lower", "upper")) or "full"
    ports = ports or _ports_from_layout(data, line_at(text, header.start))
    width = 1 + (2 * ports**2 if shape == "full" else ports * (ports + 1))
    numbers = read_number_lines(data, line_at(text, header.start), ports=ports, width=width)
    if not numbers.values.size:
        raise InputError("0 frequencies: there is no data under the option line")
    rows = _points(numbers, ports, width)
    if header.count("number of frequencies") not in (None, len(rows)):
        raise InputError(f"{len(rows)} frequencies, but the file announces {header.count('number of frequencies')}")
    if header.options.form == "ma" and (rows[:, 1::2] < 0).any():
        warn(f"{path}: some magnitudes are negative; if the data are DB or RI, the option line must say so")
    with np.errstate(all="ignore"):
        frequency = rows[:, 0] * FREQUENCY.scale(header.options.unit or "ghz")
        matrices = _matrices(complex_from(rows[:, 1::2], rows[:, 2::2], header.options.form), ports, shape, header)
        reference = _reference(header, ports)
        if "mixed-mode order" in header.keywords:
            if header.options.parameter != "s":
                raise InputError("mixed-mode data are read only as S-parameters")
            matrices = single_ended(matrices, header.keywords["mixed-mode order"], reference)
        s = _scattering(matrices, header, reference, frequency)
    return ordered_sweep(str(path), frequency, s, reference)


def _stated_ports(header: Header, path: Path) -> int | None:
    suffix = SUFFIX.fullmatch(path.suffix)
    ports = header.count("number of ports")
    if ports is None and suffix:
        ports = int(suffix[1])
    if ports is not None:
        require_network_size(ports)
    return ports


def _ports_from_layout(data: str, first_line: int) -> int:
    """Only a line that starts with a frequency holds an odd count of numbers."""
    end = data.find("\n", _LONGEST_POINT)
    numbers = read_number_lines(data if end < 0 else data[:end], first_line)
    if not numbers.values.size:
        return 1
    starts = np.flatnonzero(numbers.counts[1:] % 2) + 1
    width = int(numbers.counts[: starts[0] if starts.size else None].sum())
    ports = math.isqrt(width // 2)
    if width != 1 + 2 * ports**2:
        raise InputError(f"line {numbers.lines[0]}: {width} numbers for one frequency fit no number of ports")
    require_network_size(ports)
    return ports


def _points(numbers: NumberLines, ports: int, width: int) -> Real:
    """One row for each frequency. Each must start a line, which keeps a lost number from shifting the rest."""
    counts, lines = numbers.counts, numbers.lines
    offsets = np.cumsum(counts) - counts
    if ports == 2 and (noise := _start_of_noise(numbers, offsets, width)):
        counts, lines, offsets = counts[:noise], lines[:noise], offsets[:noise]
    filled = offsets % width
    total = int(counts.sum())
    broken = (filled + counts > width) | ((filled > 0) & ((filled + counts) % 2 == 0))
    if broken.any() or total % width:
        at = int(np.argmax(broken)) if broken.any() else len(counts)
        began = int(np.flatnonzero(filled[: at + 1] == 0)[-1])
        found = counts[began : max(at, began + 1)].sum()
        raise InputError(
            f"line {lines[began]}: {found} numbers for one frequency, but there must be {width} in a {ports}-port file"
        )
    return numbers.values[:total].reshape(-1, width)


def _start_of_noise(numbers: NumberLines, offsets: np.ndarray, width: int) -> int | None:
    """Version 1 marks noise data only by rows of five whose frequency starts again."""
    others = np.flatnonzero(numbers.counts != _NOISE_ROW)
    first = int(others[-1]) + 1 if others.size else 0
    if first in (0, len(offsets)) or offsets[first] % width:
        return None
    return first if numbers.values[offsets[first]] <= numbers.values[offsets[first] - width] else None


def _matrices(values: Complex, ports: int, shape: str, header: Header) -> Complex:
    if shape != "full":
        rows, columns = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
        matrices = np.empty((len(values), ports, ports), complex)
        matrices[:, rows, columns] = matrices[:, columns, rows] = values
        return matrices
    matrices = values.reshape(-1, ports, ports)
    if ports != 2:
        return matrices
    order = header.choice("two-port data order", ("12_21", "21_12"))
    if order is None and _is_version_2(header) and (matrices[:, 0, 1] != matrices[:, 1, 0]).any():
        raise InputError("no [Two-Port Data Order], so S21 cannot be told from S12; add it, as 12_21 or 21_12")
    return matrices if order == "12_21" else matrices.transpose(0, 2, 1)


def _is_version_2(header: Header) -> bool:
    return bool(header.keywords) and not header.keywords.get("version", "2").startswith("1")


def _reference(header: Header, ports: int) -> Real:
    stated = header.keywords.get("reference")
    ohms = header.options.ohms if stated is None else resistances(stated.replace(",", ".").split())
    if len(ohms) not in (1, ports):
        raise InputError(f"{len(ohms)} reference resistances for {ports} ports")
    return np.array(ohms) * np.ones(ports)


def _scattering(matrices: Complex, header: Header, reference: Real, frequency: Real) -> Complex:
    """With v = a + b and i = a - b, a normalised matrix M gives S = signs (M + 1)^-1 (M - 1)."""
    parameter, ports = header.options.parameter, len(reference)
    if parameter == "s":
        return matrices
    if parameter in "gh" and ports != 2:
        raise InputError(f"{parameter.upper()}-parameters exist only for 2 ports, not {ports}")
    signs = np.ones(ports) * _GIVES_VOLTAGE[parameter]
    if _is_version_2(header):
        scale = reference ** (-signs / 2)
        matrices = matrices * np.outer(scale, scale)
    unit = np.eye(ports)
    try:
        return signs[:, None] * np.linalg.solve(matrices + unit, matrices - unit)
    except np.linalg.LinAlgError as error:
        at = format_frequency(frequency[np.argmin(abs(np.linalg.det(matrices + unit)))])
        raise InputError(f"at {at}: the network cancels its reference, so it has no S-parameters") from error
