"""How much a sweep scatters, estimated from the sweep itself."""

import numpy as np
from scipy.ndimage import median_filter

from modelgen.physics import Real

_NORMAL_MEDIAN = 0.6745


def local_spread(values: Real, window: int) -> Real:
    """A standard deviation about zero, near each point, that a few outliers do not move."""
    return np.asarray(median_filter(abs(values), size=window | 1, mode="reflect") / _NORMAL_MEDIAN)


def point_to_point_noise(position: Real, values: Real, window: int) -> Real:
    """From each value's distance to the line through its neighbours (Gasser et al., Biometrika 73, 1986)."""
    span = position[2:] - position[:-2]
    left = np.divide(position[2:] - position[1:-1], span, out=np.full_like(span, 0.5), where=span > 0)
    distance = left * values[:-2] + (1 - left) * values[2:] - values[1:-1]
    return np.pad(local_spread(distance / np.sqrt(1 + left**2 + (1 - left) ** 2), window), 1, mode="edge")


def independent_share(residuals: Real) -> float:
    """The part of these residuals that counts as independent, from their correlation with the next."""
    correlation = np.clip(residuals[1:] @ residuals[:-1] / (residuals @ residuals + 1e-300), 0, 0.9)
    return float((1 - correlation) / (1 + correlation))
