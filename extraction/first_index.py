"""A first refractive index from the start of a sweep, so that the user need not guess one."""

import math

import numpy as np

from extraction.gamma_estimators import Estimator
from extraction.sweeps import FEWEST_POINTS
from modelgen.errors import InputError, warn
from modelgen.physics import C0, Complex, Real

_LOWEST, _HIGHEST = 0.02, 15.0
# Above eps_eff 12 a second reading of a coarse sweep is not worth a warning.
_HIGHEST_LIKELY = 3.5


def first_index(estimator: Estimator, frequency: Real, eps_eff: float | None) -> float:
    """The slope of the phase gives the group index, and the phase itself the nearest index that fits it."""
    pairs = np.argsort(-estimator.spans)[:: math.ceil(len(estimator.spans) / 12)]
    exponents = np.nan_to_num(estimator.exponents()[pairs])
    if not abs(exponents).max() > 1e-6:
        raise InputError("the files show no difference in length; is one line given twice?")
    phasors = np.exp(1j * exponents.imag)
    phases = np.outer(estimator.spans[pairs], 2 * np.pi * frequency / C0)

    rows = _rows(frequency, max(frequency[0] + C0 / estimator.spans.max(), 1.5 * frequency[0]))
    sweep = float(np.ptp(phases[0, rows]))
    indices = _indices(_LOWEST, _HIGHEST, sweep)
    forward, backward = (
        abs(_match(x[:, rows], phases[:, rows], indices)).mean(axis=0) for x in (phasors, phasors.conj())
    )
    if backward.max() > forward.max() + 0.1:
        # The launches reflect so much that the two waves were taken for each other.
        phasors, forward = phasors.conj(), backward
    centre = math.sqrt(eps_eff) if eps_eff else _group_index(indices, forward)

    rows = _rows(frequency, frequency[0] + C0 / (centre * estimator.spans.max()))
    leeway = 0.05 * centre + (0 if eps_eff else 0.3 / sweep)
    low, high = max(centre - 8 * leeway, _LOWEST), min(centre + 8 * leeway, max(_HIGHEST, 1.5 * centre))
    indices = _indices(low, high, float(phases[0, rows].max()))
    match = _match(phasors[:, rows], phases[:, rows], indices).real.mean(axis=0)
    return float(indices[np.argmax(match - 0.02 * ((indices - centre) / leeway) ** 2)])


def _group_index(indices: Real, match: Real) -> float:
    """Even steps of frequency make several indices fit alike. The lowest that is physical is taken."""
    padded = np.pad(match, 1)
    peaks = indices[(match >= padded[:-2]) & (match > padded[2:]) & (match > 0.97 * match.max())]
    physical = peaks[peaks > 0.9] if peaks.max() > 0.9 else peaks
    if len(physical) > 1 and physical[1] < _HIGHEST_LIKELY:
        warn(
            f"the frequency steps are so coarse that eps_eff could be about {physical[1] ** 2:.2g} as well as "
            f"{physical[0] ** 2:.2g}; the lower is taken. Settle it with --eps-eff"
        )
    return float(physical[0])


def _rows(frequency: Real, top: float) -> np.ndarray:
    """Some of the rows up to `top`, unevenly spaced so that thinning them adds no aliases."""
    count = max(int(np.searchsorted(frequency, top)), min(FEWEST_POINTS, len(frequency)))
    return np.unique(np.rint((count - 1) * np.linspace(0, 1, 160) ** 1.5).astype(int))


def _indices(low: float, high: float, phase_per_index: float) -> Real:
    return np.linspace(low, high, int(np.clip((high - low) * phase_per_index / 0.1, 1500, 40_000)))


def _match(phasors: Complex, phases: Real, indices: Real) -> Complex:
    """For each pair and index, the mean of the measured phasors turned back by that index's phases."""
    return (
        np.array([np.exp(-1j * np.outer(indices, row)) @ x for x, row in zip(phasors, phases, strict=True)])
        / phases.shape[1]
    )
