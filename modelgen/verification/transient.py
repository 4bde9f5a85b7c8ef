"""The exact response to a pulse, by Fourier transform of the physical model."""

from collections.abc import Callable

import numpy as np
from scipy.fft import next_fast_len
from scipy.interpolate import CubicSpline

from modelgen.physics import Complex, Real
from modelgen.verification.workbench import SimulationError

_MOST_SAMPLES = 2**22


def transient_error(
    rows: Real, stop: float, step: float, source: Callable[[Real], Real], transfer: Callable[[Real], Complex]
) -> float:
    """The worst distance of simulated rows (time, voltages...) from `source` passed through `transfer`.

    The transform is periodic, so the period is doubled until the tails of earlier pulses have died out.
    """
    time = rows[:, 0]
    if time[-1] < 0.999 * stop:
        raise SimulationError(f"ngspice stopped at {time[-1]:.3g} s of {stop:.3g} s")
    kept = int(stop / step) + 4
    count, exact = next_fast_len(4 * kept, real=True), None
    while True:
        spectrum = np.fft.rfft(source(step * np.arange(count)))
        frequency = np.fft.rfftfreq(count, step)
        heard = abs(spectrum) > 1e-9 * abs(spectrum).max()
        response = np.zeros((len(frequency), rows.shape[1] - 1), complex)
        response[heard] = spectrum[heard, None] * transfer(frequency[heard])
        earlier, exact = exact, np.fft.irfft(response, count, axis=0)[:kept]
        count *= 2
        if earlier is not None and (abs(exact - earlier).max() < 2e-5 or count > _MOST_SAMPLES):
            return float(abs(CubicSpline(step * np.arange(kept), exact)(time) - rows[:, 1:]).max())
