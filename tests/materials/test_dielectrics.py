import numpy as np
import pytest
import skrf
from scipy.integrate import quad
from skrf.media import DefinedAEpTandZ0

from modelgen import ColeCole, ConstantPhase, Debye, DjordjevicSarkar, HavriliakNegami, InputError


@pytest.mark.parametrize(
    "law",
    [
        Debye(3, (0.5, 0.2), (1e-8, 3e-11)),
        DjordjevicSarkar.from_point(4.2, 0.02, 1e9),
        ConstantPhase(4.2, 0.02, 1e9),
        ColeCole(3, 2, 1e-9, 0.3),
        HavriliakNegami(3, 20, 1e-9, 0.2, 0.5),
    ],
    ids=lambda law: type(law).__name__,
)
def test_the_fall_of_dk_is_the_kramers_kronig_integral_of_the_loss(law):
    def real_part(f0):
        def loss(f):
            return -law.permittivity(f).imag

        # With f = f0 e^x, and the singularity taken out by a term whose principal value is zero.
        def integrand(x):
            return (loss(f0 * np.exp(x)) * np.exp(2 * x) - loss(f0) * np.exp(x)) / np.expm1(2 * x)

        top = np.log(1e22 / f0)
        return 2 / np.pi * (quad(integrand, -20, 0, limit=200)[0] + quad(integrand, 0, top, limit=200)[0])

    assert real_part(1e7) - real_part(5e9) == pytest.approx(law.dk(1e7) - law.dk(5e9), rel=1e-5)


def test_djordjevic_sarkar_agrees_with_scikit_rf():
    grid = skrf.Frequency(1, 50000, 40, "MHz")
    theirs = DefinedAEpTandZ0(grid, ep_r=4.2, tanD=0.02, f_ep=1e9, model="djordjevicsvensson")
    ours = DjordjevicSarkar.from_point(4.2, 0.02, 1e9)
    np.testing.assert_allclose(ours.permittivity(grid.f), theirs.ep_r_f, rtol=1e-9)


def test_conductivity_gives_the_textbook_loss_of_sea_water():
    assert Debye(81, conductivity=4).df(1e6) == pytest.approx(888, rel=1e-3)


def test_cole_cole_is_a_circular_arc_with_a_sunken_centre():
    law = ColeCole(3, 2, 1e-9, 0.3)
    centre = 4 + 1j * np.tan(0.3 * np.pi / 2)
    radius = abs(law.permittivity(np.geomspace(1e4, 1e13, 30)) - centre)
    np.testing.assert_allclose(radius, 1 / np.cos(0.3 * np.pi / 2))


def test_havriliak_negami_has_its_two_power_law_tails():
    law = HavriliakNegami(3, 20, 1e-6, 0.2, 0.5)
    loss = -law.permittivity([1e-2, 1e-1, 1e13, 1e14]).imag
    assert np.log10([loss[1] / loss[0], loss[3] / loss[2]]) == pytest.approx([0.8, -0.4], abs=1e-3)


@pytest.mark.parametrize(
    ("build", "cause"),
    [
        (lambda: DjordjevicSarkar.from_point(4.2, -0.02, 1e9), "negative Df"),
        (lambda: DjordjevicSarkar.from_point(2.0, 0.3, 1e6), "below vacuum"),
        (lambda: DjordjevicSarkar.from_point(4.2, 0.02, 50), "corners"),
        (lambda: DjordjevicSarkar.from_point(float("nan"), 0.02, 1e9), "Dk must be"),
        (lambda: Debye(3, (-0.1,), (1e-9,)), "strength must be above zero"),
        (lambda: Debye(3, (0.1,), ()), "do not match"),
        (lambda: Debye(0.5), "eps_inf"),
        (lambda: ColeCole(3, 1, 1e-9, 1.0), "alpha"),
        (lambda: HavriliakNegami(3, 1, 1e-9, 0.1, 1.5), "beta"),
    ],
)
def test_an_unphysical_law_cannot_be_made(build, cause):
    with pytest.raises(InputError, match=cause):
        build()
