"""Checks of an RLGC table."""

import numpy as np

from modelgen.checks.dispersion import Dispersion, half_digit, modal_shapes, slope_cause
from modelgen.checks.findings import Finding, Thresholds
from modelgen.errors import InputError
from modelgen.fitting.foster import RESONANCES
from modelgen.fitting.table_network import loss_scale
from modelgen.physics import Complex, Real

_CONSTANT = {
    "l": "skin loss with no internal inductance: L is held constant although R rises",
    "c": "constant Dk with a loss tangent: C is held constant although G rises",
}
_ORDER = ("pass", "inconclusive", "fail")


def check_rlgc(columns: dict[str, Real], thresholds: Thresholds) -> list[Finding]:
    if (columns["frequency"] < 0).any():
        raise InputError("a frequency is negative")
    passivity = _passivity(columns)
    if passivity.verdict == "fail":
        return [Finding("causality", "inconclusive", "not judged, since the line is not passive"), passivity]
    if not columns["frequency"].any():
        return [Finding("causality", "pass", "constant R, L, G and C are causal"), passivity]
    sides = [_causality(columns, loss, storage, thresholds) for loss, storage in ("rl", "gc")]
    failing = [side for side in sides if side.verdict == "fail"]
    return [*(failing or [max(sides, key=lambda side: (_ORDER.index(side.verdict), side.size))]), passivity]


def _causality(columns: dict[str, Real], loss_name: str, name: str, thresholds: Thresholds) -> Finding:
    frequency, loss, storage = (columns[key][columns["frequency"] > 0] for key in ("frequency", loss_name, name))
    omega = 2 * np.pi * frequency
    # Far below the corner of R and L, the resistance swamps L.
    storage_scale = np.maximum(storage, 0.1 * loss / omega)
    data = Dispersion(
        frequency,
        np.array([storage, loss / omega]),
        np.array([storage * _rounding(storage), loss / omega * _rounding(loss)]),
        np.array([thresholds.dk * storage_scale, thresholds.df * loss_scale(frequency, loss, storage) / omega]),
    )
    resonances = 1 / (1 - (frequency[:, None] / (RESONANCES * frequency[-1])) ** 2)
    shapes: Complex = np.hstack([data.relaxations, resonances])
    verdict, reason = data.verdict(shapes)
    rises = storage[-1] > (1 + thresholds.dk) * storage.min()
    if verdict == "fail" and rises and data.violation(np.hstack([shapes, modal_shapes(frequency, 0.06)])) <= 1:
        verdict, reason = (
            "inconclusive",
            f"{name.upper()} rises as modal dispersion makes it, which has no loss to match",
        )
    nearest = data.nearest(shapes)
    change = data.bins.mean(abs(nearest[0] - storage) / storage_scale)
    detail = f"the nearest causal {name.upper()} is up to {change.max():.2%} away"
    return Finding(
        "causality",
        verdict,
        f"{reason}; {detail}" if verdict == "inconclusive" else detail,
        float(change.max()),
        float(data.bins.mean(frequency)[change.argmax()]),
        slope_cause(storage, nearest[0], name.upper(), _CONSTANT[name]) if verdict == "fail" else "",
    )


def _rounding(values: Real) -> float:
    """Relative, for values written to some number of significant digits."""
    known = values[values > 0]
    return half_digit(known / 10 ** np.floor(np.log10(known)), 2) / 3 if len(known) else 0.0


def _passivity(columns: dict[str, Real]) -> Finding:
    frequency = columns["frequency"]
    for loss, storage in ("rl", "gc"):
        if (columns[storage] <= 0).any():
            row = int(np.argmin(columns[storage]))
            detail = f"{storage.upper()} is {columns[storage][row]:.3g}"
            return Finding("passivity", "fail", detail, 1.0, float(frequency[row]), "a wrong branch of the phase")
        gain = -columns[loss] / np.hypot(columns[loss], 2 * np.pi * np.maximum(frequency, 1e-3) * columns[storage])
        if gain.max() > 1e-9:
            row = int(np.argmax(gain))
            detail = f"{loss.upper()} is {columns[loss][row]:.3g}"
            cause = "a wrong sign, or loss split between R and G with a wrong impedance"
            return Finding("passivity", "fail", detail, float(gain[row]), float(frequency[row]), cause)
    return Finding("passivity", "pass", "R and G are nowhere negative")
