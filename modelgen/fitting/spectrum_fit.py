"""A causal law for a table of Dk and Df: one point, a few from a datasheet, or a noisy sweep."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from modelgen.bands import HIGHEST_FREQUENCY, format_frequency
from modelgen.errors import InputError, ToleranceError, unknown_word, warn
from modelgen.fitting.debye import MAX_POLES, best_with, debye_from, require_fit_options, to_debye
from modelgen.fitting.laws import LAW_FITS, law_residuals
from modelgen.fitting.relaxations import fit_strengths, growing_fits, level_worst
from modelgen.fitting.weighted_spectrum import WeightedSpectrum
from modelgen.materials.dielectrics import LAWS, Debye, Dielectric, describe_law, wideband_corners
from modelgen.materials.spectrum import Spectrum
from modelgen.physics import NEAR_DC

MODELS = ("auto", *LAWS)
_FEWEST_POINTS = {"cole-cole": 3, "havriliak-negami": 3}
# A step of 1/stiffness between neighbouring strengths costs as much as one point missed by its scale.
_STIFFNESS = 3.0


@dataclass(frozen=True)
class SpectrumFit:
    """The errors are the worst relative distances from the points, noise included."""

    dielectric: Dielectric
    dk_error: float
    df_error: float


def fit_spectrum(
    spectrum: Spectrum,
    model: str = "auto",
    *,
    poles: int | None = None,
    dk_tolerance: float | None = None,
    df_tolerance: float | None = None,
) -> SpectrumFit:
    """Fit a passive law. "auto" is Djordjevic-Sarkar where that describes the data, and Debye elsewhere.

    Tolerances are relative, and are held beyond the data's noise. Where none is given the fit aims at
    0.2 % in Dk and 1 % in Df, warns past those, and fails past 3 % and 20 %, unless `poles` is fixed.
    """
    if model not in MODELS:
        raise unknown_word("model", model, MODELS)
    if poles is not None and model in LAW_FITS:
        raise InputError(f"a number of poles applies to the debye model, not to {model}")
    if len(np.unique(spectrum.frequency)) < _FEWEST_POINTS.get(model, 1):
        raise InputError(f"the {model} law needs at least {_FEWEST_POINTS[model]} frequencies")
    require_fit_options(poles, dk_tolerance, df_tolerance)
    data = WeightedSpectrum(spectrum, dk_tolerance, df_tolerance)
    tried = []
    for law in _candidates(data, model, poles):
        tried.append(law)
        if data.excess(law, data.limits(lenient=poles is not None)) <= 1:
            break
    else:
        law = min(tried, key=lambda law: data.excess(law, data.limits()))
        raise ToleranceError(
            f"the closest causal fit ({describe_law(law)}) misses {_worst_miss(data, law, data.limits())}; "
            "check the table, or choose another model or a wider tolerance"
        )
    if data.excess(law, data.aims) > 1:
        warn(f"the causal fit ({describe_law(law)}) misses {_worst_miss(data, law, data.aims)}")
    return SpectrumFit(law, *(float(error.max()) for error in data.relative_errors(law)))


def _candidates(data: WeightedSpectrum, model: str, poles: int | None) -> Iterator[Dielectric]:
    """In order of preference."""
    if model in LAW_FITS:
        yield LAW_FITS[model](data.problem)
        return
    if poles is not None:
        yield _fixed_count(data, poles)
        return
    wideband = LAW_FITS["djordjevic-sarkar"](data.problem)
    if model == "auto" and (data.meets_aim(wideband) or data.meets_datasheet(wideband)):
        yield wideband
    debye = _fewest_poles(data)
    if not data.is_sparse:
        if model == "auto" and _cost(data, wideband) <= _cost(data, debye):
            yield wideband
        yield debye
        return
    # Few points fix few poles. More could do anything between the points, so a smooth curve leads there.
    if data.meets_aim(debye) and _parameters(debye) < data.distinct:
        yield debye
    low, high = data.spectrum.band
    for stiffness in (_STIFFNESS, _STIFFNESS / 10) if any(data.given) else (_STIFFNESS,):
        yield to_debye(
            _smooth_curve(data, stiffness),
            (max(low / 10, NEAR_DC), min(max(high * 10, min(high * 1e3, 1e11)), HIGHEST_FREQUENCY)),
            dk_tolerance=max(data.dk_aim / 2, 1e-6),
            df_tolerance=max(data.df_aim / 2, 1e-6),
        )


def _fixed_count(data: WeightedSpectrum, poles: int) -> Debye:
    if data.is_sparse and 2 * poles + 1 > data.distinct:
        return to_debye(_smooth_curve(data, _STIFFNESS), data.spectrum.band, poles=poles)
    if data.is_noisy:
        return debye_from(min(growing_fits(data.problem, poles), key=lambda fit: fit.squares))
    return debye_from(best_with(data.problem, poles))


def _fewest_poles(data: WeightedSpectrum) -> Debye:
    """Add poles until the aim is met, or until they explain no more than chance would."""
    laws: list[Debye] = []
    best = 0
    for count, fit in enumerate(growing_fits(data.problem, min(MAX_POLES, data.distinct))):
        laws.append(debye_from(fit))
        if data.meets_aim(laws[-1]):
            return laws[-1]
        if data.could_meet_aim(fit) and data.meets_aim(level := debye_from(level_worst(data.problem, fit))):
            return level
        if _cost(data, laws[-1]) < _cost(data, laws[best]):
            best = count
        if count >= best + 3:
            break
    return next(law for law in laws if data.agree(law, laws[best]))


def _parameters(law: Dielectric) -> int:
    return (2 * len(law.strengths) + 1 if isinstance(law, Debye) else 2) + (law.conductivity > 0)


def _cost(data: WeightedSpectrum, law: Dielectric) -> float:
    """Schwarz's information criterion, with the size of the noise left free."""
    residuals = law_residuals(data.problem, law)
    count = len(residuals)
    return count * math.log(residuals @ residuals + 1e-12) + _parameters(law) * math.log(count)


def _smooth_curve(data: WeightedSpectrum, stiffness: float) -> Debye:
    """Closely spaced relaxations that follow the points and otherwise stay flat, as Djordjevic-Sarkar is."""
    slowest, fastest = (-math.log(2 * math.pi * corner) for corner in wideband_corners(data.spectrum.band))
    log_taus = np.linspace(fastest, slowest, round(slowest - fastest) + 1)
    typical_strength = max(float(np.median(data.spectrum.dk * abs(data.spectrum.df))), 1e-9)
    return debye_from(fit_strengths(data.datasheet_problem, log_taus, stiffness / typical_strength))


def _worst_miss(data: WeightedSpectrum, law: Dielectric, allowed: np.ndarray) -> str:
    quantity, row = np.unravel_index(np.argmax(data.misses(law, allowed)), allowed.shape)
    error = data.relative_errors(law)[quantity, row]
    return f"{('Dk', 'Df')[quantity]} by {error:.2%} at {format_frequency(data.spectrum.frequency[row])}"
