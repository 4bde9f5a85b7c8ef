"""Checks of S-parameters."""

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d

from modelgen.checks.findings import Finding, Thresholds, Verdict, element_name, verdict_for
from modelgen.checks.ieee370 import ieee370_metrics
from modelgen.checks.network_causality import network_causality
from modelgen.checks.precursor import evenly_sampled, noise_level
from modelgen.fitting.noise import point_to_point_noise
from modelgen.physics import Complex, Real

# What a good calibration leaves.
_GAIN, _ASYMMETRY = 0.005, 0.03
# Data with less noise than this may well be simulated, and then a smaller violation is suspect too.
_QUIET, _SUSPECT = 5e-5, 0.001


def check_network(
    frequency: Real, s: Complex, thresholds: Thresholds, uncertainty: Real | None = None
) -> tuple[list[Finding], dict[str, float]]:
    """The findings, and the IEEE 370 metrics. `s` is shaped (frequency, port, port)."""
    gain = np.linalg.svd(s, compute_uv=False)[:, 0]
    even = evenly_sampled(frequency, s.reshape(len(s), -1))
    noise = _noise(frequency, s, gain, None if even is None or len(even[0]) > len(s) else even[1])
    if uncertainty is not None:
        noise = np.maximum(noise, uncertainty.max(axis=(1, 2)))
    findings = [
        network_causality(frequency, s, even, float(np.median(noise)), thresholds.causality),
        _passivity(frequency, gain, noise * np.sqrt(s.shape[1] / 2), thresholds.passivity),
    ]
    if s.shape[1] > 1:
        findings.append(reciprocity_finding(frequency, s, noise, thresholds.reciprocity))
    return findings, ieee370_metrics(s, gain)


def reciprocity_finding(frequency: Real, s: Complex, noise: Real, tolerance: float | None) -> Finding:
    differences = abs(s - s.transpose(0, 2, 1)).reshape(len(s), -1)
    largest = differences.max(axis=1)
    # The largest of several noisy differences is larger than one of them.
    verdict, worst = _judged(largest, noise * (2 + 0.3 * np.log(differences.shape[1])), tolerance, _ASYMMETRY)
    first, second = map(int, divmod(differences[worst].argmax(), s.shape[1]))
    names = f"{element_name(first, second)} and {element_name(second, first)}" if largest[worst] else "Sij and Sji"
    detail = f"{names} differ by {largest[worst]:.2g} (tolerance {tolerance or _ASYMMETRY:g} beyond noise)"
    cause = "" if verdict == "pass" else "uncalibrated data, drift, or a device that is meant to be one-way"
    return Finding("reciprocity", verdict, detail, float(largest[worst]), float(frequency[worst]), cause)


def _passivity(frequency: Real, gain: Real, noise: Real, tolerance: float | None) -> Finding:
    verdict, worst = _judged(gain - 1, noise, tolerance, _GAIN)
    cause = "a scale error or an active device" if np.median(gain) > 1.005 else "calibration, de-embedding or a fit"
    detail = f"the gain is {gain[worst]:.5f} (tolerance {tolerance or _GAIN:g} beyond noise)"
    size = max(float(gain[worst]) - 1, 0.0)
    return Finding("passivity", verdict, detail, size, float(frequency[worst]), "" if verdict == "pass" else cause)


def _judged(values: Real, noise: Real, tolerance: float | None, default: float) -> tuple[Verdict, int]:
    """The verdict on values that should not exceed zero, and the row that decides it."""
    is_quiet = np.median(noise) < _QUIET
    # An analyser's lone glitch counts for a third. What lasts counts in full, and stands out of more noise.
    candidates = [(values - 4.7 * noise) / (1 if is_quiet or len(values) < 20 else 3)]
    if len(values) >= 20:
        candidates.append(median_filter(values - 3 * noise, 5))
    if len(values) >= 100:
        candidates.append(uniform_filter1d(values - 1.5 * noise, 25))
    excess = np.max(candidates, axis=0)
    verdict = verdict_for(excess.max() / (tolerance or default))
    if verdict == "pass" and tolerance is None and is_quiet and excess.max() > _SUSPECT:
        verdict = "inconclusive"
    nearby = abs(np.arange(len(values)) - excess.argmax()) <= (len(values) if verdict == "pass" else 12)
    return verdict, int(np.argmax(np.where(nearby, values, -np.inf)))


def _noise(frequency: Real, s: Complex, gain: Real, even: Complex | None) -> Real:
    """The rms noise of an S value at each frequency. Each estimate takes some signal for noise, so the least counts."""
    if len(s) < 12:
        return np.zeros(len(s))
    series = [gain, abs(s[:, 0, 0]), abs(s[:, -1, 0])]
    # A file that was made symmetric has no noise between its two directions.
    if np.median(abs(asymmetry := (s[:, -1, 0] - s[:, 0, -1]).real / 2**0.5)) > 1e-9:
        series.append(asymmetry)
    window = int(np.clip(len(s) // 20, 11, 101))
    noise = np.min([2**0.5 * point_to_point_noise(frequency, values, window) for values in series], axis=0)
    if even is None:
        return noise
    level = noise_level(even)
    return np.clip(noise, level / 2, 30 * level)
