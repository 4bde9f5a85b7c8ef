"""Causality of a line: does its loss come with the phase that belongs to it?

A line of constant Dk and Df responds before its own delay but hardly before t = 0, so only this test finds it. Other
networks need not be minimum phase. So it fails only where causal models do not fit and loss without phase does.
"""

from dataclasses import dataclass

import numpy as np

from modelgen.bands import log_grid
from modelgen.checks.dispersion import modal_shapes
from modelgen.checks.trend import COVERAGE, Bins, least_violation
from modelgen.physics import Complex, Real

_BINS = 20
_LEAST_LEAD = 0.1
_NEGATIVE_DELAY = "a negative delay, from time reversal or too much de-embedding"
_FLOOR, _SHARE_OF_LOSS = 1e-3, 0.01


@dataclass(frozen=True)
class LineShape:
    """`violation` is above 1 where no causal line fits. `size` is that misfit, in nepers and radians."""

    violation: float
    size: float
    frequency: float
    cause: str
    """Empty unless a negative delay, or loss without phase, explains the data."""


def line_shape(frequency: Real, through: Complex, elsewhere: Real, noise: float) -> LineShape | None:
    """None if `through` is not like a line. `elsewhere` is the power that is reflected or goes to other ports."""
    heard = (abs(through) > max(15 * noise, 1e-4)) & (elsewhere < 0.25)
    kept = (frequency > 0) & (np.cumsum(~heard) == 0)
    frequency, through, elsewhere = frequency[kept], through[kept], elsewhere[kept]
    if len(frequency) < 24 or frequency[-1] < 4 * frequency[0] or abs(through[0]) < 0.5:
        return None
    loss, x = -np.log(abs(through)), frequency / frequency[-1]
    phase = _unwrapped(x, through)
    # Loss can advance the phase only by about its own size. The far precursor test sees more than three turns.
    lead = float(np.interp(0.25, x, phase) - np.median(phase[-5:]))
    limit = _LEAST_LEAD + 3 * (np.ptp(loss[x > 0.1]) + elsewhere.max()) + COVERAGE * noise
    if limit < lead < 6 * np.pi:
        return LineShape(lead / limit, lead, float(frequency[-1]), _NEGATIVE_DELAY)
    bins = Bins(np.sqrt(x), _BINS)
    allowed = _FLOOR + noise + _SHARE_OF_LOSS * abs(bins.mean(loss))
    residual_phase = phase - x * phase[-1]
    spreads = [bins.noise(part, np.ones_like(x), noise / abs(through)) for part in (loss, residual_phase)]
    allowed = np.concatenate([allowed + COVERAGE * spread for spread in spreads])

    def rows(shapes: Complex) -> Real:
        return np.concatenate([bins.mean(shapes.real), bins.mean(shapes.imag)])

    s, corners = 1j * x[:, None], log_grid(x[0] / 10, 30, 4)
    # A delay and, for a sweep that starts late, an offset may have either sign.
    free = np.hstack([s, np.full_like(s, 1j)]) if x[0] > 0.03 else s
    causal = rows(np.hstack([free, np.ones_like(s), s / (s + corners), s * modal_shapes(x, 0.5), s * x[:, None] ** 2]))
    wanted, slack = rows((loss + 1j * residual_phase)[:, None])[:, 0], np.tile(bins.mean(elsewhere), 2)
    violation, misses = least_violation(causal, wanted, slack, allowed, free.shape[1])
    worst = int(np.argmax(misses))
    cause = ""
    if violation > 0.75:
        fits = {
            text: least_violation(
                np.hstack([causal, rows(x[:, None] ** powers + 0j)]), wanted, slack, allowed, free.shape[1]
            )[0]
            for text, powers in _PHASELESS.items()
        }
        good = max(0.5, 0.1 * violation) if violation < 8 else 0.8
        best = min(list(fits)[:2], key=lambda text: fits[text])
        cause = next((text for text in (best, *fits) if fits[text] < min(good, violation / 2)), "")
    return LineShape(violation, float(misses[worst]), float(np.tile(bins.mean(frequency), 2)[worst]), cause)


_PHASELESS = {
    "constant Dk with a loss tangent: loss that rises as f, with no dispersion": np.array([1.0]),
    "skin loss with no internal inductance: loss that rises as sqrt(f), with no phase": np.array([0.5]),
    "loss with no phase to match, as from constant Dk and L or from a real roughness factor": np.array(
        [0.5, 0.75, 1, 1.5]
    ),
}


def _unwrapped(x: Real, through: Complex) -> Real:
    """The phase lag, from zero at DC. The delay is taken out first, so that the steps of a log sweep may be long."""
    first = np.polyfit(x[: max(8, len(x) // 20)], np.unwrap(-np.angle(through[: max(8, len(x) // 20)])), 1)
    phase = np.unwrap(-np.angle(through * np.exp(1j * first[0] * x)))
    return phase + first[0] * x - np.pi * np.round(first[1] / np.pi)
