"""The propagation constant over a sweep, with its uncertainty, and with no first guess."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from extraction.gamma_estimators import Estimator, OneLine, SeveralLines
from extraction.sweeps import FEWEST_POINTS
from modelgen.bands import format_band
from modelgen.errors import InputError, warn
from modelgen.fitting.noise import local_spread
from modelgen.lines.line import effective_permittivity
from modelgen.physics import C0, DB_PER_NEPER, Complex, Real

_HIGHEST_INDEX = 15.0


@dataclass(frozen=True, eq=False)
class Propagation:
    """gamma = alpha + j beta per metre. `u_gamma` holds their standard uncertainties in the same way."""

    frequency: Real
    gamma: Complex
    u_gamma: Complex

    @property
    def eps_eff(self) -> Real:
        return effective_permittivity(self.frequency, self.gamma)

    @property
    def loss_db_per_m(self) -> Real:
        return DB_PER_NEPER * self.gamma.real

    def _only(self, kept: np.ndarray) -> Self:
        return replace(self, frequency=self.frequency[kept], gamma=self.gamma[kept], u_gamma=self.u_gamma[kept])


def misfit(measured: Propagation, gamma: Complex) -> tuple[float, float]:
    """The rms distance of a model's gamma from the measured one: relative in eps_eff, and in dB/m."""
    eps_eff = effective_permittivity(measured.frequency, gamma) / measured.eps_eff - 1
    return rms(eps_eff), rms(DB_PER_NEPER * gamma.real - measured.loss_db_per_m)


def rms(values: Real) -> float:
    return float(np.sqrt(np.mean(values**2)))


def measure_propagation(frequency: Real, s: Complex, lengths: Real, eps_eff: float | None) -> Propagation:
    """`s` is shaped (line, frequency, port, port). `eps_eff`, if given, only picks the branch of the phase."""
    passes = (s[..., 0, 1] * s[..., 1, 0] != 0).all(axis=0)
    frequency, s = frequency[passes], s[:, passes]
    with np.errstate(all="ignore"):
        estimator: Estimator = OneLine(s[0], lengths[0]) if len(lengths) == 1 else SeveralLines(s, lengths)
        gamma = _tracked(estimator, frequency, _first_index(estimator, frequency, eps_eff))
        for _ in range(2):
            gamma, strays = estimator.solve(slice(None), smooth_curve(frequency, gamma))
    found = np.isfinite(gamma)
    if len(lengths) > 2 and found.any():
        _require_consistent(strays[:, found], gamma[found], lengths)
        found &= ~_in_disagreement(frequency, strays)
    frequency, gamma, strays = frequency[found], gamma[found], strays[:, found]
    scatter = gamma - smooth_curve(frequency, gamma)
    spreads = [local_spread(part, _window(frequency)) for part in (scatter.real, scatter.imag)]
    if len(lengths) > 2:
        leverage = (len(lengths) - 2) * np.var(lengths) * len(lengths)
        for index, part in enumerate((strays.real, strays.imag)):
            between_lines = np.sqrt((part**2).sum(axis=0) / leverage)
            spreads[index] = np.maximum(spreads[index], 0.6745 * local_spread(between_lines, _window(frequency)))
    u_alpha, u_beta = (np.maximum(spread, 1e-9 * abs(gamma)) for spread in spreads)
    measured = Propagation(frequency, gamma, u_alpha + 1j * u_beta)._only(gamma.imag > 10 * u_beta)
    if len(measured.frequency) < max(FEWEST_POINTS, len(frequency) / 10):
        raise InputError("the phase between the lines is lost in noise; are they of different lengths?")
    if np.median(measured.eps_eff) < 0.97:
        raise InputError(
            f"the files and lengths give eps_eff {np.median(measured.eps_eff):.3g}, faster than light; "
            "check the lengths and their units"
        )
    return measured


