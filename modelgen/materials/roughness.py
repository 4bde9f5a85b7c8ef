"""Causal roughness: a complex factor K on the surface impedance sqrt(s mu / sigma).

Re((1 + j) K) is the familiar real loss factor. The rest is the inductance that causality ties to that loss.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from modelgen.errors import require_between
from modelgen.physics import Complex

_SMALLEST, _LARGEST = 1e-10, 1e-4


class Roughness(ABC):
    @abstractmethod
    def _excess(self, wavenumber: Complex) -> Complex:
        """K - 1, given sqrt(s mu sigma) = (1 + j) / skin depth."""


@dataclass(frozen=True)
class Huray(Roughness):
    """Spheres of one radius, whose whole area is `surface_ratio` times the flat area under them.

    The loss factor is 1 + 1.5 surface_ratio / (1 + d/a + d^2/2a^2), for radius a and skin depth d.
    Causal form: Bracken, DesignCon 2012.
    """

    radius: float
    surface_ratio: float

    def __post_init__(self) -> None:
        require_between("the Huray radius", self.radius, _SMALLEST, _LARGEST, " m")
        require_between("the Huray surface ratio", self.surface_ratio, 0, 100)

    def _excess(self, wavenumber: Complex) -> Complex:
        x = self.radius * wavenumber
        return 1.5 * self.surface_ratio * x / (1 + x)


@dataclass(frozen=True)
class Cannonball(Roughness):
    """Simonovich's stack of 14 spheres of radius 0.06 Rz on a square tile 6 radii wide."""

    rz: float

    def __post_init__(self) -> None:
        require_between("the roughness Rz", self.rz, 20 * _SMALLEST, _LARGEST, " m")

    def _excess(self, wavenumber: Complex) -> Complex:
        return as_huray(self)._excess(wavenumber)


@dataclass(frozen=True)
class Hammerstad(Roughness):
    """The loss factor 1 + (2/pi) atan(1.4 (rms / skin depth)^2), which saturates at 2.

    Causal form: Dmitriev-Zdorov, Simonovich and Kochikov, DesignCon 2018.
    """

    rms: float

    def __post_init__(self) -> None:
        require_between("the rms roughness", self.rms, _SMALLEST, _LARGEST, " m")

    def _excess(self, wavenumber: Complex) -> Complex:
        x = math.sqrt(0.7) * self.rms * wavenumber
        return np.asarray((np.log1p(2 * x / (1 + x * x)) + 2 * np.arctan(x)) / np.pi)


def as_huray(spheres: Huray | Cannonball) -> Huray:
    return spheres if isinstance(spheres, Huray) else Huray(0.06 * spheres.rz, 14 * 4 * math.pi / 36)


ROUGHNESS_MODELS: dict[str, type[Roughness]] = {"huray": Huray, "cannonball": Cannonball, "hammerstad": Hammerstad}


def describe_roughness(roughness: Roughness | None) -> str:
    """The roughness as a user would type it."""
    if roughness is None:
        return "smooth"
    sizes = (
        f"{name}={value:.4g}" if name == "surface_ratio" else f"{name}={value * 1e6:.4g}um"
        for name, value in vars(roughness).items()
    )
    return " ".join([type(roughness).__name__.lower(), *sizes])
