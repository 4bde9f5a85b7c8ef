"""Other people's files, against scikit-rf's parsers and plain NumPy."""

import numpy as np
import pytest
from skrf.io.touchstone import Touchstone

import modelgen as mg
from modelgen.readers.kinds import identify
from modelgen.readers.networks import read_network

pytestmark = pytest.mark.usefixtures("quiet")

REFUSED = {
    "ex_1.ts": "there is no data",
    "comments.s3p": "there is no data",
    "double_option_line.s2p": "line 2: a complex reference impedance",
    "pna_csv_reim.csv": "line 5: the traces 'A,1', 'R1,1' are not named as single-ended S-parameters",
}


@pytest.mark.parametrize(("name", "cause"), REFUSED.items())
def test_a_file_without_usable_s_parameters_is_refused(measured, name, cause):
    (path,) = (measured / "file-formats").rglob(name)
    assert identify(path) == "network"
    with pytest.raises(mg.InputError, match=cause):
        read_network(path)


def test_every_other_touchstone_file_agrees_with_scikit_rf(measured):
    examples = (measured / "file-formats" / "touchstone").glob("*.*")
    paths = [path for path in examples if path.name not in (*REFUSED, "ex_16.ts")]
    assert len(paths) >= 20
    for path in [*paths, *(measured / "w-element").glob("*.s8p")]:
        sweep, other = read_network(path), Touchstone(path)
        np.testing.assert_allclose(sweep.frequency, other.f, err_msg=path.name)
        np.testing.assert_allclose(sweep.s, other.s, atol=1e-12, err_msg=path.name)
        if not path.name.startswith("hfss"):
            np.testing.assert_allclose(sweep.reference, other.z0[0], err_msg=path.name)


def test_the_standards_mixed_mode_example(measured):
    s = read_network(measured / "file-formats" / "touchstone" / "ex_16.ts").s[0]
    assert (s[1, 1] - s[1, 2] - s[2, 1] + s[2, 2]) / 2 == pytest.approx(8 + 9j)
    assert (s[5, 3] - s[4, 3]) / 2**0.5 == pytest.approx(-0.5 + 0.5j)
    assert s[0, 0] == pytest.approx(5.5 - 7j)


@pytest.mark.parametrize(
    ("name", "ports", "frequency"),
    [("seg_list.cit", 1, np.linspace(1e9, 4e9, 10)), ("hfss_terret_inner_perp.cit", 2, np.linspace(12e9, 18e9, 13))],
)
def test_citi_files(measured, name, ports, frequency):
    path = measured / "file-formats" / "citi" / name
    lines = [line for line in path.read_text().splitlines() if "," in line and "DATA" not in line]
    blocks = (np.loadtxt(lines, delimiter=",") @ [1, 1j]).reshape(-1, len(frequency))
    sweep = read_network(path)
    np.testing.assert_allclose(sweep.frequency, frequency)
    np.testing.assert_allclose(sweep.s, blocks[: ports**2].T.reshape(-1, ports, ports))


def test_a_metas_table(measured):
    path = measured / "rexolite-airline" / "rexolite_PAL.txt"
    table, sweep = np.loadtxt(path, skiprows=1, encoding="latin-1"), read_network(path)
    np.testing.assert_allclose(sweep.frequency, table[:, 0])
    for first, (row, column) in zip((1, 5, 9, 13), ((0, 0), (1, 0), (0, 1), (1, 1)), strict=True):
        size, u_size, phase, u_phase = table[:, first : first + 4].T
        np.testing.assert_allclose(sweep.s[:, row, column], size * np.exp(1j * np.radians(phase)))
        np.testing.assert_allclose(sweep.uncertainty[:, row, column], np.hypot(u_size, size * np.radians(u_phase)))
