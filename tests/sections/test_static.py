"""Impedance and effective permittivity against exact results and a finite-difference solution."""

import math
import re

import numpy as np
import pytest
import skrf
from scipy.constants import c, epsilon_0, mu_0
from scipy.special import ellipk
from skrf.media import CPW, MLine

import modelgen as mg
from tests.oracles.electrostatics import section_capacitance
from tests.sections.shapes import section_of


def line(section, dk):
    return mg.Line(section, mg.Material(mg.Debye(dk), mg.Conductor(math.inf)), 1.0)


@pytest.mark.parametrize(
    ("kind", "sizes", "within"),
    [
        ("microstrip", {"w": 3000, "t": 50, "h": 1550}, 0.003),
        ("microstrip", {"w": 94, "t": 13, "h": 47}, 0.003),
        ("microstrip", {"w": 30, "t": 6, "h": 300}, 0.007),
        ("stripline", {"w": 150, "t": 17, "h": 150}, 0.003),
        ("stripline", {"w": 70, "t": 35, "h": 100}, 0.003),
        ("cpw", {"w": 49, "t": 5, "h": 600, "s": 25}, 0.01),
        ("cpw", {"w": 200, "t": 35, "h": 500, "s": 100}, 0.01),
        ("gcpw", {"w": 1700, "t": 50, "h": 1550, "s": 400}, 0.01),
        ("gcpw", {"w": 350, "t": 35, "h": 200, "s": 100}, 0.01),
        ("cps", {"w": 15, "t": 1.5, "h": 100, "s": 20}, 0.015),
    ],
)
def test_l_and_c_match_finite_differences(kind, sizes, within):
    sizes = {name: size * 1e-6 for name, size in sizes.items()}
    table = line(section_of(kind, **sizes), 4.3).rlgc(1e3)
    assert table.capacitance == pytest.approx(section_capacitance(kind, 4.3, **sizes), rel=within, abs=0)
    assert table.inductance == pytest.approx(1 / (c**2 * section_capacitance(kind, 1, **sizes)), rel=within, abs=0)


@pytest.mark.parametrize("width", [0.05, 0.5, 3])
def test_thin_stripline_is_cohns_exact_result(width):
    m = math.cosh(math.pi * width / 2) ** -2
    exact = math.sqrt(mu_0 / epsilon_0 / 4) / 4 * ellipk(m) / ellipk(1 - m)
    assert line(mg.Stripline(width * 1e-3, 1e-3, 0), 4).characteristic_impedance(1e9) == pytest.approx(exact)


def test_textbook_impedances():
    assert line(mg.Coax(3.04e-3, 7e-3), 1).characteristic_impedance(1e9) == pytest.approx(50.0, abs=0.02)
    assert line(mg.ParallelPlates(0.1, 1e-4, 0), 4).characteristic_impedance(1e9) == pytest.approx(0.18837, rel=1e-4)
    wide = line(mg.Stripline(0.5, 1e-3, 0), 1).characteristic_impedance(1e6)
    assert wide == pytest.approx(94.18 / (500 + 0.441), rel=1e-4)


@pytest.mark.parametrize(("dk", "width"), [(2.2, 5e-3), (4.4, 3e-3), (9.8, 0.4e-3)])
def test_microstrip_dispersion_matches_scikit_rf(dk, width):
    grid = skrf.Frequency(0.1, 25, 20, "GHz")
    theirs = MLine(grid, w=width, h=1.5e-3, t=None, ep_r=dk, diel="frequencyinvariant", rho=None)
    ours = line(mg.Microstrip(width, 1.5e-3, 0), dk).propagation_constant(grid.f)
    np.testing.assert_allclose(ours.imag, theirs.gamma.imag, rtol=1e-6)


def test_coplanar_dispersion_matches_scikit_rf():
    grid = skrf.Frequency(1, 100, 20, "GHz")
    theirs = CPW(grid, w=2e-4, s=1e-4, h=5e-4, t=None, ep_r=9.8, diel="frequencyinvariant", rho=None)
    ours = line(mg.CoplanarWaveguide(2e-4, 1e-4, 5e-4, 0), 9.8).propagation_constant(grid.f)
    np.testing.assert_allclose(ours.imag, theirs.gamma.imag, rtol=1e-4)


@pytest.mark.parametrize(
    ("section", "fmax", "doubt"),
    [
        (mg.Microstrip(5e-6, 1e-4, 1e-6), 1e9, "w/h"),
        (mg.Microstrip(3e-3, 1.6e-3, 35e-6), 40e9, "wavelength"),
        (mg.Stripline(1e-4, 1e-4, 4e-5), 1e9, "t/b"),
        (mg.Stripline(1e-4, 3e-4, 0), 1e9, "conductor loss is left out"),
        (mg.CoplanarWaveguide(1e-3, 1e-4, 2e-4, 2e-5), 1e9, r"\(w \+ 2s\)/h"),
        (mg.GroundedCoplanarWaveguide(3e-4, 6e-4, 2e-4, 2e-5), 1e9, "s/h"),
        (mg.CoplanarStrips(1e-3, 1e-4, 2e-4, 2e-5), 1e9, r"\(2w \+ s\)/h"),
        (mg.Coax(3.04e-3, 7e-3), 20e9, "TE11"),
        (mg.ParallelPlates(1e-3, 1e-4, 2e-5), 1e9, "fringing"),
    ],
)
def test_use_outside_the_range_of_validity_is_said(section, fmax, doubt):
    with pytest.warns(mg.ModelWarning) as caught:
        mg.rlgc_csv(mg.Line(section, mg.Material(mg.Debye(4)), 1), fmax)
    assert any(re.search(doubt, str(warning.message)) for warning in caught)


@pytest.mark.parametrize(
    "build",
    [
        lambda: mg.Microstrip(0, 1e-3, 0),
        lambda: mg.Microstrip(1e-3, 1e-3, -1e-6),
        lambda: mg.Stripline(1e-4, 1e-4, 1e-4),
        lambda: mg.Coax(2e-3, 1e-3),
    ],
)
def test_impossible_sizes_are_refused(build):
    with pytest.raises(mg.InputError):
        build()
