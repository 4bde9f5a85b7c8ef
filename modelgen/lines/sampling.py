"""The frequencies and reference impedances at which a line's model is judged."""

import math

import numpy as np

from modelgen.bands import format_frequency, log_grid
from modelgen.errors import InputError, require_between
from modelgen.lines.line import REFERENCE_IMPEDANCE, UniformLine
from modelgen.physics import Real

MAX_WAVELENGTHS = 3000


def require_fmax(fmax: float) -> None:
    require_between("fmax", fmax, 1e3, 1e13, " Hz")


def phase_delay(line: UniformLine, frequency: float) -> float:
    return float(line.propagation_constant(frequency)[0].imag) * line.length / (2 * math.pi * frequency)


def own_impedance(line: UniformLine, fmax: float) -> float:
    return float(abs(line.characteristic_impedance(fmax)[0]))


def references(line: UniformLine, fmax: float) -> tuple[float, float]:
    """50 ohms, and the line's own impedance, since 50 ohms would hide the errors of a 1 ohm line."""
    return REFERENCE_IMPEDANCE, own_impedance(line, fmax)


def ripple_points(line: UniformLine, fmax: float) -> int:
    """Enough even steps to fmax for 16 in each period of the echo between the ends."""
    wavelengths = phase_delay(line, fmax) * fmax
    if wavelengths > MAX_WAVELENGTHS:
        raise InputError(
            f"the line is {wavelengths:.0f} wavelengths long at {format_frequency(fmax)}, over the limit of "
            f"{MAX_WAVELENGTHS}; model a part of it and chain several"
        )
    return max(400, math.ceil(32 * wavelengths))


def band_frequencies(line: UniformLine, fmax: float) -> Real:
    even = np.linspace(0, fmax, ripple_points(line, fmax) + 1)
    return np.union1d(even, log_grid(min(1.0, fmax / 1e6), fmax, 20))
