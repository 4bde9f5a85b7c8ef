"""Extraction from transmission lines: two or more lengths, or one that is de-embedded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from extraction.line_fit import LineFit, fit_line_material, flat_df_misfit, model_gamma
from extraction.line_hypotheses import ROUGHNESS_FITS
from extraction.line_points import mapped_points
from extraction.propagation import Propagation, measure_propagation, misfit, rms
from extraction.sweeps import read_two_ports
from modelgen.bands import Band, format_frequency, require_band
from modelgen.errors import InputError, ToleranceError, located, require_between, unknown_word, warn
from modelgen.files import PathLike
from modelgen.materials.conductor import Conductor
from modelgen.materials.spectrum import Spectrum
from modelgen.physics import DB_PER_NEPER, Complex
from modelgen.sections.kinds import describe_section
from modelgen.sections.section import Section, warn_outside_range

MAX_LINES = 30
_HOPELESS = 0.05
# Phase and group delay differ by up to about this part, which is how far the slope can place the branch.
_GROUP_EXCESS = 0.12


@dataclass(frozen=True)
class LineExtraction:
    """`points` and `fit` need a section."""

    propagation: Propagation
    points: Spectrum | None = None
    fit: LineFit | None = None


def extract_lines(
    files: Sequence[PathLike],
    lengths: Sequence[float],
    section: Section | None = None,
    *,
    band: Band | None = None,
    switch_terms: Sequence[PathLike] = (),
    conductor: Conductor | None = None,
    fit_roughness: str = "auto",
    eps_eff: float | None = None,
) -> LineExtraction:
    """gamma from Touchstone files of lines that differ only in length, and with a section their material.

    Only the differences of `lengths` matter, unless there is one line, which must have no launches.
    `conductor` is what is known of the metal. `fit_roughness` is "auto" (where the data can tell it from
    Df), "never", or a model to fit in any case. `eps_eff` settles the branch of a sweep far above DC.
    """
    _require_lengths(files, lengths)
    if fit_roughness not in (choices := ("auto", "never", *ROUGHNESS_FITS)):
        raise unknown_word("roughness fit", fit_roughness, choices)
    if band is not None:
        require_band(band)
    if eps_eff is not None:
        require_between("eps_eff", eps_eff, 1, 1e4)
    conductor = conductor or Conductor()
    frequency, s = read_two_ports(files, band, switch_terms)
    names = ", ".join(Path(file).name for file in files)
    if len(files) == 1:
        warn(f"{names} is taken as a bare line: any launches in it would pass for delay and loss of the material")
    with located(names):
        measured = measure_propagation(frequency, s, np.array(lengths, float), eps_eff)
        if eps_eff is None:
            measured = _on_best_branch(measured, lengths, section, conductor)
        if section is None:
            return LineExtraction(measured)
        points = mapped_points(measured, section, conductor)
        fit = fit_line_material(measured, section, conductor, fit_roughness)
        if (fitted := fit.material.conductor) and fitted != conductor:
            points = mapped_points(measured, section, fitted)
    source = f"extracted from {names} as {describe_section(section)}"
    result = LineExtraction(measured, points, replace(fit, material=replace(fit.material, source=source)))
    warn_outside_range(section, fit.material, float(measured.frequency[-1]))
    _judge_misfit(result, model_gamma(section, fit.material, measured.frequency))
    return result


def _require_lengths(files: Sequence[PathLike], lengths: Sequence[float]) -> None:
    if len(files) != len(lengths):
        raise InputError(f"{len(files)} files but {len(lengths)} lengths; give one length for each file, in order")
    require_between("the number of lines", len(files), 1, MAX_LINES)
    for length in lengths:
        require_between("a length", length, 1e-6 if len(lengths) == 1 else 0, 1e4, " m")
    if len(lengths) > 1 and np.ptp(lengths) < 1e-7:
        raise InputError("the lengths are equal, but the launches cancel only between lines of different length")


def _on_best_branch(
    measured: Propagation, lengths: Sequence[float], section: Section | None, conductor: Conductor
) -> Propagation:
    """Far above DC the phase's slope picks the branch, and dispersion misleads it. A section knows better."""
    spans = np.array(lengths) - (min(lengths) if len(lengths) > 1 else 0)
    shortest = spans[spans > 0].min()
    steps = (shortest / parts for parts in range(1, 6))
    step = next((x for x in steps if np.allclose(spans / x, np.rint(spans / x), atol=0.02)), 0.0)
    turns = measured.gamma[0].imag * step / (2 * np.pi)
    reach = math.floor(_GROUP_EXCESS * turns + 0.5)
    if reach == 0:
        return measured
    if section is not None:
        shifts = range(-min(reach, 12) - 1, 2)
        branches = (replace(measured, gamma=measured.gamma + 2j * np.pi * shift / step) for shift in shifts)
        slower_than_light = [measured, *(branch for branch in branches if np.median(branch.eps_eff) > 1)]
        measured = min(slower_than_light, key=lambda branch: flat_df_misfit(branch, section, conductor))
    if section is None or reach > 2:
        warn(
            f"the sweep starts {turns:.0f} turns of phase above DC, at {format_frequency(measured.frequency[0])}; "
            f"one turn miscounted would move eps_eff by {2 / turns:.0%}. Confirm it with --eps-eff"
        )
    return measured


def _judge_misfit(result: LineExtraction, model: Complex) -> None:
    measured = result.propagation
    excess = np.median(model.real - measured.gamma.real)
    noise = rms(measured.u_gamma.real)
    eps_eff, loss = misfit(measured, model)
    assert result.points is not None
    if np.median(result.points.df) < -1e-5 and excess > noise / 2:
        warn("the metal alone would lose more than was measured, so Df is not known; check the section and metal")
    if np.median(abs(model.imag / measured.gamma.imag - 1)) > _HOPELESS / 2:
        raise ToleranceError(
            f"no causal material in this section comes within {_HOPELESS:.0%} of the measured eps_eff; "
            "check the lengths and their order, the section and the metal"
        )
    beyond_noise = (abs(model.imag - measured.gamma.imag) - 2 * measured.u_gamma.imag) / measured.gamma.imag
    if 2 * np.quantile(beyond_noise, 0.9) > 0.01 or loss > DB_PER_NEPER * (0.05 * rms(measured.gamma.real) + 2 * noise):
        warn(
            f"the material misses the measurement by {eps_eff:.2%} rms in eps_eff and {loss:.3g} dB/m rms, more "
            "than noise explains; check the section, or narrow the band"
        )
