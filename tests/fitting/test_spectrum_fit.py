from dataclasses import astuple

import numpy as np
import pytest

import modelgen as mg

FREQUENCY = np.geomspace(1e6, 2e10, 200)
TWO_POLES = mg.Debye(3.0, (0.3, 0.2), (1e-8, 1e-10))
FR4 = mg.DjordjevicSarkar.from_point(4.2, 0.02, 1e9)


def sampled(law, frequency=FREQUENCY, noise=0.0, seed=0):
    scatter = 1 + noise * np.random.default_rng(seed).normal(size=(2, len(frequency))) * [[0.1], [1]]
    return mg.Spectrum(frequency, law.dk(frequency) * scatter[0], law.df(frequency) * scatter[1])


@pytest.mark.parametrize("seed", range(6))
def test_no_pole_is_spent_on_noise(seed):
    law = mg.fit_spectrum(sampled(TWO_POLES, noise=0.05, seed=seed)).dielectric
    assert law.relaxation_times == pytest.approx(TWO_POLES.relaxation_times, rel=0.04)
    assert law.strengths == pytest.approx(TWO_POLES.strengths, rel=0.04)
    assert law.conductivity == 0


def test_a_noisy_laminate_comes_back_far_inside_its_noise():
    law = mg.fit_spectrum(sampled(FR4, noise=0.1)).dielectric
    assert isinstance(law, mg.DjordjevicSarkar)
    np.testing.assert_allclose(law.df(FREQUENCY), FR4.df(FREQUENCY), rtol=0.02)


def test_a_clean_table_is_held_to_the_tolerance_with_the_fewest_poles():
    fit = mg.fit_spectrum(sampled(FR4), "debye", dk_tolerance=0.001, df_tolerance=0.005)
    assert fit.dk_error <= 0.001 and fit.df_error <= 0.005
    with pytest.raises(mg.ToleranceError):
        mg.fit_spectrum(sampled(FR4), poles=len(fit.dielectric.strengths) - 1, dk_tolerance=0.001, df_tolerance=0.005)


def test_conductivity_is_found_where_there_is_some():
    law = mg.fit_spectrum(sampled(mg.Debye(3.0, (0.3,), (1e-10,), 1e-4), noise=0.03)).dielectric
    assert law.conductivity == pytest.approx(1e-4, rel=0.02)
    assert len(law.strengths) == 1


def test_stated_uncertainties_weigh_the_points():
    spoiled = np.arange(len(FREQUENCY)) % 3 == 0
    dk, df = FR4.dk(FREQUENCY) + 0.3 * spoiled, FR4.df(FREQUENCY) + 0.01 * spoiled
    spectrum = mg.Spectrum(FREQUENCY, dk, df, np.where(spoiled, 0.5, 0.002), np.where(spoiled, 0.02, 1e-4))
    law = mg.fit_spectrum(spectrum).dielectric
    assert (law.dk(1e9), law.df(1e9)) == pytest.approx((4.2, 0.02), rel=1e-3)


def test_one_point_gives_the_wideband_law_through_it():
    law = mg.fit_spectrum(mg.Spectrum([1e9], [4.2], [0.02])).dielectric
    np.testing.assert_allclose(law.permittivity(FREQUENCY), FR4.permittivity(FREQUENCY), rtol=1e-9)


def test_datasheet_points_are_followed_with_nothing_wild_between_them():
    frequency, df = np.array([1, 2, 6, 10, 20]) * 1e9, [0.002, 0.002, 0.003, 0.004, 0.005]
    with pytest.warns(mg.ModelWarning, match="misses Dk"):
        law = mg.fit_spectrum(mg.Spectrum(frequency, [3.71, 3.70, 3.66, 3.63, 3.62], df)).dielectric
    between = np.geomspace(3e8, 4e10, 100)
    np.testing.assert_allclose(law.df(frequency), df, rtol=0.02)
    np.testing.assert_allclose(law.df(between), np.interp(between, frequency, df), rtol=0.12)


@pytest.mark.parametrize("rows", [5, 60])
def test_constant_dk_with_loss_is_not_passed_off_as_causal(rows):
    spectrum = mg.Spectrum(np.geomspace(1e6, 2e10, rows), np.full(rows, 4.2), np.full(rows, 0.02))
    with pytest.raises(mg.ToleranceError, match="misses Dk"):
        mg.fit_spectrum(spectrum)


@pytest.mark.parametrize(
    ("model", "law"),
    [("cole-cole", mg.ColeCole(3, 2, 1e-9, 0.3)), ("havriliak-negami", mg.HavriliakNegami(3, 20, 1e-8, 0.15, 0.5))],
)
def test_a_named_law_gets_its_parameters_back_through_noise(model, law):
    found = mg.fit_spectrum(sampled(law, noise=0.01), model).dielectric
    assert astuple(found) == pytest.approx(astuple(law), rel=0.02, abs=0)


def test_the_order_of_the_rows_changes_nothing():
    spectrum = sampled(TWO_POLES, noise=0.02)
    order = np.random.default_rng(1).permutation(len(FREQUENCY))
    shuffled = mg.Spectrum(spectrum.frequency[order], spectrum.dk[order], spectrum.df[order])
    assert mg.fit_spectrum(shuffled) == mg.fit_spectrum(spectrum)


def test_df_is_carried_on_above_a_datasheets_last_point(quiet):
    law = mg.fit_spectrum(mg.Spectrum([1e6, 1e9], [5.0, 4.4], [0.035, 0.017])).dielectric
    assert law.df([1e10, 4e10]) == pytest.approx(0.017, rel=0.25)
