import pickle
from pathlib import Path

import numpy as np
import pytest
import skrf

import modelgen as mg
from modelgen.readers.networks import read_network

ROWS = "1000 0.1 0 0.5 -90 0.6 -90 0.2 180\n2000 0.1 0 0.5 180 0.6 180 0.2 180\n"
CLEAN = "# MHz S MA R 50\n" + ROWS
VERSION_2 = "[Version] 2.0\n# MHz S MA R 50\n[Number of Ports] 2\n"


def read(tmp_path, text, encoding="utf-8", name="a.s2p"):
    (tmp_path / name).write_bytes(text.encode(encoding))
    return read_network(tmp_path / name, 2)


@pytest.mark.parametrize(
    ("text", "encoding", "name"),
    [
        (CLEAN, "utf-16", "A.S2P"),
        ("! 23 °C\n\n#\tr 50 ma mhz s\r\n" + ROWS, "cp1252", "a.s2p"),
        ("Coupon 7\n" + CLEAN.replace(".", ","), "utf-8-sig", "a.txt"),
        ("# MHz S MA R 50\n" + "".join(reversed(ROWS.splitlines(True))), "ascii", "a.s2p"),
        (CLEAN + "1500 2.7 0.46 -33 0.4\n", "ascii", "a.s2p"),
        (
            "[Version] 2.0\n# MHz S MA\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference]\n50 50\n"
            "[Network Data]\n1000 0.1 0 0.6 -90\n0.5 -90 0.2 180\n2000 0.1 0 0.6 180 0.5 180 0.2 180\n[End]\n",
            "ascii",
            "a.ts",
        ),
    ],
)
def test_a_sweep_as_instruments_save_it(tmp_path, text, encoding, name):
    sweep = read(tmp_path, text, encoding, name)
    assert sweep.frequency.tolist() == [1e9, 2e9]
    np.testing.assert_allclose(sweep.s, [[[0.1, -0.6j], [-0.5j, -0.2]], [[0.1, -0.6], [-0.5, -0.2]]], atol=1e-15)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CLEAN + "# GHz S RI\n" + ROWS, "line 4: a second option line"),
        (ROWS, "no option line"),
        (CLEAN[:-9], "line 3: 7 numbers"),
        (CLEAN.replace("0.5 -90", "nan -90"), "line 2: 'nan' is not a finite number"),
        (CLEAN.replace("MA", "XY"), "line 1: unknown or repeated option 'xy'"),
        ("# MHz S MA R 50\n1 0.5 0\n2 0.5 0\n3 0.5 0\n", "line 2: 3 numbers"),
        ("# MHz S MA R 50\n", "0 frequencies"),
        (CLEAN.replace("R 50", "R 0"), "line 1: the reference resistance must be above zero"),
        (CLEAN.replace("R 50", "R"), "line 1: R is not followed"),
        (CLEAN.replace("2000", "#DIV/0!"), "line 3: '#DIV/0' is not a finite number"),
        (ROWS + CLEAN, "line 1: data above the option line"),
        (CLEAN + ROWS.replace("0.5", "0.4"), "come again with other values"),
        (CLEAN.replace("1000", "-1000"), "a frequency is -1e.09 Hz"),
        (VERSION_2 + ROWS, "S21 cannot be told from S12"),
        (VERSION_2 + "[Number of Frequencies] 3\n" + ROWS, "2 frequencies, but the file announces 3"),
        (VERSION_2 + "[Referense] 75 75\n" + ROWS, "line 4: unknown keyword .* did you mean 'reference'"),
        (VERSION_2 + ROWS + "[Reference] 75 75\n", "line 6: .* after the start of the data"),
        (VERSION_2 + ROWS + "[End]\n" + ROWS, "line 7: more data after"),
        (VERSION_2 + "[Two-Port Data Order] 12_21\n[Mixed-Mode Order] D1,2 S1\n" + ROWS, "each port once"),
        (VERSION_2.replace("Ports] 2", "Ports] 257") + ROWS, "257 ports, but the limit"),
        (VERSION_2 + "[Number of Frequencies] 1000001\n" + ROWS, "limit of 1,000,000 frequencies"),
        (VERSION_2.replace("Ports] 2", "Ports] 200") + "[Number of Frequencies] 999\n", "limit of 10,000,000 S-param"),
    ],
)
def test_a_bad_sweep_is_named_with_the_place_and_cause(tmp_path, text, cause):
    with pytest.raises(mg.InputError, match=f"a.s2p: .*{cause}"):
        read(tmp_path, text)


@pytest.mark.parametrize("kind", ["Y", "Z"])
def test_version_1_immittances_are_normalised_to_the_reference(tmp_path, kind):
    sweep = read(tmp_path, f"# GHz {kind} RI R 75\n1 1 0 0 0 0 0 1 0\n")
    assert abs(sweep.s).max() < 1e-12 and sweep.reference.tolist() == [75, 75]


