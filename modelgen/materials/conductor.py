"""Non-magnetic metal: skin effect and roughness."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from modelgen.errors import require_between, require_positive
from modelgen.materials.roughness import Roughness, describe_roughness
from modelgen.physics import MU0, Complex, laplace

COPPER_CONDUCTIVITY = 5.8e7


@dataclass(frozen=True)
class Conductor:
    """Smooth copper by default. `conductivity` is in S/m, and `math.inf` is a perfect conductor."""

    conductivity: float = COPPER_CONDUCTIVITY
    roughness: Roughness | None = None

    def __post_init__(self) -> None:
        if not self.is_perfect:
            # The lower limit catches MS/m typed as S/m.
            require_between("the metal's conductivity", self.conductivity, 1e3, 1e12, " S/m")

    @property
    def is_perfect(self) -> bool:
        return self.conductivity == math.inf

    def surface_impedance(self, frequency: ArrayLike, thickness: float = math.inf) -> Complex:
        """Ohms per square of a sheet with field on one side: sqrt(s mu/sigma) coth(t sqrt(s mu sigma)).

        Roughness adds (K - 1) sqrt(s mu/sigma). Multiplying the whole by K would instead put a sqrt(f)
        term on the DC resistance.
        """
        s = laplace(frequency)
        if self.is_perfect:
            return np.zeros_like(s)
        wavenumber = np.sqrt(s * MU0 * self.conductivity)
        smooth = wavenumber / self.conductivity
        if thickness != math.inf:
            require_positive("the metal's thickness", thickness)
            smooth = _x_coth_x(wavenumber * thickness) / (self.conductivity * thickness)
        return smooth + roughness_impedance(self, frequency)


def roughness_impedance(conductor: Conductor, frequency: ArrayLike) -> Complex:
    """What roughness adds to the surface impedance, in ohms per square."""
    s = laplace(frequency)
    if conductor.roughness is None or conductor.is_perfect:
        return np.zeros_like(s)
    wavenumber = np.sqrt(s * MU0 * conductor.conductivity)
    return conductor.roughness._excess(wavenumber) * wavenumber / conductor.conductivity


def describe_conductor(conductor: Conductor | None) -> str:
    conductor = conductor or Conductor()
    if conductor.is_perfect:
        return "perfect"
    return f"{conductor.conductivity:.4g} S/m, {describe_roughness(conductor.roughness)}"


def _x_coth_x(x: Complex) -> Complex:
    # The series keeps the inductance, which round-off takes from the plain form near DC.
    return np.where(abs(x) < 1e-2, 1 + x**2 / 3 - x**4 / 45, x / np.tanh(x))
