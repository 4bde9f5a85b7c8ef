"""Seeded synthetic cases for the causality gate, from textbook formulas that the checks do not use.

`python -m tests.checks.population [CASES SEED]` prints the verdicts for each family.
"""

import sys
from collections import Counter

import numpy as np
from scipy import signal
from scipy.constants import c

from modelgen.checks.findings import CheckReport, Thresholds
from modelgen.checks.networks import check_network
from modelgen.checks.rlgc import check_rlgc
from modelgen.checks.spectra import check_spectrum


def log_uniform(rng, low, high):
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def wideband(frequency, dk, df):
    def shape(f):
        return np.log((1e12 + 1j * f) / (1e3 + 1j * f))

    return dk + dk * df / -shape(1e9).imag * (shape(frequency) - shape(1e9).real)


def dielectric(rng, frequency, family):
    dk, df = rng.uniform(2.8, 4.8), log_uniform(rng, 0.006, 0.03)
    causal, middle = wideband(frequency, dk, df), np.sqrt(frequency[0] * frequency[-1])
    x = 1j * frequency / (middle * log_uniform(rng, 0.3, 3))
    return {
        "wideband": causal,
        "cole-cole": dk + rng.uniform(0.2, 3) / (1 + x ** rng.uniform(0.3, 1)),
        "resonant": causal + rng.uniform(0.02, 0.3) / (1 + x**2 + x / rng.uniform(1, 8)),
        "constant dk": dk * (1 - 1j * df) + 0 * frequency,
        "rising dk": 2 * dk - causal.real + 1j * causal.imag,
        "dk falls too fast": causal + 2 * (causal.real - dk),
        "step in dk": causal * (1 + rng.choice([-1, 1]) * rng.uniform(0.04, 0.08) * (frequency > middle)),
    }[family]


def table_case(rng, family):
    """2 to 4.5 decades. Either 5 to 10 rows at datasheet digits, or 30 to 400 with noise and ripple."""
    top, is_datasheet = log_uniform(rng, 5e9, 5e10), family != "resonant" and rng.random() < 0.3
    rows = rng.integers(5, 11) if is_datasheet else rng.integers(30, 400)
    frequency = np.geomspace(top / 10 ** rng.uniform(2, 4.5), top, rows)
    permittivity = dielectric(rng, frequency, family)
    dk, df = permittivity.real, -permittivity.imag / permittivity.real
    if is_datasheet:
        return check_spectrum({"frequency": frequency, "dk": dk.round(2), "df": df.round(4)}, Thresholds())
    noise = log_uniform(rng, 2e-4, 3e-3)
    errors = noise * (rng.normal(size=(2, rows)) + np.sin(np.arange(rows) * rng.uniform(0.3, 2) + [[0], [1.6]]))
    columns = {"frequency": frequency, "dk": dk * (1 + errors[0]), "df": df * (1 + 25 * errors[1])}
    if rng.random() < 0.3:
        columns |= {"u_dk": 1.2 * noise * dk, "u_df": 30 * noise * df}
    return check_spectrum(columns, Thresholds())


def per_metre(rng, frequency, family):
    dk, df, impedance = rng.uniform(2.8, 4.5), log_uniform(rng, 0.008, 0.025), rng.uniform(47, 53)
    s, dc, skin = 2j * np.pi * frequency, rng.uniform(2, 10), rng.uniform(4e-4, 1.2e-3)
    metal, permittivity = np.sqrt(dc**2 + skin**2 * s), wideband(frequency, dk, df)
    if family in ("constant dk", "neither"):
        permittivity = dk * (1 - 1j * df)
    if family in ("no internal inductance", "neither"):
        metal = metal.real
    inductance = impedance * np.sqrt(dk) / c
    return metal + s * inductance, s * inductance / impedance**2 * permittivity / dk


def rlgc_case(rng, family):
    """20 to 200 rows over 2.5 to 6 decades, at 4 to 7 significant digits."""
    top = log_uniform(rng, 1e10, 5e10)
    frequency = np.geomspace(top / 10 ** rng.uniform(2.5, 6), top, rng.integers(20, 200))
    series, shunt = per_metre(rng, frequency, family)
    values = (series.real, series.imag / (2 * np.pi * frequency), shunt.real, shunt.imag / (2 * np.pi * frequency))
    form = f"%.{rng.integers(3, 7)}e"
    columns = {name: np.char.mod(form, column).astype(float) for name, column in zip("rlgc", values, strict=True)}
    return check_rlgc({"frequency": frequency} | columns, Thresholds())


def two_port(s11, s21, s22):
    return np.moveaxis(np.array([[s11, s21], [s21, s22]]), -1, 0)


