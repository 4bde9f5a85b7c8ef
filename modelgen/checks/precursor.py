"""Causality of any network: does it respond before it is driven?"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.interpolate import CubicSpline

from modelgen.physics import Complex, Real

FEWEST_POINTS = 32
# A Kaiser window of this shape has sidelobes under 5e-4, beyond a main lobe of 3.1 time cells each way.
_KAISER, _MAIN_LOBE = 9.0, 3.1
_GATE_POINTS = 24


@dataclass(frozen=True)
class Precursor:
    """For each element: the size of its response before t = 0, and the floor of noise and aliasing under that."""

    size: Real
    floor: Real
    frequency: Real
    lead: Real
    """How early it comes, in seconds; 0 where that is less than the band resolves."""


def evenly_sampled(frequency: Real, s: Complex) -> tuple[Real, Complex] | None:
    """`s` is shaped (frequency, element). Other grids are interpolated as far up as their steps follow the phase."""
    steps = np.diff(frequency)
    if len(frequency) < FEWEST_POINTS:
        return None
    for skipped in (0, 1):
        if np.ptp(steps[skipped:]) < 1e-3 * steps[-1]:
            return frequency[skipped:], s[skipped:]
    bent = abs(s[2:] - CubicSpline(frequency[::2], s[::2])(frequency[2:])).max(axis=1)
    # Halving the step of a cubic spline makes its error 16 times smaller.
    coarse = np.convolve(bent > 0.05, np.ones(5), "same") >= 2
    count = int(np.argmax(coarse)) if coarse.any() else len(frequency)
    if count < FEWEST_POINTS:
        return None
    grid = np.linspace(frequency[0], frequency[count - 1], max(8 * FEWEST_POINTS, min(4 * count, 4000)))
    return grid, CubicSpline(frequency[:count], s[:count])(grid)


def find_precursor(frequency: Real, s: Complex) -> Precursor:
    """On an even grid. Time is periodic in 1/step; its last quarter counts as negative, its third as the floor."""
    count, span = len(frequency), frequency[-1] - frequency[0]
    window = np.kaiser(count, _KAISER)
    pulse = abs(np.fft.ifft(s * window[:, None], 2 * count, axis=0)) * 2 * count / window.sum()
    cells = np.arange(2 * count, 0, -1) / 2
    early = (cells > _MAIN_LOBE) & (cells <= count / 4)
    floor = pulse[(cells > count / 4) & (cells <= count / 2)].max(axis=0)
    far, lead = pulse[early].max(axis=0), cells[early][pulse[early].argmax(axis=0)] / span
    near, where = _inside_the_main_lobe(frequency, s)
    is_far = far > 0.5 * near
    return Precursor(np.maximum(far, near), floor, where, np.where(is_far, lead, 0.0))


def noise_level(s: Complex) -> float:
    """The rms noise of one S value, from the quietest stretch of the impulse responses."""
    window = np.kaiser(len(s), _KAISER)
    pulse = abs(np.fft.ifft(s * window[:, None], axis=0)) * len(s) / np.linalg.norm(window)
    return float(np.median(np.quantile(pulse, 0.25, axis=0)) / 0.536)


def _inside_the_main_lobe(frequency: Real, s: Complex) -> tuple[Real, Real]:
    """What no causal response of bounded energy can follow, once a gate has kept only the early times.

    Smoothing over frequency multiplies the impulse response by a gate, which leaves a causal one causal.
    """
    stride = max(1, len(frequency) // 160)
    kernel = np.kaiser(min(_GATE_POINTS * stride, len(frequency) // 4) | 1, _KAISER)
    gated = (
        np.array([window @ kernel for window in sliding_window_view(s, len(kernel), axis=0)[::stride]]) / kernel.sum()
    )
    leftover = abs(gated - _causal_projection(len(gated), 1.3 * _MAIN_LOBE * stride / len(kernel)) @ gated)
    centres = frequency[len(kernel) // 2 :][::stride]
    return leftover.max(axis=0), centres[leftover.argmax(axis=0)]


@cache
def _causal_projection(count: int, longest: float) -> Complex:
    """Ridge regression on delays from 0 to `longest`, in periods of the grid, at six times the band's own rate."""
    delays = np.arange(0, min(longest, 0.7), 1 / (6 * count))
    taps = np.exp(-2j * np.pi * np.outer(np.arange(count), delays))
    left, singular, _ = np.linalg.svd(taps, full_matrices=False)
    return left * (singular**2 / (singular**2 + 1e-7 * count)) @ left.conj().T