def smooth_curve(frequency: Real, gamma: Complex) -> Complex:
    """The trend of gamma, from the powers of frequency that skin effect, loss and dispersion bring."""
    x = frequency / frequency[-1]
    known = np.isfinite(gamma)
    if known.sum() < FEWEST_POINTS / 2:
        raise InputError("the files show no difference in length; is one line given twice?")
    shapes = np.column_stack([x, x**0.5, x**2, np.ones_like(x), x * np.log(x), x**1.5, x**3])
    shapes = shapes[:, : 1 + known.sum() // 3]
    trends = []
    for values in (gamma.real[known], gamma.imag[known]):
        weights = np.ones_like(values)
        for _ in range(4):
            trend = shapes @ np.linalg.lstsq(weights[:, None] * shapes[known], weights * values, rcond=1e-11)[0]
            misses = values - trend[known]
            spread = local_spread(misses, _window(values)) + 1e-9 * abs(gamma[known])
            weights = 1 / np.hypot(spread, misses / 2)
        trends.append(trend)
    return np.asarray(trends[0] + 1j * trends[1])


def _window(values: Real) -> int:
    return int(np.clip(len(values) // 8, 15, 1001))


def _first_index(estimator: Estimator, frequency: Real, eps_eff: float | None) -> float:
    """The refractive index whose phases, and their slopes, best match the start of the sweep."""
    longest = estimator.spans.max()
    top = max(frequency[0] + C0 / longest, 1.5 * frequency[0], frequency[:FEWEST_POINTS][-1])
    rows = np.flatnonzero(frequency <= top)
    rows = rows[:: math.ceil(len(rows) / 150)]
    spans = np.argsort(estimator.spans)[:: math.ceil(len(estimator.spans) / 12)]
    cosh = estimator.cosh()[spans][:, rows]
    if not np.nanmax(abs(cosh - 1), initial=0) > 1e-9:
        raise InputError("the files show no difference in length; is one line given twice?")
    measured = np.nan_to_num(np.cos(np.arccosh(cosh).imag)).ravel()
    phases = np.outer(estimator.spans[spans], 2 * np.pi * frequency[rows] / C0).ravel()
    low, high = 0.02, _HIGHEST_INDEX
    if eps_eff is not None:
        half_branch = C0 / (2 * frequency[0] * estimator.spans.min())
        low, high = max(low, math.sqrt(eps_eff) - half_branch), min(high, math.sqrt(eps_eff) + half_branch)
        high = max(high, math.sqrt(eps_eff))
    indices = np.linspace(low, high, int(np.clip((high - low) * phases.max() / 0.1, 1500, 200_000)))
    costs = np.concatenate(
        [((np.cos(np.outer(part, phases)) - measured) ** 2).mean(axis=1) for part in np.array_split(indices, 100)]
    )
    # Even steps of frequency alias a higher index onto the same phases, so the lowest good match is taken.
    best = int(np.argmax(costs <= 1.2 * costs.min() + 0.004))
    while best + 1 < len(costs) and costs[best + 1] < costs[best]:
        best += 1
    return float(indices[best])


def _tracked(estimator: Estimator, frequency: Real, index: float) -> Complex:
    """Walk up the sweep a radian at a time, predicting each stretch from the one before."""
    per_hertz = 2j * np.pi * index / C0
    radian = 1 / (per_hertz.imag * estimator.spans.max())
    gamma = np.empty(len(frequency), complex)
    start = 0
    while start < len(frequency):
        stop = max(start + 1, int(np.searchsorted(frequency, frequency[start] + radian)))
        gamma[start:stop], _ = estimator.solve(slice(start, stop), per_hertz * frequency[start:stop])
        recent = slice(max(0, min(stop - 5, int(np.searchsorted(frequency, frequency[start] - 2 * radian)))), stop)
        ratios = gamma[recent] / frequency[recent]
        if len(ratios := ratios[np.isfinite(ratios)]) >= 3:
            per_hertz = complex(np.median(abs(ratios.real)), np.median(ratios.imag))
        start = stop
    return gamma


def _require_consistent(strays: Complex, gamma: Complex, lengths: Real) -> None:
    """Three or more lines check one another's lengths."""
    phase = np.median(abs(strays.imag), axis=1)
    share = float(np.median(abs(strays.imag / gamma.imag), axis=1).max() / np.ptp(lengths))
    worst = f"line {phase.argmax() + 1} is {math.degrees(phase.max()):.2g} degrees from where the others put it"
    # A line that is merely a little slower strays in proportion to its phase. Swapped lengths stray at random.
    slower = np.median(strays.imag / gamma.imag, axis=1, keepdims=True)
    if share > 0.03 or np.median(abs(strays.imag - slower * gamma.imag), axis=1).max() > 0.2:
        raise InputError(f"the lengths do not match the files: {worst}; check their values and order")
    if share > 0.005:
        warn(f"the lines do not quite agree: {worst}; check the lengths, the launches and any switch terms")


def _in_disagreement(frequency: Real, strays: Complex) -> np.ndarray:
    """Where the lines contradict each other, as they do once a second mode travels."""
    size = np.nan_to_num(abs(strays).max(axis=0))
    wild = size > max(0.15, 8 * float(np.median(size)))
    if wild.any():
        span = format_band((frequency[wild][0], frequency[wild][-1]))
        warn(f"the lines contradict each other at {wild.sum()} frequencies ({span}), which are left out")
    return np.asarray(wild)
