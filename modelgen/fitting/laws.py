"""Weighted least squares for the dielectric laws that have a few parameters."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from modelgen.fitting.relaxations import Problem, non_negative_solution
from modelgen.materials.dielectrics import (
    ColeCole,
    ConstantPhase,
    Dielectric,
    DjordjevicSarkar,
    HavriliakNegami,
    wideband_corners,
)
from modelgen.physics import Real


def law_residuals(problem: Problem, law: Dielectric) -> Real:
    return problem.rows(law.permittivity(_frequency(problem))[:, None] - 1)[:, 0] - problem.wanted


def fit_djordjevic_sarkar(problem: Problem) -> Dielectric:
    frequency = _frequency(problem)
    unit = DjordjevicSarkar(1.0, 1.0, *wideband_corners((float(frequency[0]), float(frequency[-1]))))
    eps_inf, slope, conductivity = _levels(problem, unit)
    return replace(unit, eps_inf=eps_inf, slope=slope, conductivity=conductivity)


def fit_constant_phase(problem: Problem) -> Dielectric:
    frequency, middle = _frequency(problem), len(problem.s) // 2
    permittivity = problem.target[middle] + 1

    def law(values: Real) -> Dielectric:
        return ConstantPhase(float(values[0]), float(values[1]), float(frequency[middle]))

    start = [max(permittivity.real, 1.0), max(-permittivity.imag / permittivity.real, 0.0)]
    return _best(problem, law, [start], [1, 0], [np.inf, np.inf])


def fit_cole_cole(problem: Problem) -> Dielectric:
    return _fit_peak(problem, ColeCole, [0.2], [0.0], [0.98])


def fit_havriliak_negami(problem: Problem) -> Dielectric:
    return _fit_peak(problem, HavriliakNegami, [0.2, 0.7], [0.0, 0.02], [0.98, 1.0])


def _fit_peak(
    problem: Problem, peak: Callable[..., Dielectric], start: list[float], lowest: list[float], highest: list[float]
) -> Dielectric:
    def law(values: Real) -> Dielectric:
        shape = [float(np.exp(values[0])), *values[1:].tolist()]
        eps_inf, strength, conductivity = _levels(problem, peak(1.0, 1.0, *shape))
        return peak(eps_inf, max(strength, 1e-12), *shape, conductivity)

    low, high = problem.log_tau_bounds
    starts = [[log_tau, *start] for log_tau in np.linspace(*problem.log_tau_span, 4)]
    return _best(problem, law, starts, [low, *lowest], [high, *highest])


def _best(
    problem: Problem,
    law: Callable[[Real], Dielectric],
    starts: list[list[float]],
    lowest: list[float],
    highest: list[float],
) -> Dielectric:
    def residuals(values: Real) -> Real:
        return law_residuals(problem, law(values))

    found = (least_squares(residuals, start, bounds=(lowest, highest), method="dogbox") for start in starts)
    return law(min(found, key=lambda result: result.cost).x)


def _levels(problem: Problem, unit: Dielectric) -> tuple[float, float, float]:
    """eps_inf, the factor on the relaxation of `unit`, and the conductivity if the problem has one."""
    shape = unit.permittivity(_frequency(problem)) - 1
    levels = non_negative_solution(problem.rows(np.column_stack([shape, problem.fixed_shapes])), problem.wanted)
    return 1 + float(levels[1]), float(levels[0]), float(levels[2:].sum())


def _frequency(problem: Problem) -> Real:
    return problem.s.imag / (2 * np.pi)


LAW_FITS: dict[str, Callable[[Problem], Dielectric]] = {
    "djordjevic-sarkar": fit_djordjevic_sarkar,
    "constant-phase": fit_constant_phase,
    "cole-cole": fit_cole_cole,
    "havriliak-negami": fit_havriliak_negami,
}
