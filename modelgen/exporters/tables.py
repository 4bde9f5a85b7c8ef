"""A line as an RLGC table or as a Touchstone file, and any columns as CSV."""

import math
from collections.abc import Mapping

import numpy as np

from modelgen.bands import log_grid
from modelgen.errors import require_between, warn
from modelgen.exporters.rendering import render
from modelgen.exporters.spice_line import describe_line
from modelgen.lines.line import REFERENCE_IMPEDANCE, UniformLine
from modelgen.lines.rlgc import Rlgc
from modelgen.lines.sampling import require_fmax, ripple_points
from modelgen.physics import Complex, Real

MAX_POINTS = 200_001


def rlgc_csv(line: UniformLine, fmax: float) -> str:
    """Per metre from DC: 20 rows a decade, then even steps of fmax/100 where those are finer."""
    require_fmax(fmax)
    line._check_use((fmax, fmax))
    if (rise := line._modal_rise(fmax)) > 1e-3:
        warn(
            f"modal dispersion raises L and C by up to {rise:.1%}, with no loss to match; a reader that enforces "
            "Kramers-Kronig will undo part of it. dispersion=off in the section leaves it out"
        )
    low = log_grid(min(10.0, fmax / 1e4), fmax / 10, 20)[:-1]
    table = line.rlgc(np.concatenate([[0], low, np.linspace(fmax / 10, fmax, 91)]))
    return csv_text(rlgc_columns(table))


def rlgc_columns(table: Rlgc) -> dict[str, Real]:
    return dict(zip(("frequency_hz", "r", "l", "g", "c"), vars(table).values(), strict=True))


def touchstone(line: UniformLine, fmax: float, *, points: int | None = None) -> str:
    """The exact S-parameters at 50 ohms, in even steps from DC. By default they resolve the line's echo."""
    require_fmax(fmax)
    line._check_use((fmax, fmax))
    if points is None:
        points = 1000 * math.ceil(ripple_points(line, fmax) / 2000) + 1
    require_between("the number of points", points, 2, MAX_POINTS)
    frequency = np.linspace(0, fmax, points)
    header = ["The exact response of the physical model", *describe_line(line)]
    return two_port_text(frequency, line.s_parameters(frequency), header)


def two_port_text(frequency: Real, s: Complex, header: list[str]) -> str:
    pairs = np.ascontiguousarray(s.transpose(0, 2, 1).reshape(-1, 4)).view(float)
    rows = np.column_stack([frequency, pairs]).tolist()
    return render("two_port.s2p", header=header, reference=REFERENCE_IMPEDANCE, rows=rows)


def csv_text(columns: Mapping[str, Real]) -> str:
    return render("table.csv", names=list(columns), rows=np.column_stack(list(columns.values())).tolist())