def line(rng, frequency, family, length, launches):
    series, shunt = per_metre(rng, frequency, family)
    exponent, impedance = np.sqrt(series) * np.sqrt(shunt) * length, np.sqrt(series / shunt) / 50
    chain = np.moveaxis(
        np.array(
            [[np.cosh(exponent), impedance * np.sinh(exponent)], [np.sinh(exponent) / impedance, np.cosh(exponent)]]
        ),
        -1,
        0,
    )
    ends = np.tile(np.eye(2, dtype=complex), (2, len(frequency), 1, 1))
    ends[0, :, 1, 0], ends[1, :, 0, 1] = 1j * frequency / frequency[-1] * rng.uniform(0, launches, (2, 1))
    a, b, c_, d = (ends[0] @ chain @ ends[1]).reshape(-1, 4).T
    total = a + b + c_ + d
    return two_port((a + b - c_ - d) / total, 2 / total, (d + b - c_ - a) / total)


def network(rng, frequency, family):
    x, length = frequency / frequency[-1], rng.uniform(0.12, 0.4)
    if family == "band-pass":
        order, centre = rng.integers(2, 6), rng.uniform(0.2, 0.7)
        zeros, poles, gain = signal.butter(
            order, centre * (1 + np.array([-1, 1]) * rng.uniform(0.04, 0.2)), "bandpass", analog=True, output="zpk"
        )
        through = signal.freqs_zpk(zeros, poles, gain, x)[1]
        reflected = signal.freqs_zpk(
            np.repeat([1j, -1j], order) * np.sqrt(np.prod(abs(poles)) ** (1 / order)), poles, 1, x
        )[1]
        return 0.98 * two_port(reflected, through, reflected * (-1) ** (order + 1))
    if family == "line and all-pass":
        y = 1j * x / rng.uniform(0.1, 0.9)
        turn = (1 - y / (quality := rng.uniform(0.4, 3)) + y**2) / (1 + y / quality + y**2)
        return line(rng, frequency, "causal", length, 0.1) * two_port(1 + 0 * turn, turn, turn**2)
    if family == "short mismatched line":
        return line(rng, frequency, "causal", rng.uniform(0.001, 0.02), 1.5)
    if family == "time-reversed":
        return line(rng, frequency, "causal", log_uniform(rng, 0.01, 0.3), 0.6).conj()
    if family == "over-de-embedded":
        return (
            line(rng, frequency, "causal", 0.002, 0.6)
            * np.exp(2j * np.pi * (frequency * 1.5e-11 + x * rng.uniform(0.7, 5)))[:, None, None]
        )
    return line(rng, frequency, family, length, 0.6 if family == "causal" else 0.15)


def network_case(rng, family):
    """800 to 4,000 even steps to 10 to 40 GHz, with noise of -80 to -54 dB."""
    points, top = rng.integers(800, 4000), log_uniform(rng, 1e10, 4e10)
    frequency = np.linspace(top / points, top, points)
    s = network(rng, frequency, family)
    noise = log_uniform(rng, 1e-4, 2e-3) / np.sqrt(2) * (rng.normal(size=s.shape) + 1j * rng.normal(size=s.shape))
    return check_network(frequency, s + noise, Thresholds())[0]


CAUSAL = [
    *((table_case, family) for family in ("wideband", "cole-cole", "resonant")),
    (rlgc_case, "causal"),
    *((network_case, family) for family in ("causal", "short mismatched line", "band-pass", "line and all-pass")),
]
NOT_CAUSAL = [
    *((table_case, family) for family in ("constant dk", "rising dk", "dk falls too fast", "step in dk")),
    *((rlgc_case, family) for family in ("constant dk", "no internal inductance")),
    *(
        (network_case, family)
        for family in ("constant dk", "no internal inductance", "neither", "time-reversed", "over-de-embedded")
    ),
]


def verdicts(families, cases, seed, *, only=None):
    """Counts by family and verdict. `only` names the one property to judge by."""
    counts = Counter()
    for index in range(cases):
        make, family = families[index % len(families)]
        findings = make(np.random.default_rng([seed, index]), family)
        report = CheckReport("", "", tuple(finding for finding in findings if only in (None, finding.name)))
        counts[f"{make.__name__.removesuffix('_case')}: {family}", report.verdict] += 1
    return counts


if __name__ == "__main__":
    cases, seed = map(int, sys.argv[1:] or (1000, 0))
    for title, families, only in (("causal", CAUSAL, None), ("not causal", NOT_CAUSAL, "causality")):
        counts = verdicts(families, cases, seed, only=only)
        print(f"{title:<42}pass  inconclusive  fail")
        for name in dict.fromkeys(name for name, _ in counts):
            print(f"  {name:<40}{counts[name, 'pass']:>4}{counts[name, 'inconclusive']:>14}{counts[name, 'fail']:>6}")
