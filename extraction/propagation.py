"""The propagation constant over a sweep, with its uncertainty, and with no first guess."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from extraction.first_index import first_index
from extraction.gamma_estimators import Estimator, OneLine, SeveralLines
from extraction.sweeps import FEWEST_POINTS
from modelgen.bands import format_band, format_frequency
from modelgen.errors import InputError, warn
from modelgen.fitting.noise import local_spread, point_to_point_noise
from modelgen.lines.line import effective_permittivity
from modelgen.physics import C0, DB_PER_NEPER, Complex, Real

# Scatter of this many nepers or radians over the longest span means that the signal is nearly gone.
_NOISE_FLOOR = 0.1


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
    gamma, strays = _solved(frequency, s, lengths, eps_eff)
    if (heard := _above_noise(frequency, gamma, lengths)) < len(frequency):
        warn(f"above {format_frequency(frequency[heard])} the lines are lost in noise; that part is left out")
        frequency, s = frequency[:heard], s[:, :heard]
        gamma, strays = _solved(frequency, s, lengths, eps_eff)
    found = np.isfinite(gamma)
    if len(lengths) > 2 and found.any():
        _require_consistent(strays[:, found], gamma[found], lengths)
        found &= ~_in_disagreement(frequency, strays)
    frequency, gamma, strays = frequency[found], gamma[found], strays[:, found]
    scatter = gamma - smooth_curve(frequency, gamma)
    # The trend has taken up some of the scatter, which shows in a short sweep.
    spreads = [(1 + 10 / len(gamma)) * local_spread(part, _window(frequency)) for part in (scatter.real, scatter.imag)]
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
    if np.median(measured.gamma.real + 5 * measured.u_gamma.real) * max(lengths) < -0.05:
        raise InputError("the files and lengths give gain, not loss; check the files, or give --eps-eff")
    return measured


def _solved(frequency: Real, s: Complex, lengths: Real, eps_eff: float | None) -> tuple[Complex, Complex]:
    with np.errstate(all="ignore"):
        estimator: Estimator = OneLine(s[0], lengths[0]) if len(lengths) == 1 else SeveralLines(s, lengths)
        gamma = _tracked(estimator, frequency, first_index(estimator, frequency, eps_eff))
        for _ in range(2):
            gamma, strays = estimator.solve(slice(None), smooth_curve(frequency, gamma))
    return gamma, strays


def _above_noise(frequency: Real, gamma: Complex, lengths: Real) -> int:
    """How many frequencies come before the sweep sinks into noise for good."""
    loss = np.nan_to_num(gamma.real) * (np.ptp(lengths) or lengths[0])
    lost = point_to_point_noise(frequency, loss, min(_window(frequency), 41)) > _NOISE_FLOOR
    if lost[-len(lost) // 20 :].mean() < 0.5 or lost[: 2 * FEWEST_POINTS].any():
        return len(frequency)
    return int(np.argmax(lost))


def smooth_curve(frequency: Real, gamma: Complex) -> Complex:
    """The trend of gamma, from the shapes that skin effect, relaxation and dispersion give it."""
    x = frequency / frequency[-1]
    known = np.isfinite(gamma)
    if known.sum() < FEWEST_POINTS / 2:
        raise InputError("the files show no difference in length; is one line given twice?")
    powers = np.column_stack([x, x**0.5, x**2, np.ones_like(x), x * np.log(x), x**1.5, x**3])
    powers = powers[:, : 1 + known.sum() // 3]
    corners = np.geomspace(0.01, 1, 6)[: 6 * (known.sum() > 150)]
    relaxing = 1j * x[:, None] / (1 + 1j * x[:, None] / corners)
    trends = []
    for part in (np.real, np.imag):
        values, shapes = part(gamma[known]), np.hstack([powers, part(relaxing)])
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
