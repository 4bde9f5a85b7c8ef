"""Foster networks: the RL form of a series impedance and the RC form of a shunt admittance."""

from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from modelgen.errors import InputError, require_at_least, require_positive
from modelgen.physics import Complex, Real, laplace

# Where resonances may lie, as multiples of the top of the band.
RESONANCES = np.array([2.5, 5.0, 12.0])


@dataclass(frozen=True)
class Foster:
    """at_dc + s (storage + sum(strength / (1 + s tau)) + sum(strength / (1 + (s / omega)^2))).

    As an impedance this is R + sL with parallel RL and LC pairs in series. As an admittance it is G + sC
    with series RC and LC pairs across it. `resonances` holds each LC pair's (strength, omega).
    """

    at_dc: float
    storage: float
    strengths: tuple[float, ...] = ()
    time_constants: tuple[float, ...] = ()
    resonances: tuple[tuple[float, float], ...] = ()

    def __post_init__(self) -> None:
        require_at_least("a network's DC value", self.at_dc)
        require_at_least("a network's inductance or capacitance", self.storage)
        if len(self.strengths) != len(self.time_constants):
            raise InputError("a network needs one time constant for each strength")
        for value in chain(self.strengths, self.time_constants, *self.resonances):
            require_positive("a network's strength or time constant", value)

    def __call__(self, frequency: ArrayLike) -> Complex:
        s = laplace(frequency)
        stored = np.full_like(s, self.storage)
        for strength, tau in zip(self.strengths, self.time_constants, strict=True):
            stored += strength / (1 + s * tau)
        for strength, omega in self.resonances:
            stored += strength / (1 + (s / omega) ** 2)
        return self.at_dc + s * stored


def resonance_shapes(s: Complex, omegas: Real) -> Complex:
    return 1 / (1 + (s[:, None] / omegas) ** 2)


def resonances_used(strengths: Real, omegas: Real) -> tuple[tuple[float, float], ...]:
    return tuple((float(strength), float(omegas[index])) for index, strength in enumerate(strengths) if strength)
