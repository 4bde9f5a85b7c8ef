"""gamma from synthetic coupons that scikit-rf assembles."""

import numpy as np
import pytest

import modelgen as mg
from extraction import extract_lines
from tests.oracles import reference_line
from tests.oracles.coupons import write_coupons, write_touchstone

SWEEP = np.linspace(2e7, 2e10, 1000)


def lossy(frequency):
    series, shunt = reference_line.per_metre(2j * np.pi * frequency)
    return np.sqrt(series * shunt)


def lossless(frequency):
    return 2j * np.pi * frequency * np.sqrt(9.8) / 299_792_458


@pytest.mark.parametrize(
    ("frequency", "gamma", "lengths"),
    [
        (SWEEP, lossy, [0.05, 0.2]),
        (SWEEP, lossy, [0.2, 0.05]),
        (SWEEP, lossy, [0.01, 0, 0.0025, 0.05, 0.05]),
        (SWEEP, lossless, [0.02, 0.1]),
        (np.geomspace(1e5, 2e10, 400), lossy, [0.05, 0.12]),
        (np.linspace(5e8, 2e10, 40), lossy, [0.05, 0.1]),
        (np.linspace(2e8, 4e10, 200), lossless, [0.05, 0.5]),
        (np.linspace(2e8, 4e10, 200), lossy, [0.05, 0.5]),
        (np.linspace(75e9, 110e9, 201), lossy, [0.002, 0.007]),
    ],
)
def test_the_launches_cancel_with_no_first_guess(tmp_path, frequency, gamma, lengths):
    found = extract_lines(write_coupons(tmp_path, frequency, gamma(frequency), lengths), lengths).propagation
    assert len(found.frequency) > 0.7 * len(frequency)
    np.testing.assert_allclose(found.gamma, gamma(found.frequency), rtol=1e-6)


@pytest.mark.parametrize("lengths", [[0.05, 0.2], [0, 0.01, 0.04, 0.15]])
def test_the_uncertainty_is_the_size_of_the_error(tmp_path, lengths):
    found = extract_lines(write_coupons(tmp_path, SWEEP, lossy(SWEEP), lengths, noise=3e-3), lengths).propagation
    error = found.gamma - lossy(found.frequency)
    for part in (np.real, np.imag):
        assert np.std(part(error) / part(found.u_gamma)) == pytest.approx(1, abs=0.2)


@pytest.mark.parametrize("as_one_file", [False, True])
def test_switch_terms_are_removed(tmp_path, as_one_file):
    forward, reverse, lengths = 0.2 + 0.1j, -0.1 + 0.25j, [0.05, 0.2]
    files = write_coupons(tmp_path, SWEEP, lossy(SWEEP), lengths, switch=(forward, reverse))
    terms = {"both.s2p": [[0, reverse], [forward, 0]]} if as_one_file else {"f.s1p": [[forward]], "r.s1p": [[reverse]]}
    for name, matrix in terms.items():
        write_touchstone(tmp_path / name, SWEEP, np.tile(matrix, (len(SWEEP), 1, 1)))
    corrected = extract_lines(files, lengths, switch_terms=[tmp_path / name for name in terms]).propagation
    plain = extract_lines(files, lengths).propagation
    np.testing.assert_allclose(corrected.gamma, lossy(corrected.frequency), rtol=1e-6)
    assert abs(plain.gamma - lossy(plain.frequency)).max() > 0.1


@pytest.mark.parametrize("z0", [50, 31])
def test_one_de_embedded_line(tmp_path, z0):
    files = write_coupons(tmp_path, SWEEP, lossy(SWEEP), [0.08], z0=z0, launches=False)
    with pytest.warns(mg.ModelWarning, match="bare line"):
        found = extract_lines(files, [0.08]).propagation
    np.testing.assert_allclose(found.gamma, lossy(found.frequency), rtol=1e-6)


