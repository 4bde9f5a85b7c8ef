"""A user's RLGC table, moved to the nearest causal and passive one."""

from dataclasses import dataclass

import numpy as np

from modelgen.bands import format_frequency
from modelgen.errors import InputError, warn
from modelgen.fitting.table_network import loss_scale, nearest_network
from modelgen.lines.line import REFERENCE_IMPEDANCE, NetworkLine, scattering, wave_constants
from modelgen.lines.rlgc import Rlgc
from modelgen.physics import C0, Complex, Real, laplace


@dataclass(frozen=True)
class CausalTable:
    """The causal line, and how far it lies from the table at the table's rows.

    `moved` holds the worst relative change of "r", "l", "g" and "c". `s_change` is the worst change of an
    S-parameter at this length.
    """

    line: NetworkLine
    moved: dict[str, float]
    s_change: float


def make_causal(table: Rlgc, length: float, *, source: str = "an RLGC table") -> CausalTable:
    """Fit positive RL and RC networks. Each of R, L, G and C counts by its own relative change.

    Loss is small beside reactance, so a table that is not causal mostly keeps its loss and has L and C moved.
    """
    _require_physical(table)
    frequency = table.frequency
    series = nearest_network(frequency, table.resistance, table.inductance)
    shunt = nearest_network(frequency, table.conductance, table.capacitance)
    fitted = NetworkLine(series, shunt, length, float(frequency.max()), source).rlgc(frequency)
    moved = {
        "r": _worst(fitted.resistance, table.resistance, loss_scale(frequency, table.resistance, table.inductance)),
        "l": _worst(fitted.inductance[frequency > 0], table.inductance[frequency > 0]),
        "g": _worst(fitted.conductance, table.conductance, loss_scale(frequency, table.conductance, table.capacitance)),
        "c": _worst(fitted.capacitance[frequency > 0], table.capacitance[frequency > 0]),
    }
    s_change = float(abs(_s_parameters(fitted, length) - _s_parameters(table, length)).max())
    summary = f"{source}, made causal: {describe_move(moved, s_change)}"
    if frequency.min() > 0 and series.strengths:
        warn(
            f"the RLGC table starts at {format_frequency(frequency.min())}, so the DC resistance of "
            f"{series.at_dc:.4g} ohm/m is an extrapolation; add a row at 0 Hz to fix it"
        )
    if series.resonances or shunt.resonances:
        warn(
            "L or C rises with frequency, as modal dispersion makes it; passive networks follow that only in part, "
            "so model such a line from its section where you can"
        )
    return CausalTable(NetworkLine(series, shunt, length, float(frequency.max()), summary), moved, s_change)


def describe_move(moved: dict[str, float], s_change: float) -> str:
    changes = ", ".join(f"{name.upper()} {100 * change:.2g}%" for name, change in moved.items())
    return f"it moved by up to {changes}, and the S-parameters by {s_change:.1e}"


def _require_physical(table: Rlgc) -> None:
    index = C0 * np.sqrt(table.inductance * table.capacitance)
    if index.max() < 0.9 or index.min() > 1000:
        raise InputError(
            f"L and C give a wave speed of {1 / np.median(index):.3g} times that of light; "
            "the table must be per metre, in henries and farads"
        )


def _worst(fitted: Real, given: Real, scale: Real | None = None) -> float:
    return float(np.max(abs(fitted - given) / (given if scale is None else scale), initial=0.0))


def _s_parameters(table: Rlgc, length: float) -> Complex:
    s = laplace(table.frequency)
    gamma, impedance = wave_constants(
        table.resistance + s * table.inductance, table.conductance + s * table.capacitance
    )
    return scattering(impedance, np.exp(-gamma * length), REFERENCE_IMPEDANCE)
