"""Rough metal for solvers that take only a conductivity."""

import math
from dataclasses import replace

import numpy as np

from modelgen.bands import Band, format_band, format_frequency, log_grid
from modelgen.materials.conductor import Conductor
from modelgen.physics import Real


def effective_conductivity(conductor: Conductor, band: Band) -> float:
    """That of smooth metal with the same surface resistance in the middle of the band."""
    return conductor.conductivity / float(_loss_factor(conductor, np.sqrt([band[0] * band[1]]))[0]) ** 2


def describe_effective_conductivity(conductor: Conductor, band: Band) -> str:
    middle = math.sqrt(band[0] * band[1])
    frequency = np.union1d(log_grid(*band, per_decade=100), middle)
    error = _loss_factor(conductor, np.array([middle])) / _loss_factor(conductor, frequency) - 1
    close = frequency[abs(error) <= 0.1]
    return (
        f"{effective_conductivity(conductor, band):.4g} S/m stands for the roughness: its loss is right at "
        f"{format_frequency(middle)}, within 10% over {format_band((close[0], close[-1]))}, and off by "
        f"{error[0]:+.0%} and {error[-1]:+.0%} at the ends of the band"
    )


def _loss_factor(conductor: Conductor, frequency: Real) -> Real:
    smooth = replace(conductor, roughness=None)
    return conductor.surface_impedance(frequency).real / smooth.surface_impedance(frequency).real
