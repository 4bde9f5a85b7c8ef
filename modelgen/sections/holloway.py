"""Holloway's loss of thin conductors: NIST Technical Note 1520, section 4.7.

The current of a strip with no thickness is integrated to within a stopping distance of each edge. That
distance depends on the thickness in skin depths, so the result holds where Wheeler's rule does not.
"""

import math

import numpy as np
from scipy.interpolate import PchipInterpolator

from modelgen.physics import Real

# Thickness over stopping distance for a square edge many skin depths thick (Lewin; Vainshtein and Zhurav).
THICK_LIMIT = 4 * math.pi * math.exp(math.pi)

# NIST Table 19, 90 degree edges, from one skin depth up: t / (2 skin depths), t / stopping distance.
# fmt: off
_TABLE = np.array([
    (0.50, 33.97), (0.64, 61.90), (0.71, 81.32), (0.79, 108.83), (0.87, 138.42), (0.94, 169.39),
    (1.00, 200.50), (1.07, 235.98), (1.12, 258.21), (1.22, 299.73), (1.32, 324.12), (1.50, 329.88),
    (1.63, 312.74), (1.73, 293.30), (1.87, 266.73), (2.00, 244.95), (2.18, 221.57), (2.29, 210.25),
    (2.51, 200.43), (2.76, 189.28), (3.00, 178.57), (3.55, 170.73), (4.00, 168.50), (4.53, 171.59),
    (4.74, 172.81), (5.00, 174.33), (6.00, 185.89), (7.00, 193.43), (8.00, 195.96), (9.00, 196.58),
    (9.49, 196.94), (10.49, 198.36), (12.25, 203.04), (13.0, 205.58), (14.0, 209.24), (16.0, 217.25),
])
# fmt: on
_INTERPOLATED = PchipInterpolator(np.log(_TABLE[:, 0]), np.log(_TABLE[:, 1]))


def strip_resistance(aspect: float, half_thickness: Real) -> Real:
    """R of a lone strip over its DC value: NIST (71) and (72), with R = 2 Z0 alpha.

    `aspect` is width over thickness, and `half_thickness` is in skin depths. The published form misses the
    DC value by up to 40 %, so its logarithm is held above pi^2/2, where R is exactly 1/(sigma w t).
    """
    x = (1 + 1j) * half_thickness
    sheet = (2 * x / np.tanh(x)).real  # cot x + csc x = cot(x/2)
    return np.asarray(sheet * _edge_integral(aspect * _thickness_over_stopping_distance(half_thickness)))


def strip_resistance_slope(aspect: float) -> float:
    """The limit of `strip_resistance` over the thickness in skin depths."""
    return float(_edge_integral(np.asarray(aspect * THICK_LIMIT)))


def _edge_integral(width_over_stopping_distance: Real) -> Real:
    return np.asarray(np.log(np.hypot(math.exp(math.pi**2 / 2), width_over_stopping_distance)) / math.pi**2)


def _thickness_over_stopping_distance(half_thickness: Real) -> Real:
    first, last = _TABLE[0, 0], _TABLE[-1, 0]
    tabulated = _INTERPOLATED(np.log(np.clip(half_thickness, first, last)))
    # Past the table, the gap to the thick limit closes with the power that a square corner's field gives.
    remaining = (last / np.maximum(half_thickness, last)) ** (1 / 3)
    thick = THICK_LIMIT * np.exp((tabulated - math.log(THICK_LIMIT)) * remaining)
    # Under one skin depth the table levels off, but in a filament solution the current goes on spreading,
    # over about depth^2 / 25 t. This form follows that and joins the table.
    thin = 100 * half_thickness**2 * (1 + 1.435 * half_thickness**2)
    return np.where(half_thickness < first, thin, thick)


def coplanar_edge_terms(inner: float, outer: float, stopping_distance: float) -> tuple[float, float]:
    """The two terms in the bracket of NIST (87) and (89), for edges at +-inner and at +-outer."""
    reach = 2 * (outer - inner) / (outer + inner) / stopping_distance
    return math.log1p(inner * reach) / inner, math.log1p(outer * reach) / outer
