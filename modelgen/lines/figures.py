"""The figures that an engineer reads off a line."""

import numpy as np

from modelgen.lines.line import UniformLine, effective_permittivity
from modelgen.physics import DB_PER_NEPER, Real


def line_figures(line: UniformLine, frequency: Real) -> dict[str, Real]:
    """The loss is split exactly: alpha = (R |I|^2 + G |V|^2) / (2 Re(V I*))."""
    line._check_use((float(frequency.min()), float(frequency.max())))
    gamma, impedance = line.propagation_constant(frequency), line.characteristic_impedance(frequency)
    table = line.rlgc(frequency)
    per_power = DB_PER_NEPER / (2 * impedance.real)
    return {
        "impedance_ohm": impedance.real,
        "eps_eff": effective_permittivity(frequency, gamma),
        "delay_s_per_m": gamma.imag / (2 * np.pi * frequency),
        "loss_db_per_m": DB_PER_NEPER * gamma.real,
        "metal_db_per_m": per_power * table.resistance,
        "dielectric_db_per_m": per_power * table.conductance * abs(impedance) ** 2,
    }
