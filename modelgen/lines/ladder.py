"""A line as equal T cells of positive R, L and C, which is passive by construction."""

import math
from bisect import bisect_left
from dataclasses import dataclass

import numpy as np

from modelgen.bands import format_frequency, log_grid
from modelgen.errors import ToleranceError
from modelgen.fitting.foster import RESONANCES, Foster, network_from, resonance_shapes
from modelgen.fitting.relaxations import Problem, fewest_within_limits
from modelgen.lines.line import UniformLine, scattering, wave_constants
from modelgen.lines.sampling import band_frequencies, references
from modelgen.physics import Complex, Real, laplace

MAX_ELEMENTS = 20_000
_MAX_BRANCHES = 24


@dataclass(frozen=True)
class Ladder:
    """`series` and `shunt` are those of the whole length."""

    series: Foster
    shunt: Foster
    cells: int

    def s_parameters(self, frequency: Real, reference: float) -> Complex:
        exponent, impedance = wave_constants(self.series(frequency), self.shunt(frequency))
        half_cell = np.arcsinh(exponent / (2 * self.cells))
        return scattering(impedance * np.cosh(half_cell), np.exp(-2 * self.cells * half_cell), reference)


def cells_needed(line: UniformLine, fmax: float, tolerance: float) -> float:
    """An estimate: N cells add theta^3 / 24 N^2 to an electrical length theta."""
    exponent = line.propagation_constant(fmax)[0] * line.length
    return math.sqrt(abs(exponent) ** 3 / (12 * tolerance))


def fit_ladder(line: UniformLine, fmax: float, tolerance: float) -> tuple[Ladder, float]:
    """The ladder with the fewest cells within `tolerance` up to fmax, and its worst error."""
    frequency = band_frequencies(line, fmax)
    exact = {reference: line.s_parameters(frequency, reference) for reference in references(line, fmax)}
    for aim in (tolerance / 3, tolerance / 20):
        series, shunt = _networks(line, fmax, aim)

        def error(cells: int, series: Foster = series, shunt: Foster = shunt) -> float:
            ladder = Ladder(series, shunt, cells)
            return max(float(abs(ladder.s_parameters(frequency, r) - s).max()) for r, s in exact.items())

        per_cell = 4 + 2 * sum(len(part.strengths) + len(part.resonances) for part in (series, shunt))
        counts = range(1, MAX_ELEMENTS // per_cell + 1)
        if error(counts[-1]) <= 0.95 * tolerance:
            cells = counts[bisect_left(counts, True, key=lambda cells: error(cells) <= 0.95 * tolerance)]
            return Ladder(series, shunt, cells), error(cells)
        if cells_needed(line, fmax, tolerance) > 3 * counts[-1]:
            break
    too_long = cells_needed(line, fmax, tolerance) > counts[-1]
    cause = f"needs over {MAX_ELEMENTS} elements" if too_long else "cannot follow the section's dispersion"
    raise ToleranceError(
        f"a ladder within {tolerance:g} up to {format_frequency(fmax)} {cause}; "
        f"{counts[-1]} cells are off by {error(counts[-1]):.1e}. "
        "Use the default model, loosen the tolerance or lower fmax"
    )


def _networks(line: UniformLine, fmax: float, aim: float) -> tuple[Foster, Foster]:
    frequency = np.union1d(log_grid(fmax / 1e6, fmax, 8), np.linspace(fmax / 20, fmax, 20))
    s = laplace(frequency)
    series, shunt = (x * line.length for x in line._per_metre(frequency))
    exponent, _ = wave_constants(series, shunt)
    # A relative error d in Z or Y moves S by about d |gamma l| / 2, less what the line's loss hides.
    sensitivity = np.maximum(abs(exponent) * np.exp(-exponent.real), np.minimum(abs(exponent), 0.5))
    relative = np.minimum(aim / sensitivity, max(aim, 0.01))

    def network(values: Complex, at_dc: float) -> Foster:
        weights = np.array([[1], [1j]]) * abs(s / values) / relative
        omegas = 2 * np.pi * RESONANCES * fmax
        shapes = np.column_stack([np.ones_like(s), resonance_shapes(s, omegas)])
        # The resonances are for modal dispersion, which makes L and C rise with frequency.
        rises = np.diff((values / s).real).max() > 1e-9 * abs(values / s).min()
        problem = Problem(s, (values - at_dc) / s, weights, shapes if rises else shapes[:, :1])
        fit = fewest_within_limits(problem, _MAX_BRANCHES)
        return network_from(fit, at_dc, fit.levels[1:], omegas)

    resistance, conductance = line._at_dc()
    return network(series, resistance), network(shunt, conductance)
