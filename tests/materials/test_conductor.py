import numpy as np
import pytest
from scipy.constants import mu_0
from scipy.optimize import nnls

from modelgen import Cannonball, Conductor, Hammerstad, Huray, InputError

FREQUENCY = np.geomspace(1e6, 2e11, 60)
DEPTH = 1 / np.sqrt(np.pi * FREQUENCY * mu_0 * 5.8e7)


def sphere_loss(radius, ratio):
    return 1 + 1.5 * ratio / (1 + DEPTH / radius + DEPTH**2 / (2 * radius**2))


ROUGH = [
    (Huray(0.5e-6, 2.0), sphere_loss(0.5e-6, 2.0)),
    (Cannonball(4e-6), sphere_loss(0.24e-6, 14 * 4 * np.pi / 36)),
    (Hammerstad(0.8e-6), 1 + 2 / np.pi * np.arctan(1.4 * (0.8e-6 / DEPTH) ** 2)),
]


def test_copper_has_its_handbook_surface_resistance():
    assert Conductor().surface_impedance(1e10) == pytest.approx(0.0261 * (1 + 1j), rel=1e-3)


def test_a_sheet_matches_a_ladder_of_thin_layers():
    thickness, layers = 17e-6, 4000
    frequency = np.geomspace(1e3, 1e9, 13)
    half_inductance = 1j * np.pi * frequency * mu_0 * thickness / layers
    admittance = np.zeros(len(frequency), complex)
    for _ in range(layers):
        admittance = admittance / (1 + admittance * half_inductance) + 5.8e7 * thickness / layers
        admittance = admittance / (1 + admittance * half_inductance)
    np.testing.assert_allclose(Conductor().surface_impedance(frequency, thickness), 1 / admittance, rtol=1e-5)


@pytest.mark.parametrize("roughness", [None, *(model for model, _ in ROUGH)])
def test_dc_resistance_is_that_of_the_bulk(roughness):
    resistance = Conductor(roughness=roughness).surface_impedance(0, 35e-6).real
    assert resistance == pytest.approx(1 / (5.8e7 * 35e-6), rel=1e-9)


@pytest.mark.parametrize(("roughness", "published"), ROUGH)
def test_roughness_has_the_published_loss_factor(roughness, published):
    np.testing.assert_allclose(
        Conductor(roughness=roughness).surface_impedance(FREQUENCY).real * 5.8e7 * DEPTH, published
    )


@pytest.mark.parametrize(("roughness", "published"), ROUGH)
def test_rough_metal_is_a_positive_rl_network_and_a_real_factor_is_not(roughness, published):
    s = 2j * np.pi * FREQUENCY[:, None]
    shapes = s / (s + np.geomspace(1e3, 1e16, 200))

    def distance(impedance):
        relative = shapes / impedance[:, None]
        wanted = np.concatenate([np.ones(len(s)), np.zeros(len(s))])
        matrix = np.vstack([relative.real, relative.imag])
        return nnls(matrix / np.linalg.norm(matrix, axis=0), wanted, maxiter=100_000)[1]

    assert distance(Conductor(roughness=roughness).surface_impedance(FREQUENCY)) < 2e-3
    assert distance(Conductor().surface_impedance(FREQUENCY) * published) > 0.1


def test_megasiemens_and_micrometres_given_as_si_are_refused():
    with pytest.raises(InputError, match="conductivity"):
        Conductor(58)
    with pytest.raises(InputError, match="Rz"):
        Cannonball(3)
