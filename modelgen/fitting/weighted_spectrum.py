"""A spectrum with its noise and tolerances: what a fit is weighted by and judged against."""

import math
from functools import cached_property

import numpy as np

from modelgen.fitting.debye import DF_TOLERANCE, DK_TOLERANCE, debye_from, permittivity_problem, relevant_df
from modelgen.fitting.noise import local_spread, point_to_point_noise
from modelgen.fitting.relaxations import Problem, Relaxations, dense_log_taus, fit_strengths
from modelgen.materials.dielectrics import Dielectric
from modelgen.materials.spectrum import Spectrum
from modelgen.physics import Real

# With no tolerance given, a fit fails only past what datasheets themselves are good to.
_DK_LIMIT, _DF_LIMIT, _DF_ROUNDING = 0.03, 0.2, 5e-4
_DATASHEET_DK_SCATTER = 0.005
_NOISE_COVERAGE = 4.0
_BINS_PER_DECADE = 60
_FEWEST_FOR_NOISE = 12


class WeightedSpectrum:
    """Arrays have one row for Dk and one for Df."""

    def __init__(self, spectrum: Spectrum, dk_tolerance: float | None, df_tolerance: float | None) -> None:
        self.spectrum = spectrum
        self.given = dk_tolerance is not None, df_tolerance is not None
        self.dk_aim, self.df_aim = dk_tolerance or DK_TOLERANCE, df_tolerance or DF_TOLERANCE
        self.values = np.array([spectrum.dk, spectrum.df])
        self.window = int(np.clip(len(spectrum.dk) // 4, 21, 201))
        frequencies = np.unique(spectrum.frequency)
        self.distinct = len(frequencies)
        self.is_sparse = self.distinct < _FEWEST_FOR_NOISE or np.diff(np.log10(frequencies)).max() > 1.01
        self.sizes = np.array([spectrum.dk, relevant_df(abs(spectrum.df))])
        self.noise = self._noise()
        # Relative errors of a Df that is lost in its noise mean nothing.
        self.sizes = np.maximum(self.sizes, self.noise)
        self.aims = self.sizes * [[self.dk_aim], [self.df_aim]]
        self.is_noisy = bool(np.median(self.noise / self.aims, axis=1).max() > 0.5)

    @cached_property
    def problem(self) -> Problem:
        return self._weighted(np.hypot(self.noise, self.aims / 3))

    @cached_property
    def datasheet_problem(self) -> Problem:
        """Df sets the shape. A datasheet's Dk is too coarsely rounded for its slope to be trusted."""
        scales = np.hypot(self.noise, self.aims / 3)
        if not self.given[0]:
            scales[0] = np.maximum(scales[0], _DATASHEET_DK_SCATTER * self.sizes[0])
        rows = self._weighted(scales)
        # With nothing known above the last point, its Df is loosely carried on there.
        beyond = self.spectrum.band[1] * np.array([3.0, 10.0, 30.0])
        last, size = np.full(3, self.spectrum.permittivity[-1]), np.full(3, self.sizes[1, -1])
        carried = permittivity_problem(
            beyond, last, np.full(3, np.inf), 0.1 * size, conducting=rows.fixed_shapes.shape[1] > 1
        )
        return Problem(
            np.append(rows.s, carried.s),
            np.append(rows.target, carried.target),
            np.hstack([rows.weights, carried.weights]),
            np.vstack([rows.fixed_shapes, carried.fixed_shapes]),
        )

    def _weighted(self, scales: Real) -> Problem:
        for row, stated in enumerate((self.spectrum.u_dk, self.spectrum.u_df)):
            if stated is not None:
                scales[row] = stated
        plain, conducting = (self._binned(scales, conducting) for conducting in (False, True))
        return conducting if _shows_conductivity(plain, conducting) else plain

    def limits(self, *, lenient: bool = False) -> Real:
        """The given tolerances; where there is none, the default limit or, if lenient, no limit."""
        default = self.sizes * [[_DK_LIMIT], [_DF_LIMIT]] + [[0.0], [_DF_ROUNDING]]
        return np.where(np.array(self.given)[:, None], self.aims, np.inf if lenient else default)

    def relative_errors(self, law: Dielectric) -> Real:
        return np.asarray(self._distance(law) / self.sizes)

    def misses(self, law: Dielectric, allowed: Real) -> Real:
        return np.asarray(self._distance(law) / (allowed + _NOISE_COVERAGE * self.noise))

    def excess(self, law: Dielectric, allowed: Real) -> float:
        """Above 1 where the law misses by more than is allowed, noise aside. One point in 100 may stray."""
        misses = np.sort(self.misses(law, allowed).max(axis=0))
        return float(misses[-1 - (len(misses) // 100 if self.noise.any() else 0)])

    def meets_aim(self, law: Dielectric) -> bool:
        return bool((self._distance(law) <= self.aims).all())

    def meets_datasheet(self, law: Dielectric) -> bool:
        """Whether a few points are followed as closely as a datasheet's Dk deserves."""
        allowed = self.aims + self.noise + self.sizes * [[_DATASHEET_DK_SCATTER], [0.0]]
        return bool(self.is_sparse and not any(self.given) and (self._distance(law) <= allowed).all())

    def could_meet_aim(self, fit: Relaxations) -> bool:
        return not self.is_noisy and bool(np.mean((self._distance(debye_from(fit)) / self.aims) ** 2) < 1)

    def agree(self, law: Dielectric, other: Dielectric) -> bool:
        return bool((abs(self._evaluate(law) - self._evaluate(other)) <= self.aims / 2).all())

    def _evaluate(self, law: Dielectric) -> Real:
        return np.array([law.dk(self.spectrum.frequency), law.df(self.spectrum.frequency)])

    def _distance(self, law: Dielectric) -> Real:
        return abs(self._evaluate(law) - self.values)

    def _noise(self) -> Real:
        """The stated uncertainty, or else the scatter that is neither smooth nor causal.

        Differences alone would take a coarsely sampled peak for noise, and residuals alone a smooth table
        that is not causal.
        """
        noise = np.zeros_like(self.values)
        if self.distinct >= _FEWEST_FOR_NOISE:
            position = np.log(self.spectrum.frequency)
            rough = np.array([point_to_point_noise(position, row, self.window) for row in self.values])
            problem = self._binned(np.hypot(rough, self.sizes * [[1e-4], [1e-3]]), conducting=True)
            closest = debye_from(fit_strengths(problem, dense_log_taus(problem, 5)))
            left = np.array([local_spread(row, self.window) for row in self._distance(closest)])
            noise = np.minimum(rough, 1.5 * left)
        for row, stated in enumerate((self.spectrum.u_dk, self.spectrum.u_df)):
            if stated is not None:
                noise[row] = stated
        return noise

    def _binned(self, scales: Real, conducting: bool) -> Problem:
        """Weighted means over narrow bins, so that a long sweep costs no more than a short one."""
        position = np.log10(self.spectrum.frequency)
        per_decade = max(_BINS_PER_DECADE, 300 / max(position[-1] - position[0], 1e-6))
        _, bins = np.unique(np.floor((position - position[0]) * per_decade), return_inverse=True)
        weights = scales**-2.0
        totals = np.array([np.bincount(bins, row) for row in weights])
        dk, df = np.array([np.bincount(bins, row) for row in weights * self.values]) / totals
        frequency = 10 ** (np.bincount(bins, weights[1] * position) / totals[1])
        return permittivity_problem(frequency, dk * (1 - 1j * df), *totals**-0.5, conducting=conducting)


def _shows_conductivity(plain: Problem, conducting: Problem) -> bool:
    """Whether loss rises toward DC in a way that no relaxation near the band explains."""
    log_taus = dense_log_taus(plain, 4)
    log_taus = log_taus[log_taus < plain.log_tau_span[1] + math.log(3)]
    without, with_it = (fit_strengths(problem, log_taus) for problem in (plain, conducting))
    lowest = np.argmin(abs(conducting.s))
    conducted = -(conducting.fixed_shapes[lowest, 1] * with_it.levels[1]).imag
    dominant = conducted > -0.5 * conducting.target[lowest].imag
    count = len(without.residuals)
    return bool(dominant and without.squares - with_it.squares > 10 * max(1, with_it.squares / count))
