"""Synthetic measurements: a line between two unlike launches, with an analyser's noise."""

import numpy as np

from modelgen.lines.line import REFERENCE_IMPEDANCE, UniformLine
from modelgen.physics import Complex, Real, laplace

# Series inductance, shunt capacitance and connector delay of each launch.
_LAUNCHES = ((60e-12, 45e-15, 48e-12), (85e-12, 30e-15, 51e-12))


def simulated_coupon(line: UniformLine, frequency: Real, noise: float, seed: int) -> Complex:
    """S-parameters at 50 ohms. `noise` is the standard deviation of each real and imaginary part."""
    from skrf.network import a2s, s2a

    s = laplace(frequency)
    one, zero = np.ones_like(s), np.zeros_like(s)
    ends = []
    for inductance, capacitance, delay in _LAUNCHES:
        turn = s * delay + 1e-7 * np.sqrt(s)  # with the skin loss of a connector
        cosh, sinh = np.cosh(turn), np.sinh(turn)
        parts = (
            [[cosh, REFERENCE_IMPEDANCE * sinh], [sinh / REFERENCE_IMPEDANCE, cosh]],
            [[one, s * inductance], [zero, one]],
            [[one, zero], [s * capacitance, one]],
        )
        ends.append([np.moveaxis(np.array(part), -1, 0) for part in parts])
    chain = s2a(line.s_parameters(frequency), REFERENCE_IMPEDANCE)
    for near, far in zip(ends[0][::-1], ends[1][::-1], strict=True):
        chain = near @ chain @ far
    scatter = np.random.default_rng(seed).normal(scale=noise, size=(2, *chain.shape))
    return np.asarray(a2s(chain, REFERENCE_IMPEDANCE) + scatter[0] + 1j * scatter[1])
