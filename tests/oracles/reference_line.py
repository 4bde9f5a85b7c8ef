"""The reference line: 50 ohm, Dk 3.7 and Df 0.01 at 1 GHz, 7 ohm/m at DC, rough copper, 26 dB in 254 mm at 40 GHz."""

import numpy as np
from scipy.constants import c, mu_0

FMAX = 40e9
DC_RESISTANCE = 7.0


def per_metre(s):
    skin = 6.85e-4 * np.sqrt(s)
    sphere = 0.5e-6 * np.sqrt(s * mu_0 * 5.8e7)
    series = s * 50 * np.sqrt(3.7) / c + np.sqrt(DC_RESISTANCE**2 + skin**2) + skin * sphere / (1 + sphere)

    def relaxation(s):
        return np.log((2e12 * np.pi + s) / (2e3 * np.pi + s))

    at_1ghz = relaxation(2e9j * np.pi)
    permittivity = 3.7 + 0.037 / -at_1ghz.imag * (relaxation(s) - at_1ghz.real)
    return series, s * permittivity / (50 * np.sqrt(3.7) * c)


def chain(s, length, line=per_metre):
    """A, B and C of the ABCD matrix; D is A."""
    series, shunt = line(s)
    exponent = np.sqrt(series) * np.sqrt(shunt) * length
    sinhc = np.sinh(exponent) / exponent
    return np.cosh(exponent), series * length * sinhc, shunt * length * sinhc


def s_parameters(frequency, length, line=per_metre):
    a, b, c_ = chain(2j * np.pi * np.maximum(frequency, 1e-3), length, line)
    total = 2 * a + b / 50 + c_ * 50
    s11, s21 = (b / 50 - c_ * 50) / total, 2 / total
    return np.moveaxis(np.array([[s11, s21], [s21, s11]]), -1, 0)


def table(frequency, line=per_metre):
    """The columns frequency, R, L, G and C."""
    omega = 2 * np.pi * np.maximum(frequency, 1e-3)
    series, shunt = line(1j * omega)
    return np.array([frequency, series.real, series.imag / omega, shunt.real, shunt.imag / omega])


def bit_pattern():
    """The corners of 250 bits of 40 ps with 20 ps edges, from 0 to 1 V."""
    bits = np.concatenate([[0], np.random.default_rng(7).integers(0, 2, 248), [0]])
    starts = 40e-12 * np.arange(len(bits))
    return np.column_stack([starts, starts + 20e-12]).ravel(), np.repeat(bits, 2).astype(float)


def far_end_voltage(time, length, line=per_metre):
    """The pattern through the line between 50 ohm ends, by the damped inverse FFT."""
    step, count = 0.125e-12, 2**19
    grid = step * np.arange(count)
    damping = 12 / grid[-1]
    s = damping + 2j * np.pi * np.fft.rfftfreq(count, step)
    series, shunt = line(s)
    impedance, passing = np.sqrt(series / shunt), np.exp(-np.sqrt(series) * np.sqrt(shunt) * length)
    echo = ((50 - impedance) / (50 + impedance)) ** 2
    transfer = passing * (1 - echo) / (1 - echo * passing**2) / 2
    source = np.fft.rfft(np.interp(grid, *bit_pattern()) * np.exp(-damping * grid))
    return np.interp(time, grid, np.fft.irfft(source * transfer, count) * np.exp(damping * grid))
