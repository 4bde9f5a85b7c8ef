"""Any dielectric law as the fewest positive Debye terms that hold it over a band."""

from dataclasses import replace
from typing import Any

import numpy as np

from modelgen.bands import Band, format_band, log_grid, require_band
from modelgen.errors import InputError, ToleranceError, require_between, warn
from modelgen.fitting.relaxations import (
    Problem,
    Relaxations,
    fewest_within_limits,
    fit_count,
    growing_fits,
    level_worst,
)
from modelgen.materials.dielectrics import Debye, Dielectric, loss_tangent
from modelgen.physics import EPS0, Complex, Real, laplace

DK_TOLERANCE = 0.002
DF_TOLERANCE = 0.01
MAX_POLES = 40


def to_debye(
    dielectric: Dielectric,
    band: Band,
    *,
    poles: int | None = None,
    dk_tolerance: float | None = None,
    df_tolerance: float | None = None,
) -> Debye:
    """The fewest terms within the relative tolerances (0.2 % and 1 % unless given), or the best `poles`.

    With `poles`, only a tolerance that is given is enforced. The DC conductivity carries over exactly.
    """
    require_band(band)
    require_fit_options(poles, dk_tolerance, df_tolerance)
    # A slightly tighter aim covers the peaks between the samples.
    aims = 0.97 * (dk_tolerance or DK_TOLERANCE), 0.97 * (df_tolerance or DF_TOLERANCE)
    debye = closest_debye(dielectric, band, poles, *aims)
    if poles is None:
        dk_tolerance, df_tolerance = dk_tolerance or DK_TOLERANCE, df_tolerance or DF_TOLERANCE
    dk_error, df_error = band_errors(debye, dielectric, band)
    if dk_error > (dk_tolerance or np.inf) or df_error > (df_tolerance or np.inf):
        raise ToleranceError(
            f"{len(debye.strengths)} poles hold Dk to {dk_error:.2%} and Df to {df_error:.2%} over "
            f"{format_band(band)}, which misses the tolerance; allow more poles or narrow the band"
        )
    if dk_error > (dk_tolerance or DK_TOLERANCE) or df_error > (df_tolerance or DF_TOLERANCE):
        warn(f"{poles} poles hold Dk only to {dk_error:.2%} and Df to {df_error:.2%} over {format_band(band)}")
    return debye


def closest_debye(
    dielectric: Dielectric,
    band: Band,
    poles: int | None,
    dk_aim: float,
    df_aim: float,
    tau_limits: tuple[float, float] = (0.0, np.inf),
) -> Debye:
    """The fit behind `to_debye`, whether or not it meets the aims. Loss too slow for the limits is conductivity."""
    frequency = log_grid(*band, per_decade=max(16, poles or 0), at_least=24)
    insulating: Any = dielectric
    permittivity = replace(insulating, conductivity=0.0).permittivity(frequency)
    if permittivity.real.min() < 1 - 1e-9:
        raise InputError(f"the law's Dk falls below 1 within {format_band(band)}; narrow the band")
    as_it_is = None
    if isinstance(dielectric, Debye) and all(tau_limits[0] <= x <= tau_limits[1] for x in dielectric.relaxation_times):
        as_it_is = dielectric
        if len(as_it_is.strengths) <= (poles or 0):
            return as_it_is
    scales = dk_aim * permittivity.real, df_aim * relevant_df(dielectric.df(frequency))
    too_slow = 2 * np.pi * band[0] * tau_limits[1] < 10
    problem = replace(
        permittivity_problem(frequency, permittivity, *scales, conducting=too_slow), tau_limits=tau_limits
    )
    if poles is not None:
        fit = best_with(problem, poles)
    else:
        fit = fewest_within_limits(problem, min(len(as_it_is.strengths) - 1, MAX_POLES) if as_it_is else MAX_POLES)
        if as_it_is and fit.worst > 1:
            return as_it_is
    debye = debye_from(fit)
    return replace(debye, conductivity=debye.conductivity + dielectric.conductivity)


def stated_tolerances(
    poles: int | None, dk_tolerance: float | None, df_tolerance: float | None, errors: tuple[float, float]
) -> tuple[float, float]:
    """What a file of `to_debye`'s terms is held to. A fixed number of poles is held to what it reached."""
    dk, df = (1.02 * error + 1e-6 for error in errors) if poles else (DK_TOLERANCE, DF_TOLERANCE)
    return dk_tolerance or dk, df_tolerance or df


def band_errors(model: Dielectric, exact: Dielectric, band: Band) -> tuple[float, float]:
    frequency = log_grid(*band, per_decade=100)
    return relative_errors(model.permittivity(frequency), exact.permittivity(frequency))


def relative_errors(permittivity: Complex, exact: Complex, least_df: float = 0.0) -> tuple[float, float]:
    """The worst relative errors of Dk and of Df. A Df under `least_df` counts as that much."""
    df = loss_tangent(exact)
    df_error = abs(loss_tangent(permittivity) - df) / np.maximum(relevant_df(df), least_df)
    return float(abs(permittivity.real / exact.real - 1).max()), float(df_error.max())


def relevant_df(df: Real) -> Real:
    """What errors in Df are relative to: Df itself, except in tails too small to matter."""
    return np.maximum(df, np.clip(0.01 * df.max(), 1e-7, 1e-4))


def require_fit_options(poles: int | None, dk_tolerance: float | None, df_tolerance: float | None) -> None:
    if poles is not None:
        require_between("the number of poles", poles, 1, MAX_POLES)
    for name, tolerance in (("Dk", dk_tolerance), ("Df", df_tolerance)):
        if tolerance is not None:
            require_between(f"the relative tolerance of {name}", tolerance, 1e-6, 1)


def permittivity_problem(
    frequency: Real, permittivity: Complex, dk_scale: Real, df_scale: Real, *, conducting: bool = False
) -> Problem:
    """Residuals of Dk and Df, each over its own scale, so that the small imaginary part is not lost.

    eps'' - Df eps' stands for the error of Df because it is linear in the model.
    """
    s = laplace(frequency)
    weights = np.array([1 / dk_scale, (1j - loss_tangent(permittivity)) / (permittivity.real * df_scale)])
    shapes = [np.ones_like(s), 1 / (s * EPS0)] if conducting else [np.ones_like(s)]
    return Problem(s, permittivity - 1, weights, np.column_stack(shapes))


def debye_from(fit: Relaxations) -> Debye:
    return Debye(1 + float(fit.levels[0]), *fit.terms(), conductivity=float(fit.levels[1:].sum()))


def best_with(problem: Problem, poles: int) -> Relaxations:
    """The smallest worst error with at most this many poles."""
    fit = fit_count(problem, poles)
    if not fit.strengths.all():
        # Even spacing wasted a pole, so the loss has structure: place the poles one at a time.
        fit = min(fit, *growing_fits(problem, poles), key=lambda found: found.squares)
    return level_worst(problem, fit)
