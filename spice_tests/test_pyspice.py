import numpy as np
import pytest
from PySpice.Spice.Netlist import Circuit

import modelgen as mg

FR4 = mg.Material(mg.DjordjevicSarkar.from_point(4.2, 0.02, 1e9))
STRIPLINE = mg.Stripline(145e-6, 330e-6, 17e-6)

# PySpice 1.5 calls np.fromstring and loads its library in ways that newer NumPy and cffi warn about.
pytestmark = pytest.mark.filterwarnings("ignore:::PySpice")


def swept(model, *nodes):
    circuit = Circuit("bench")
    circuit.subcircuit(model.to_pyspice("dut"))
    circuit.SinusoidalVoltageSource("s", "s", circuit.gnd, ac_magnitude=2)
    circuit.R("s", "s", "a", 50)
    circuit.X("1", "dut", *nodes, circuit.gnd)
    circuit.R("l", nodes[-1], circuit.gnd, 50)
    result = circuit.simulator().ac(start_frequency=1e6, stop_frequency=1e10, number_of_points=20, variation="dec")
    return np.array(result.frequency, dtype=float), np.array(result[nodes[-1]])


@pytest.mark.parametrize(("export", "length"), [(mg.spice_line, 0.1), (mg.spice_ladder, 0.003)])
def test_a_line_simulates_through_pyspice(export, length):
    line = mg.Line(STRIPLINE, FR4, length)
    frequency, s21 = swept(export(line, 1e10), "a", "b")
    assert abs(s21 - line.s_parameters(frequency)[:, 1, 0]).max() < 1e-3


def test_a_capacitor_simulates_through_pyspice():
    frequency, voltage = swept(mg.spice_capacitor(FR4, (1e6, 1e10)), "a")
    admittance = 2j * np.pi * frequency * 1e-12 * FR4.dielectric.permittivity(frequency)
    np.testing.assert_allclose(voltage, 1 / (1 + 25 * admittance), rtol=2e-3)
