"""The positive Foster network nearest to a table's R and L, or to its G and C."""

import math
from dataclasses import replace

import numpy as np

from modelgen.fitting.foster import RESONANCES, Foster, network_from, resonance_shapes
from modelgen.fitting.relaxations import Problem, Relaxations, dense_log_taus, fit_strengths
from modelgen.physics import Real, laplace

_MOST_ROWS = 1200
_CORNERS_PER_DECADE = 10
_EXACT = 1e-8


def nearest_network(frequency: Real, loss: Real, storage: Real) -> Foster:
    """Each of the two columns counts by its own relative change."""
    at_dc = frequency == 0
    if not np.ptp(frequency) or not (np.ptp(loss) or np.ptp(storage)):
        return Foster(float(loss[0]), float(storage[0]))
    rows = _spread_rows(frequency)
    s = laplace(frequency[rows])
    # L and C matter where they make delay. Counted alike, the lowest rows would drag the delay along with them.
    delay_weight = np.maximum(np.sqrt(s.imag / s.imag.max()), 5e-3)
    weights = np.array([delay_weight / storage[rows], 1j * s.imag / loss_scale(frequency, loss, storage)[rows]])
    known = float(loss[at_dc].mean()) if at_dc.any() else 0.0
    shapes = np.column_stack([np.ones_like(s), np.zeros_like(s) if at_dc.any() else 1 / s])
    problem = Problem(s, storage[rows] + (loss[rows] - known) / s, weights, shapes)
    log_taus = dense_log_taus(problem, _CORNERS_PER_DECADE)
    # With no DC row, a slower corner could not be told from the DC value.
    log_taus = log_taus[log_taus < problem.log_tau_span[1] + math.log(300 if at_dc.any() else 3)]
    fit = fit_strengths(problem, log_taus)

    # Only a resonance above the table lets L or C rise with frequency, as modal dispersion makes them.
    omegas = RESONANCES * s.imag.max()
    resonant = replace(problem, fixed_shapes=np.hstack([shapes, resonance_shapes(s, omegas)]))
    rises = storage[rows][-1] > 1.0001 * storage[rows].min()
    if rises and (with_resonances := fit_strengths(resonant, log_taus)).squares < 0.3 * fit.squares:
        problem, fit = resonant, with_resonances

    # Smoothing in step with the misfit keeps an exact table exact, and a rough one calm between its rows.
    typical = max(float(np.median(abs(problem.target.imag))), 1e-9 * storage.min())
    smooth = fit_strengths(problem, log_taus, smoothing=max(math.sqrt(fit.squares / len(s)), _EXACT) / typical)
    if smooth.worst > 10 * _EXACT and (sharp := _sharpened(problem, fit)).squares < 0.05 * smooth.squares:
        smooth = sharp
    return network_from(smooth, known + float(smooth.levels[1]), smooth.levels[2:], omegas)


def loss_scale(frequency: Real, loss: Real, storage: Real) -> Real:
    """What a change of R or G is relative to: itself, unless it is all but zero."""
    reactance = laplace(frequency).imag * storage
    return np.maximum(loss, np.maximum(1e-4 * reactance, 1e-9 * reactance.max()))


def _sharpened(problem: Problem, fit: Relaxations) -> Relaxations:
    """Closes in on the corners in use, for a table made of a few distinct relaxations."""
    grid, step = fit.log_taus, math.log(10) / _CORNERS_PER_DECADE
    for _ in range(10):
        step /= 2
        used = fit.log_taus[fit.strengths > 0]
        closer = np.clip(used[:, None] + [-step, 0, step], grid[0], grid[-1])
        before, fit = fit, fit_strengths(problem, np.union1d(grid, closer))
        if fit.worst < _EXACT or fit.squares > 0.8 * before.squares:
            break
    return fit


def _spread_rows(frequency: Real) -> np.ndarray:
    """The rows above DC; of a long table, some evenly spaced and some evenly in the logarithm."""
    rows = np.flatnonzero(frequency > 0)
    rows = rows[np.argsort(frequency[rows], kind="stable")]
    if len(rows) <= _MOST_ROWS:
        return rows
    ends = float(frequency[rows[0]]), float(frequency[rows[-1]])
    wanted = np.append(np.geomspace(*ends, _MOST_ROWS // 2), np.linspace(*ends, _MOST_ROWS // 2))
    return rows[np.unique(np.searchsorted(frequency[rows], wanted).clip(max=len(rows) - 1))]