class Trap:
    def __init__(self, marker):
        self.marker = marker

    def __reduce__(self):
        return Path.touch, (self.marker,)


@pytest.mark.parametrize("protocol", [0, 4])
def test_a_pickle_is_never_loaded(tmp_path, protocol):
    (tmp_path / "a.s2p").write_bytes(pickle.dumps(Trap(tmp_path / "loaded"), protocol))
    with pytest.raises(mg.InputError):
        read_network(tmp_path / "a.s2p", 2)
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize("ports", [1, 2, 3, 5])
@pytest.mark.parametrize("form", ["ri", "ma", "db"])
def test_what_scikit_rf_writes_is_read_back_even_without_its_suffix(tmp_path, ports, form):
    s = np.random.default_rng(ports).normal(size=(4, ports, ports, 2)) @ [1, 1j]
    text = skrf.Network(f=[0, 1, 2, 3], f_unit="GHz", s=s, z0=75).write_touchstone("a", form=form, return_string=True)
    (tmp_path / "a.txt").write_text(text)
    sweep = read_network(tmp_path / "a.txt")
    assert sweep.frequency.tolist() == [0, 1e9, 2e9, 3e9] and sweep.reference.tolist() == [75] * ports
    np.testing.assert_allclose(sweep.s, s, atol=1e-9)


@pytest.mark.parametrize("kind", ["z", "y", "h", "g"])
def test_version_2_immittances_are_in_ohms_and_siemens(tmp_path, kind):
    z = np.array([[[80 + 10j, 20], [35 - 5j, 60]]])
    matrix = {"z": z, "y": np.linalg.inv(z), "h": skrf.network.z2h(z), "g": np.linalg.inv(skrf.network.z2h(z))}[kind]
    row = " ".join(f"{value.real} {value.imag}" for value in matrix.ravel())
    header = f"[Version] 2.0\n# Hz {kind} RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Reference] 50 25\n"
    np.testing.assert_allclose(read(tmp_path, f"{header}1 {row}\n").s, skrf.network.z2s(z, [50, 25]))


def test_an_upper_matrix_is_mirrored(tmp_path):
    (tmp_path / "a.ts").write_text(
        "[Version] 2.0\n# Hz S RI\n[Number of Ports] 3\n[Matrix Format] Upper\n"
        "[Begin Information]\n[Maker] x\n1 2 3\n[End Information]\n[Network Data]\n1 1 0 2 0 3 0\n4 0 5 0\n6 0\n[End]\n"
    )
    assert read_network(tmp_path / "a.ts").s[0].tolist() == [[1, 2, 3], [2, 4, 5], [3, 5, 6]]


def test_mixed_modes_become_single_ended_ports(tmp_path):
    s = np.random.default_rng(0).normal(size=(1, 4, 4, 2)) @ [0.2, 0.2j]
    mixed = skrf.Network(f=[1], f_unit="Hz", s=s)
    mixed.se2gmm(p=2)
    row = " ".join(f"{value.real} {value.imag}" for value in mixed.s.ravel())
    (tmp_path / "a.ts").write_text(
        f"[Version] 2.0\n# Hz S RI\n[Number of Ports] 4\n[Mixed-Mode Order] D1,2 D3,4\nC1,2 C3,4\n1 {row}\n"
    )
    np.testing.assert_allclose(read_network(tmp_path / "a.ts").s, s, atol=1e-12)


def test_decibels_under_an_option_line_for_magnitudes_get_a_warning(tmp_path):
    with pytest.warns(mg.ModelWarning, match="magnitudes are negative"):
        read(tmp_path, CLEAN.replace("0.5", "-6"))


def test_too_many_frequencies_are_refused_before_any_is_parsed(tmp_path):
    with pytest.raises(mg.InputError, match="limit of 1,000,000 frequencies"):
        read(tmp_path, "# Hz S RI\nx\n" + "1. .1 .1\n" * 1_000_001, name="a.s1p")


def test_the_decibels_of_zero(tmp_path):
    assert read(tmp_path, "# GHz S DB\n1 -inf 0 0 0 0 0 -Inf 0\n").s[0].tolist() == [[0, 1], [1, 0]]


def test_a_long_sweep_of_four_ports_is_read_and_its_errors_keep_their_line(tmp_path):
    matrix = " 0.5 0 0 0 0 0 0 0\n" * 4
    text = "# Hz S RI\n" + "".join(f"{frequency}{matrix}" for frequency in range(100_000))
    (tmp_path / "a.s4p").write_text(text)
    assert read_network(tmp_path / "a.s4p").s.shape == (100_000, 4, 4)
    (tmp_path / "a.s4p").write_text(text + "x")
    with pytest.raises(mg.InputError, match="line 400002: 'x'"):
        read_network(tmp_path / "a.s4p")
