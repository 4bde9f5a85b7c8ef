"""A user's RLGC table, moved to the nearest causal and passive one."""

import math
from dataclasses import dataclass

import numpy as np

from modelgen.bands import format_frequency
from modelgen.errors import InputError, warn
from modelgen.fitting.foster import Foster
from modelgen.fitting.relaxations import Problem, dense_log_taus, fit_strengths
from modelgen.lines.line import REFERENCE_IMPEDANCE, NetworkLine, scattering, wave_constants
from modelgen.lines.rlgc import Rlgc
from modelgen.physics import C0, Complex, Real, laplace

_MOST_ROWS = 1200
_CORNERS_PER_DECADE = 6


@dataclass(frozen=True)
class CausalTable:
    """The causal line, and how far it lies from the table at the table's rows.

    `moved` holds the worst relative change of "r", "l", "g" and "c". `s_change` is the worst change of an
    S-parameter at this length.
    """

    line: NetworkLine
    moved: dict[str, float]
    s_change: float


def make_causal(table: Rlgc, length: float, *, source: str = "an RLGC table") -> CausalTable:
    """Fit positive RL and RC networks. Each of R, L, G and C counts by its own relative change.

    Loss is small beside reactance, so a table that is not causal mostly keeps its loss and has L and C moved.
    """
    _require_physical(table)
    frequency = table.frequency
    series = _network(frequency, table.resistance, table.inductance)
    shunt = _network(frequency, table.conductance, table.capacitance)
    fitted = NetworkLine(series, shunt, length, float(frequency.max()), source).rlgc(frequency)
    s = laplace(frequency)
    moved = {
        "r": _worst(fitted.resistance, table.resistance, _loss_scale(s, table.resistance, table.inductance)),
        "l": _worst(fitted.inductance[frequency > 0], table.inductance[frequency > 0]),
        "g": _worst(fitted.conductance, table.conductance, _loss_scale(s, table.conductance, table.capacitance)),
        "c": _worst(fitted.capacitance[frequency > 0], table.capacitance[frequency > 0]),
    }
    s_change = float(abs(_s_parameters(fitted, length) - _s_parameters(table, length)).max())
    summary = f"{source}, made causal: {describe_move(moved, s_change)}"
    if frequency.min() > 0 and series.strengths:
        warn(
            f"the RLGC table starts at {format_frequency(frequency.min())}, so the DC resistance of "
            f"{series.at_dc:.4g} ohm/m is an extrapolation; add a row at 0 Hz to fix it"
        )
    return CausalTable(NetworkLine(series, shunt, length, float(frequency.max()), summary), moved, s_change)


def describe_move(moved: dict[str, float], s_change: float) -> str:
    changes = ", ".join(f"{name.upper()} {100 * change:.2g}%" for name, change in moved.items())
    return f"it moved by up to {changes}, and the S-parameters by {s_change:.1e}"


def _require_physical(table: Rlgc) -> None:
    index = C0 * np.sqrt(table.inductance * table.capacitance)
    if index.max() < 0.9 or index.min() > 1000:
        raise InputError(
            f"L and C give a wave speed of {1 / np.median(index):.3g} times that of light; "
            "the table must be per metre, in henries and farads"
        )


def _network(frequency: Real, loss: Real, storage: Real) -> Foster:
    at_dc = frequency == 0
    if at_dc.all() or (not (np.ptp(loss) or np.ptp(storage)) and (len(loss) > 1 or not loss[0])):
        return Foster(float(loss[0]), float(storage[0]))
    rows = _spread_rows(frequency)
    s = laplace(frequency[rows])
    values = loss[rows] + s * storage[rows]
    weights = np.array([1 / storage[rows], 1j * s.imag / _loss_scale(laplace(frequency), loss, storage)[rows]])
    known = float(loss[at_dc].mean()) if at_dc.any() else 0.0
    shapes = np.column_stack([np.ones_like(s)] if at_dc.any() else [np.ones_like(s), 1 / s])
    problem = Problem(s, (values - known) / s, weights, shapes)
    log_taus = dense_log_taus(problem, _CORNERS_PER_DECADE)
    log_taus = log_taus[log_taus < problem.log_tau_span[1] + math.log(300 if at_dc.any() else 3)]
    typical = max(float(np.median(abs(problem.target.imag))), 1e-9 * storage.min())
    # Smoothing in step with the misfit keeps an exact table exact, and a rough one calm between its rows.
    misfit = math.sqrt(fit_strengths(problem, log_taus).squares / len(s))
    fit = fit_strengths(problem, log_taus, smoothing=max(misfit, 1e-7) / typical)
    return Foster(known + float(fit.levels[1:].sum()), float(fit.levels[0]), *fit.terms())


def _spread_rows(frequency: Real) -> np.ndarray:
    """The rows above DC; of a long table, some evenly spaced and some evenly in the logarithm."""
    rows = np.flatnonzero(frequency > 0)
    rows = rows[np.argsort(frequency[rows], kind="stable")]
    if len(rows) <= _MOST_ROWS:
        return rows
    ends = float(frequency[rows[0]]), float(frequency[rows[-1]])
    wanted = np.append(np.geomspace(*ends, _MOST_ROWS // 2), np.linspace(*ends, _MOST_ROWS // 2))
    return np.asarray(rows[np.unique(np.searchsorted(frequency[rows], wanted).clip(max=len(rows) - 1))])


def _loss_scale(s: Complex, loss: Real, storage: Real) -> Real:
    """What a change of R or G is relative to: itself, unless it is all but zero."""
    reactance = s.imag * storage
    return np.asarray(np.maximum(loss, np.maximum(1e-4 * reactance, 1e-9 * reactance.max())))


def _worst(fitted: Real, given: Real, scale: Real | None = None) -> float:
    return float(np.max(abs(fitted - given) / (given if scale is None else scale), initial=0.0))


def _s_parameters(table: Rlgc, length: float) -> Complex:
    s = laplace(table.frequency)
    gamma, impedance = wave_constants(
        table.resistance + s * table.inductance, table.conductance + s * table.capacitance
    )
    return scattering(impedance, np.exp(-gamma * length), REFERENCE_IMPEDANCE)
