"""Extraction from lines, and how its result is shown."""

from dataclasses import asdict, replace

import numpy as np

from extraction.line_fit import LineFit, model_gamma
from extraction.lines import LineExtraction, extract_lines
from extraction.propagation import misfit
from modelgen.bands import format_band, format_frequency
from modelgen.exporters.tables import csv_text
from modelgen.physics import DB_PER_NEPER, Real
from modelgen.readers.quantities import LENGTH, NUMBER, parse_band
from modelgen_cli.material_jobs import metal, named
from modelgen_cli.outcome import Outcome, tabulated
from modelgen_cli.settings import Settings, word

_ROWS_SHOWN = 6


def from_lines(settings: Settings, material_settings: Settings) -> tuple[LineExtraction, Outcome]:
    section = settings.get("section", settings.section)
    result = extract_lines(
        settings.need("files", settings.paths),
        settings.need("lengths", LENGTH.many),
        section,
        conductor=metal(material_settings),
        **settings.given(band=parse_band, switch_terms=settings.paths, fit_roughness=word, eps_eff=NUMBER),
    )
    outcome = _sample_rows(point_columns(result))
    if section and result.fit:
        material, described = named(result.fit.material, material_settings)
        fit = replace(result.fit, material=material)
        result = replace(result, fit=fit)
        outcome.add(described)
        outcome.data |= described.data
        _add_fit(outcome, fit)
        eps_eff, loss = misfit(result.propagation, model_gamma(section, material, result.propagation.frequency))
        outcome.lines.append(f"Material against measurement: {describe_misfit(eps_eff, loss)}")
        outcome.data |= {"eps_eff_rms": eps_eff, "loss_rms_db_per_m": loss}
    return result, outcome


def describe_misfit(eps_eff: float, loss: float) -> str:
    return f"{eps_eff:.3%} rms in eps_eff, {loss:.3g} dB/m rms"


def point_columns(result: LineExtraction) -> dict[str, Real]:
    measured, points = result.propagation, result.points
    if points is not None:
        measured = measured._only(np.isin(measured.frequency, points.frequency))
    return {
        "frequency_hz": measured.frequency,
        **({name: getattr(points, name) for name in ("dk", "df", "u_dk", "u_df")} if points else {}),
        "eps_eff": measured.eps_eff,
        "loss_db_per_m": measured.loss_db_per_m,
        "u_eps_eff": 2 * measured.eps_eff * measured.u_gamma.imag / measured.gamma.imag,
        "u_loss_db_per_m": DB_PER_NEPER * measured.u_gamma.real,
    }


def points_csv(result: LineExtraction) -> str:
    return csv_text(point_columns(result))


def _sample_rows(columns: dict[str, Real]) -> Outcome:
    frequency = columns["frequency_hz"]
    band = float(frequency[0]), float(frequency[-1])
    round_values = [m * 10.0**e for e in range(15) for m in (1, 2, 5) if band[0] <= m * 10.0**e < 0.9 * band[1]]
    rows = sorted({int(np.argmin(abs(frequency - at))) for at in [*round_values, band[1]][-_ROWS_SHOWN:]})
    shown: dict[str, Real] = {
        name: columns[name][rows] for name in ("eps_eff", "loss_db_per_m", "dk", "df") if name in columns
    }
    samples = tabulated(frequency[rows].tolist(), shown)
    lines = [f"From {len(frequency)} frequencies, {format_band(band)}:", *samples.lines]
    return Outcome(lines, {"band_hz": band, "frequencies": len(frequency), "samples": samples.data})


def _add_fit(outcome: Outcome, fit: LineFit) -> None:
    outcome.lines.append(
        f"At {format_frequency(fit.frequency)}: Dk {fit.dk.value:.4f} +- {fit.dk.uncertainty:.2g}, "
        f"Df {fit.df.value:.5f} +- {fit.df.uncertainty:.2g} (one sigma, with the sizes and lengths taken as exact)"
    )
    if fit.roughness_loss and fit.material.conductor and fit.material.conductor.roughness:
        outcome.lines.append(
            f"Roughness: {fit.roughness_loss.value:.1%} +- {fit.roughness_loss.uncertainty:.1%} of the loss at the "
            f"top of the band if Df is flat (correlation with Df {fit.roughness_df_correlation:.2f})"
        )
    outcome.data |= {
        "frequency_hz": fit.frequency,
        "dk": fit.dk.value,
        "u_dk": fit.dk.uncertainty,
        "df": fit.df.value,
        "u_df": fit.df.uncertainty,
        "roughness_loss": fit.roughness_loss and asdict(fit.roughness_loss),
        "roughness_df_correlation": fit.roughness_df_correlation,
    }
