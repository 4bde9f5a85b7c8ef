"""Constants (CODATA 2022) and array types. Everything is SI, and time goes as exp(+jwt)."""

import math
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

C0 = 299_792_458.0
MU0 = 1.25663706127e-6
EPS0 = 1 / (MU0 * C0**2)
DB_PER_NEPER = 20 / math.log(10)

# Stands in for 0 Hz where a formula divides by frequency.
NEAR_DC = 1e-3

Real: TypeAlias = NDArray[np.floating[Any]]
# NumPy's stubs lose a complex dtype at the first multiplication by a float.
Complex: TypeAlias = NDArray[Any]


def laplace(frequency: ArrayLike) -> Complex:
    """s = jw, with 0 Hz taken at NEAR_DC."""
    return np.asarray(2j * np.pi * np.maximum(np.asarray(frequency, dtype=float), NEAR_DC))
