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

    `moved` holds the worst relative change of "r", "l", "g" and "c", and that of the "delay" at the top row.
    `s_change` is the worst change of an S-parameter at this length.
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
    r, l_ = _changes(frequency, table.resistance, table.inductance, fitted.resistance, fitted.inductance)
    g, c = _changes(frequency, table.conductance, table.capacitance, fitted.conductance, fitted.capacitance)
    moved = {"r": r, "l": l_, "g": g, "c": c}
    top = np.argmax(frequency)
    moved["delay"] = float(abs(_waves(fitted)[0][top].imag / _waves(table)[0][top].imag - 1))
    s_change = float(abs(_s_parameters(fitted, length) - _s_parameters(table, length)).max())
    summary = f"{source}, made causal: {describe_move(moved, s_change)}"
    if frequency.min() == frequency.max() > 0:
        warn("the RLGC table has one frequency, so its R, L, G and C are taken as constant from DC up")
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
    changes = ", ".join(
        f"{name if len(name) > 1 else name.upper()} {float(f'{100 * change:.2g}'):g}%" for name, change in moved.items()
    )
    return f"it moved by up to {changes}, and the S-parameters by {s_change:.1e}"


def _require_physical(table: Rlgc) -> None:
    index = C0 * np.sqrt(table.inductance * table.capacitance)
    if index.max() < 0.9 or index.min() > 1000:
        raise InputError(
            f"L and C give a wave speed of {1 / np.median(index):.3g} times that of light; "
            "the table must be per metre, in henries and farads"
        )


def _changes(frequency: Real, loss: Real, storage: Real, new_loss: Real, new_storage: Real) -> tuple[float, float]:
    """Relative, except that a part which the other swamps is set against a share of that other."""
    storage_scale = np.maximum(storage, 0.1 * loss / laplace(frequency).imag)
    return (
        float(np.max(abs(new_loss - loss) / loss_scale(frequency, loss, storage))),
        float(np.max(abs(new_storage - storage) / storage_scale, where=frequency > 0, initial=0.0)),
    )


def _waves(table: Rlgc) -> tuple[Complex, Complex]:
    s = laplace(table.frequency)
    return wave_constants(table.resistance + s * table.inductance, table.conductance + s * table.capacitance)


def _s_parameters(table: Rlgc, length: float) -> Complex:
    gamma, impedance = _waves(table)
    return scattering(impedance, np.exp(-gamma * length), REFERENCE_IMPEDANCE)
