"""The one fitter for sums of relaxations, strength / (1 + s tau), with no strength below zero.

That form is a Debye permittivity, an RC admittance over s and an RL impedance over s. Positive strengths
make each of them causal and passive by construction.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import least_squares, minimize, nnls

from modelgen.physics import Complex, Real

# A relaxation further than this factor outside the data cannot be told from a constant or a conductivity.
_REACH = 300.0


@dataclass(frozen=True, eq=False)
class Problem:
    """Minimise Re(weights * (model - target)); `weights` has one row for each of the two residuals.

    The model is the columns of `fixed_shapes`, each times a level of 0 or more, plus the relaxations.
    """

    s: Complex
    target: Complex
    weights: Complex
    fixed_shapes: Complex
    tau_limits: tuple[float, float] = (0.0, np.inf)

    def rows(self, shapes: Complex) -> Real:
        return np.concatenate((self.weights[:, :, None] * shapes).real)

    @cached_property
    def wanted(self) -> Real:
        return self.rows(self.target[:, None])[:, 0]

    @cached_property
    def log_tau_span(self) -> tuple[float, float]:
        return -float(np.log(abs(self.s).max())), -float(np.log(abs(self.s).min()))

    @property
    def log_tau_bounds(self) -> tuple[float, float]:
        low = max(self.log_tau_span[0] - np.log(_REACH), np.log(self.tau_limits[0] + 1e-300))
        high = min(self.log_tau_span[1] + np.log(_REACH), np.log(self.tau_limits[1]))
        return min(low, high - 1), high

    def matrix(self, log_taus: Real) -> Real:
        return self.rows(np.hstack([self.fixed_shapes, 1 / (1 + self.s[:, None] * np.exp(log_taus))]))

    def slopes(self, log_taus: Real) -> Real:
        """Each relaxation's column, differentiated by its log(tau)."""
        x = self.s[:, None] * np.exp(log_taus)
        return self.rows(-x / (1 + x) ** 2)


@dataclass(frozen=True, eq=False)
class Relaxations:
    levels: Real
    strengths: Real
    log_taus: Real
    residuals: Real

    @property
    def worst(self) -> float:
        return float(abs(self.residuals).max())

    @property
    def squares(self) -> float:
        return float(self.residuals @ self.residuals)

    def terms(self) -> tuple[tuple[float, ...], tuple[float, ...]]:
        """The strengths that are not zero and their time constants, slowest first."""
        order = [index for index in np.argsort(-self.log_taus) if self.strengths[index] > 0]
        return tuple(self.strengths[order].tolist()), tuple(np.exp(self.log_taus[order]).tolist())


def non_negative_solution(matrix: Real, wanted: Real) -> Real:
    scale = np.linalg.norm(matrix, axis=0) + 1e-300
    return np.asarray(nnls(matrix / scale, wanted, maxiter=200 * len(scale))[0] / scale)


def fit_strengths(problem: Problem, log_taus: Real, smoothing: float = 0.0) -> Relaxations:
    """The best strengths for these time constants. `smoothing` weighs the steps between neighbours."""
    matrix = problem.matrix(log_taus)
    if not smoothing:
        return _result(problem, non_negative_solution(matrix, problem.wanted), log_taus)
    steps = smoothing * np.diff(np.eye(matrix.shape[1])[problem.fixed_shapes.shape[1] :], axis=0)
    wanted = np.concatenate([problem.wanted, np.zeros(len(steps))])
    return _result(problem, non_negative_solution(np.vstack([matrix, steps]), wanted), log_taus)


def dense_log_taus(problem: Problem, per_decade: float) -> Real:
    low, high = problem.log_tau_bounds
    return np.linspace(low, high, round(per_decade * (high - low) / np.log(10)) + 1)


def fit_count(problem: Problem, count: int, fewer: Relaxations | None = None) -> Relaxations:
    """Least squares with `count` relaxations, from even spacing and from the fit with one fewer."""
    if count == 0:
        return fit_strengths(problem, np.empty(0))
    low, high = np.clip(np.add(problem.log_tau_span, [-0.5, 0.5]), *problem.log_tau_bounds)
    starts = [np.linspace(low, high, count) if count > 1 else np.array([(low + high) / 2])]
    if fewer is not None:
        trials = (np.append(fewer.log_taus, extra) for extra in dense_log_taus(problem, 2))
        starts.append(min(trials, key=lambda log_taus: fit_strengths(problem, log_taus).squares))
    return min((_search(problem, start) for start in starts), key=lambda fit: fit.squares)


