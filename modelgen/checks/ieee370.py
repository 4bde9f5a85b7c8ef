"""The frequency-domain quality metrics of IEEE 370-2020, in percent.

scikit-rf has them as loops over every value, too slow for a gate. The tests hold these to its results.
"""

import numpy as np

from modelgen.physics import Complex, Real


def ieee370_metrics(s: Complex, gain: Real) -> dict[str, float]:
    """`gain` is the largest singular value at each frequency."""
    steps = np.diff(s, axis=0)
    clockwise = (steps[1:].conj() * steps[:-1]).imag
    total = abs(clockwise).sum(axis=0)
    causality = np.divide(np.maximum(clockwise, 0).sum(axis=0), total, out=np.ones_like(total), where=total > 0)
    metrics = {"causality": 100 * float(causality.min()), "passivity": _score(gain - 1.00001)}
    ports = s.shape[1]
    if ports > 1:
        asymmetry = abs(s - s.transpose(0, 2, 1)).sum(axis=(1, 2)) / (ports * (ports - 1))
        metrics["reciprocity"] = _score(asymmetry - 1e-6)
    return metrics


def _score(excess: Real) -> float:
    return 100 * max(1 - float(np.maximum(excess, 0).mean()) / 0.1, 0.0)