def test_a_sweep_many_turns_above_dc_asks_for_confirmation_and_takes_it(tmp_path):
    frequency, lengths = np.linspace(26e9, 40e9, 401), [0.01, 0.11]
    gamma = lossy(frequency) * (1 + 0.03 * (frequency / 26e9) ** 2)
    files = write_coupons(tmp_path, frequency, gamma, lengths)
    with pytest.warns(mg.ModelWarning, match="--eps-eff"):
        extract_lines(files, lengths)
    np.testing.assert_allclose(extract_lines(files, lengths, eps_eff=3.95).propagation.gamma, gamma, rtol=1e-6)


def test_a_sweep_too_coarse_to_decide_says_so_and_takes_a_hint(tmp_path):
    frequency, lengths = np.linspace(4e8, 2e10, 50), [0.05, 0.55]
    files = write_coupons(tmp_path, frequency, lossless(frequency), lengths)
    with pytest.warns(mg.ModelWarning, match="so coarse"):
        extract_lines(files, lengths)
    assert extract_lines(files, lengths, eps_eff=9.5).propagation.eps_eff == pytest.approx(9.8)


def test_what_sinks_into_the_noise_is_left_out(tmp_path):
    frequency, lengths = np.linspace(4e7, 4e10, 1000), [0.1, 0.9]
    with pytest.warns(mg.ModelWarning, match="lost in noise"):
        found = extract_lines(write_coupons(tmp_path, frequency, lossy(frequency), lengths, noise=1e-3), lengths)
    assert found.propagation.frequency[-1] > 1e10
    np.testing.assert_allclose(found.propagation.gamma.real, lossy(found.propagation.frequency).real, rtol=0.1)


def on_grids(tmp_path, *grids):
    files = []
    for index, (grid, length) in enumerate(zip(grids, (0.02, 0.06), strict=True)):
        (tmp_path / str(index)).mkdir()
        files += write_coupons(tmp_path / str(index), grid, lossy(grid), [length])
    return files


@pytest.mark.parametrize("other", [SWEEP[1::2], np.linspace(3e7, 2e10, 777)])
def test_grids_that_can_be_reconciled_are(tmp_path, other):
    with pytest.warns(mg.ModelWarning, match="different frequency grids"):
        found = extract_lines(on_grids(tmp_path, SWEEP, other), [0.02, 0.06]).propagation
    np.testing.assert_allclose(found.gamma, lossy(found.frequency), rtol=1e-4)


@pytest.mark.parametrize(
    ("grids", "cause"),
    [
        ((SWEEP[:400], SWEEP[500:]), "overlap too little"),
        ((np.linspace(1e8, 2e10, 20), np.linspace(2e8, 2e10, 23)), "too coarse"),
    ],
)
def test_grids_that_cannot_be_reconciled_are_refused(tmp_path, grids, cause):
    with pytest.raises(mg.InputError, match=cause):
        extract_lines(on_grids(tmp_path, *grids), [0.02, 0.06])


@pytest.mark.parametrize(
    ("true", "stated", "noise", "cause"),
    [
        ([0.05, 0.05], [0.05, 0.1], 0, "no difference in length"),
        ([0.05, 0.05], [0.05, 0.1], 1e-3, "different lengths|faster than light"),
        ([0.05, 0.1], [0.05, 0.3], 0, "faster than light"),
        ([0.01, 0.03, 0.1], [0.03, 0.01, 0.1], 0, "do not match"),
    ],
)
def test_wrong_lengths_give_an_error_and_not_a_number(tmp_path, true, stated, noise, cause):
    with pytest.raises(mg.InputError, match=cause):
        extract_lines(write_coupons(tmp_path, SWEEP, lossy(SWEEP), true, noise=noise), stated)


def test_long_coupons_that_differ_a_little_in_speed_are_averaged(tmp_path):
    lengths, frequency = np.array([0.05, 0.15, 0.3]), np.linspace(4e7, 4e10, 1000)
    files = write_coupons(tmp_path, frequency, lossy(frequency), lengths * [1, 1.006, 1])
    found = extract_lines(files, lengths).propagation
    assert found.frequency[-1] == frequency[-1]
    np.testing.assert_allclose(found.gamma, lossy(found.frequency), rtol=1e-3)