def growing_fits(problem: Problem, most: int) -> Iterator[Relaxations]:
    """The fits with 0, 1, ... `most` relaxations."""
    fit = None
    for count in range(most + 1):
        fit = fit_count(problem, count, fit)
        yield fit


def fewest_within_limits(problem: Problem, most: int) -> Relaxations:
    """The first fit with no residual over 1, or else the closest that was found."""
    closest = None
    stalled = 0
    for fit in growing_fits(problem, most):
        # The worst residual cannot be brought under the least-squares rms.
        if fit.squares <= len(fit.residuals):
            fit = level_worst(problem, fit)
        if fit.worst <= 1:
            return fit
        stalled = stalled + 1 if closest and fit.squares > 0.98 * closest.squares else 0
        if closest is None or fit.worst < closest.worst:
            closest = fit
        if stalled == 3:
            break
    assert closest is not None
    return level_worst(problem, closest)


def level_worst(problem: Problem, fit: Relaxations) -> Relaxations:
    """Lower the worst residual: a minimax polish of a least-squares fit."""
    if fit.worst < 1e-6:
        return fit
    start = np.concatenate([fit.levels, fit.strengths, fit.log_taus])
    linear = len(start) - len(fit.log_taus)

    def residuals(values: Real) -> Real:
        return (problem.matrix(values[linear:]) @ values[:linear] - problem.wanted) / fit.worst

    def jacobian(values: Real) -> Real:
        slopes = problem.slopes(values[linear:]) * values[len(fit.levels) : linear]
        return np.hstack([problem.matrix(values[linear:]), slopes]) / fit.worst

    # Steps are scaled so that each moves the residuals by a like amount.
    step = 3 / np.maximum(np.linalg.norm(jacobian(start), axis=0), 1e-9)
    step[linear:] = np.minimum(step[linear:], 1)
    lowest = np.where(np.arange(len(start)) < linear, 0.0, problem.log_tau_bounds[0])
    highest = np.where(np.arange(len(start)) < linear, np.inf, problem.log_tau_bounds[1])

    def margins(x: Real) -> Real:
        r = residuals(start + step * x[:-1])
        return np.asarray(x[-1] - np.concatenate([r, -r]))

    def margin_slopes(x: Real) -> Real:
        slopes = jacobian(start + step * x[:-1]) * step
        return np.column_stack([np.vstack([-slopes, slopes]), np.ones(2 * len(slopes))])

    last = np.eye(len(start) + 1)[-1]
    found = minimize(
        lambda x: x[-1],
        last,
        jac=lambda _: last,
        method="SLSQP",
        bounds=[*zip((lowest - start) / step, (highest - start) / step, strict=True), (0, None)],
        constraints={"type": "ineq", "fun": margins, "jac": margin_slopes},
        options={"maxiter": 60, "ftol": 1e-4},
    )
    values = np.clip(start + step * found.x[:-1], lowest, highest)
    polished = _result(problem, values[:linear], values[linear:])
    return polished if polished.worst < fit.worst else fit


def _search(problem: Problem, start: Real) -> Relaxations:
    """Variable projection: the strengths are solved exactly inside a search over log(tau)."""
    start = np.clip(start, *problem.log_tau_bounds)
    latest = fit_strengths(problem, start)

    def residuals(log_taus: Real) -> Real:
        nonlocal latest
        if not np.array_equal(log_taus, latest.log_taus):
            latest = fit_strengths(problem, log_taus.copy())
        return latest.residuals

    def jacobian(log_taus: Real) -> Real:
        # Kaufman's approximation (BIT 15, 1975).
        residuals(log_taus)
        active = np.concatenate([latest.levels, latest.strengths]) > 0
        basis, _ = np.linalg.qr(problem.matrix(log_taus)[:, active])
        slopes = problem.slopes(log_taus) * latest.strengths
        return np.asarray(slopes - basis @ (basis.T @ slopes))

    if not latest.strengths.any() or latest.worst < 1e-9:
        return latest
    with np.errstate(divide="ignore", invalid="ignore"):
        found = least_squares(residuals, start, jacobian, problem.log_tau_bounds, ftol=1e-4, max_nfev=50)
    return fit_strengths(problem, found.x)


def _result(problem: Problem, coefficients: Real, log_taus: Real) -> Relaxations:
    fixed = problem.fixed_shapes.shape[1]
    residuals = problem.matrix(log_taus) @ coefficients - problem.wanted
    return Relaxations(coefficients[:fixed], coefficients[fixed:], log_taus, residuals)
