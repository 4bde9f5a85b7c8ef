"""Dk and Df at a list of frequencies, as measured or as a datasheet gives them."""

from dataclasses import dataclass

import numpy as np

from modelgen.bands import HIGHEST_FREQUENCY, Band, format_frequency
from modelgen.errors import InputError
from modelgen.physics import NEAR_DC, Complex, Real


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Rows are sorted by frequency on construction. `u_dk` and `u_df` are standard uncertainties.

    Noise may take a Df below zero, but only where `u_df` says that there is such noise.
    """

    frequency: Real
    dk: Real
    df: Real
    u_dk: Real | None = None
    u_df: Real | None = None

    def __post_init__(self) -> None:
        columns = {
            name: np.atleast_1d(np.asarray(values, dtype=float))
            for name, values in vars(self).items()
            if values is not None
        }
        frequency = columns["frequency"]
        if not frequency.size or any(values.shape != (frequency.size,) for values in columns.values()):
            raise InputError("frequency, Dk, Df and their uncertainties must be lists of one length")
        order = np.argsort(frequency, kind="stable")
        for name, values in columns.items():
            object.__setattr__(self, name, values[order])
            self._require(np.isfinite(values[order]), f"{name} is not a finite number")
        in_range = (self.frequency >= NEAR_DC) & (self.frequency <= HIGHEST_FREQUENCY)
        self._require(in_range, f"frequencies must lie between {NEAR_DC:g} and {HIGHEST_FREQUENCY:g} Hz")
        self._require(self.dk > 0, "Dk must be above zero")
        if np.median(self.dk) < 0.95:
            raise InputError(f"Dk is about {np.median(self.dk):.3g}, below that of vacuum; is it relative?")
        for uncertainty in (self.u_dk, self.u_df):
            if uncertainty is not None:
                self._require(uncertainty > 0, "an uncertainty must be above zero")
        slack = 0.0 if self.u_df is None else 6 * self.u_df
        self._require(self.df >= -slack, "Df is negative, which means gain; if that is noise, give u_df")

    def _require(self, valid: np.ndarray, problem: str) -> None:
        if not valid.all():
            raise InputError(f"at {format_frequency(self.frequency[np.argmin(valid)])}: {problem}")

    @property
    def band(self) -> Band:
        return float(self.frequency[0]), float(self.frequency[-1])

    @property
    def permittivity(self) -> Complex:
        return np.asarray(self.dk * (1 - 1j * self.df))
