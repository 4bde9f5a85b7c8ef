"""Foster networks: the RL form of a series impedance and the RC form of a shunt admittance."""

from dataclasses import dataclass, replace
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from modelgen.errors import InputError, require_at_least, require_positive
from modelgen.fitting.relaxations import Relaxations
from modelgen.physics import Complex, Real, laplace

# Where resonances may lie, as multiples of the top of the band; irrational, so that no sample falls on one.
RESONANCES = np.sqrt([6.0, 26.0, 145.0])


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


def network_from(fit: Relaxations, at_dc: float, resonances: Real, omegas: Real) -> Foster:
    """The fit's first level is the storage. Terms of round-off size would only wreck a simulator's matrix."""
    smallest = 1e-11 * (fit.levels[0] + fit.strengths.sum())
    kept = replace(fit, strengths=np.where(fit.strengths > smallest, fit.strengths, 0.0))
    pairs = ((float(strength), float(omegas[index])) for index, strength in enumerate(resonances))
    storage = float(fit.levels[0]) if fit.levels[0] > smallest else 0.0
    return Foster(at_dc, storage, *kept.terms(), tuple(pair for pair in pairs if pair[0] > 1e4 * smallest))
