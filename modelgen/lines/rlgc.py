"""R, L, G and C per metre at a list of frequencies."""

from dataclasses import dataclass

import numpy as np

from modelgen.bands import HIGHEST_FREQUENCY, format_frequency
from modelgen.errors import InputError
from modelgen.physics import Complex, Real, laplace


@dataclass(frozen=True, eq=False)
class Rlgc:
    """In ohms, henries, siemens and farads per metre."""

    frequency: Real
    resistance: Real
    inductance: Real
    conductance: Real
    capacitance: Real

    def __post_init__(self) -> None:
        for name, column in list(vars(self).items()):
            values = np.atleast_1d(np.asarray(column, dtype=float))
            object.__setattr__(self, name, values)
            if not values.size or values.shape != (self.frequency.size,):
                raise InputError("frequency, R, L, G and C must be lists of one length")
            stores = name in ("inductance", "capacitance")
            valid = np.isfinite(values) & (values > 0 if stores else values >= 0)
            if not valid.all():
                row = np.argmin(valid)
                raise InputError(
                    f"at {format_frequency(self.frequency[row])}: the {name} is {values[row]:g}, "
                    f"but must be {'above 0' if stores else '0 or more'}"
                )
        if self.frequency.max() > HIGHEST_FREQUENCY:
            raise InputError(f"frequencies are limited to {HIGHEST_FREQUENCY:g} Hz")


def rlgc_from(frequency: Real, series: Complex, shunt: Complex) -> Rlgc:
    omega = laplace(frequency).imag
    # Round-off can leave a lossless line's R or G a hair below zero.
    resistance, conductance = (np.where(abs(x.real) < 1e-13 * abs(x), 0.0, x.real) for x in (series, shunt))
    return Rlgc(frequency, resistance, series.imag / omega, conductance, shunt.imag / omega)
