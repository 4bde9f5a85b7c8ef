"""Frequency bands: checking, sampling and printing them."""

import math
from typing import TypeAlias

import numpy as np

from modelgen.errors import InputError, require_between
from modelgen.physics import NEAR_DC, Real

Band: TypeAlias = tuple[float, float]

HIGHEST_FREQUENCY = 1e14


def require_frequency(name: str, frequency: float) -> None:
    require_between(name, frequency, NEAR_DC, HIGHEST_FREQUENCY, " Hz")


def require_band(band: Band) -> None:
    low, high = band
    require_frequency("the band's lower end", low)
    require_frequency("the band's upper end", high)
    if low > high:
        raise InputError(f"the band {format_band(band)} runs backwards; give the lower end first")


def log_grid(low: float, high: float, per_decade: float, at_least: int = 2) -> Real:
    return np.geomspace(low, high, max(at_least, math.ceil(per_decade * math.log10(high / low)) + 1))


def format_frequency(frequency: float) -> str:
    for scale, unit in ((1e12, "THz"), (1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")):
        if frequency >= scale * 0.99995:
            return f"{frequency / scale:.4g} {unit}"
    return f"{frequency:.4g} Hz"


def format_band(band: Band) -> str:
    low, high = (format_frequency(end) for end in band)
    return low if low == high else f"{low} to {high}"
