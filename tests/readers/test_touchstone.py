import pickle
from pathlib import Path

import numpy as np
import pytest
from skrf.io.touchstone import Touchstone

import modelgen as mg
from modelgen.readers.networks import read_network

ROWS = "1000 0.1 0 0.5 -90 0.6 -90 0.2 180\n2000 0.1 0 0.5 180 0.6 180 0.2 180\n"
CLEAN = "# MHz S MA R 50\n" + ROWS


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


@pytest.mark.parametrize(
    "name", ["ex_3.ts", "ex_11.s2p", "ex_12.ts", "ex_13.s2p", "ex_17.ts", "ex_18.s2p", "hfss_twoport.s2p"]
)
def test_tidying_changes_nothing_in_the_standards_examples(measured, name, quiet):
    path = measured / "file-formats" / "touchstone" / name
    np.testing.assert_allclose(read_network(path, 2).s, Touchstone(path).s)
