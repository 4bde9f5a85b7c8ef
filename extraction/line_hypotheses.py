"""The materials that compete to explain a measured line.

Roughness and a Df that rises with frequency change gamma in almost the same way, so both are tried.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from modelgen.bands import Band
from modelgen.materials.conductor import Conductor
from modelgen.materials.dielectrics import Debye, DjordjevicSarkar, wideband_corners
from modelgen.materials.material import Material
from modelgen.materials.roughness import Cannonball, Hammerstad, Huray, Roughness
from modelgen.physics import Real

# Each parameter's lowest value and highest value, then the starts to try. Sizes are ln(size in um).
_ROUGHNESS: dict[str, tuple[Callable[[Real], Roughness], list[float], list[float], list[list[float]]]] = {
    "cannonball": (lambda x: Cannonball(1e-6 * math.exp(x[0])), [-3], [3.4], [[0.7]]),
    "hammerstad": (lambda x: Hammerstad(1e-6 * math.exp(x[0])), [-4], [2.0], [[-1.0], [0.5]]),
    "huray": (lambda x: Huray(1e-6 * math.exp(x[0]), float(x[1])), [-3, 0], [1.4, 10], [[-1.5, 2], [0, 1]]),
}
ROUGHNESS_FITS = tuple(_ROUGHNESS)
# A laminate's Df changes by tens of percent over a band. Left free, its shape would soak up errors of the metal.
_USUAL_SHAPE = 0.2


@dataclass(frozen=True)
class Hypothesis:
    """The first two parameters are eps_inf and the Djordjevic-Sarkar slope. The bounds are for the others."""

    material: Callable[[Real], Material]
    lowest: list[float]
    highest: list[float]
    starts: list[list[float]]
    is_rough: bool = False
    restraint: float = 0.0
    """The cost of each further parameter, as a residual for each unit of its value."""


def flat_df(band: Band, conductor: Conductor) -> Hypothesis:
    return Hypothesis(lambda x: Material(_wideband(x, band), conductor), [], [], [[]])


def rough_metal(band: Band, conductor: Conductor, kind: str) -> Hypothesis:
    roughness, lowest, highest, starts = _ROUGHNESS[kind]

    def material(x: Real) -> Material:
        return Material(_wideband(x, band), replace(conductor, roughness=roughness(x[2:])))

    return Hypothesis(material, lowest, highest, starts, is_rough=True)


def shaped_df(band: Band, conductor: Conductor, degree: int) -> Hypothesis:
    """Debye terms whose log strength is a polynomial in log frequency over the band, and flat outside."""
    centres, step = _log_corners(band)
    # A line says little about its lowest frequencies, so the shape is kept to the top two decades.
    low, high = math.log(max(band[0], band[1] / 100)) - 0.5, math.log(band[1]) + 0.5
    position = np.clip((2 * centres - low - high) / (high - low), -1, 1)
    taus = tuple(1 / (2 * np.pi * np.exp(centres)))

    def material(x: Real) -> Material:
        strengths = max(x[1], 1e-15) * step * np.exp(np.polynomial.legendre.legval(position, [0, *x[2:]]))
        return Material(Debye(float(x[0]), tuple(strengths), taus), conductor)

    return Hypothesis(material, [-4.0] * degree, [4.0] * degree, [[0.1] * degree], restraint=1 / _USUAL_SHAPE)


def peaked_df(band: Band, conductor: Conductor, peaks: int) -> Hypothesis:
    """A flat Df with distinct relaxations on it. Each has a strength and the log of its frequency."""
    centres, step = _log_corners(band)
    low, high = math.log(max(band[0], band[1] / 300)), math.log(band[1])

    def material(x: Real) -> Material:
        strengths = np.maximum(np.append(np.full(len(centres), x[1] * step), x[2::2]), 1e-15)
        taus = 1 / (2 * np.pi * np.exp(np.append(centres, x[3::2])))
        return Material(Debye(float(x[0]), tuple(strengths), tuple(taus)), conductor)

    places = combinations(np.linspace(low + 1, high, 3).tolist(), peaks)
    starts = [[value for place in chosen for value in (0.02, place)] for chosen in places]
    return Hypothesis(material, [0, low - 2] * peaks, [math.inf, high + 3] * peaks, starts)


def _log_corners(band: Band) -> tuple[Real, float]:
    """Debye corners close enough to stand for the Djordjevic-Sarkar continuum, and their spacing."""
    edges = np.log(np.geomspace(*wideband_corners(band), 22))
    return (edges[1:] + edges[:-1]) / 2, float(edges[1] - edges[0])


def _wideband(x: Real, band: Band) -> DjordjevicSarkar:
    return DjordjevicSarkar(float(x[0]), float(x[1]), *wideband_corners(band))
