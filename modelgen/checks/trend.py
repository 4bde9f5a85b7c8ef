"""How far the smooth trend of some data lies from every member of a family of models.

Rows are averaged in bins, so that ripple and noise shrink and a trend does not.
"""

import numpy as np

from modelgen.fitting.noise import independent_share, point_to_point_noise
from modelgen.fitting.relaxations import non_negative_solution
from modelgen.physics import Real

COVERAGE = 4.0
# Measurement errors are never quite independent, so averaging is credited with no more than this many points.
_MOST_AVERAGED = 9
_FEWEST_FOR_NOISE = 12


class Bins:
    """Even in `position`, which must be sorted."""

    def __init__(self, position: Real, count: int) -> None:
        self.position = position
        edges = np.linspace(position[0], position[-1], count, endpoint=False)
        self.starts = np.unique(np.searchsorted(position, edges))
        self.counts = np.diff([*self.starts, len(position)])

    def mean(self, values: Real) -> Real:
        return (np.add.reduceat(values, self.starts).T / self.counts).T

    def noise(self, values: Real, scale: Real, stated: Real | None = None) -> Real:
        """The standard uncertainty of each bin's mean of values / scale, from noise and from ripple."""
        spread = np.zeros(len(values)) if stated is None else stated
        if len(values) >= _FEWEST_FOR_NOISE:
            window = int(np.clip(len(values) // 8, 11, 201))
            spread = np.maximum(spread, point_to_point_noise(self.position, values, window))
        noise = self.mean(spread / scale) / np.sqrt(np.minimum(self.counts, _MOST_AVERAGED))
        for index, (start, count) in enumerate(zip(self.starts, self.counts, strict=True)):
            rows = slice(start, start + count)
            if count >= 8 and np.ptp(self.position[rows]):
                x = (self.position[rows] - self.position[start]) / np.ptp(self.position[rows])
                powers = np.vander(x, 3)
                ripple = (values[rows] - powers @ np.linalg.lstsq(powers, values[rows])[0]) / scale[rows]
                averaged = np.clip(count * independent_share(ripple), 1, _MOST_AVERAGED)
                noise[index] = max(noise[index], np.std(ripple) / np.sqrt(averaged))
        return noise


def least_violation(matrix: Real, wanted: Real, slack: Real, allowed: Real, free: int = 0) -> tuple[float, Real]:
    """The least z found with |matrix x - wanted| <= slack + z allowed, and its misses beyond the slack.

    Only x[:free] may be negative. Lawson's reweighting does it, as the columns are too alike for a linear program.
    """
    matrix = np.hstack([matrix, -matrix[:, :free]])
    emphasis, least, best = np.ones(len(wanted)), np.inf, wanted
    for _ in range(60):
        limit = slack + min(max(least, 0.3), 1) * allowed
        weights = np.sqrt(emphasis) / limit
        misses = abs(matrix @ non_negative_solution(weights[:, None] * matrix, weights * wanted) - wanted)
        if (violation := max(float(np.max((misses - slack) / allowed)), 0.0)) < least:
            least, best = violation, misses - slack
        if least < 0.3:
            break
        emphasis *= misses / limit
        emphasis = np.maximum(emphasis / emphasis.max(), 1e-4)
    return least, best
