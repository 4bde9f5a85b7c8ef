import json
import subprocess
from pathlib import Path

import numpy as np
import pytest

import modelgen as mg
from tests.oracles import spice

pytestmark = pytest.mark.usefixtures("quiet")

FR4 = mg.Material.from_datasheet(4.2, 0.02, 1e9, conductor=mg.Conductor(roughness=mg.Hammerstad(0.5e-6)))
STRIPLINE = mg.Stripline(145e-6, 330e-6, 17e-6)
MODELS = {
    "delay": lambda: mg.spice_line(mg.Line(STRIPLINE, FR4, 0.05), 1e10),
    "ladder": lambda: mg.spice_ladder(mg.Line(STRIPLINE, FR4, 0.004), 5e9),
    "capacitor": lambda: mg.spice_capacitor(FR4, (1e6, 2e10)),
}


def failures(path):
    return {check.name for check in mg.verify(path).checks if not check.passed}


@pytest.mark.parametrize(
    ("section", "material", "length", "fmax"),
    [
        (mg.Microstrip(3e-3, 1.55e-3, 35e-6), FR4, 0.1, 2e10),
        (mg.CoplanarWaveguide(49e-6, 25e-6, 6e-4, 5e-6), mg.Material(mg.Debye(9.9)), 0.005, 6e10),
        (mg.GroundedCoplanarWaveguide(35e-5, 1e-4, 2e-4, 35e-6), FR4, 0.03, 2e10),
        (mg.CoplanarStrips(2e-4, 1e-4, 1e-3, 35e-6), mg.Material(mg.ConstantPhase(4, 0.02, 1e9)), 0.1, 5e9),
        (mg.Coax(1e-3, 2.3e-3), mg.Material(mg.Debye(1)), 0.3, 1e10),
        (mg.ParallelPlates(0.02, 1e-4, 35e-6), FR4, 0.1, 3e9),
        (mg.ParallelPlates(0.02, 1e-4, 35e-6), FR4, 0.002, 5e8),
        (mg.Microstrip(0.975e-3, 1.5e-3, 18e-6), mg.Material.from_datasheet(2.9, 0.00063, 1e9), 0.0028, 2.2e9),
        (mg.Stripline(145e-6, 330e-6, 0), FR4, 0.1, 2e10),
        (mg.Stripline(2e-6, 6e-6, 1e-6), mg.Material(mg.ColeCole(4, 1, 1e-9, 0.3, 0.01)), 0.02, 1e10),
    ],
    ids=lambda value: type(value).__name__,
)
def test_every_section_gives_a_line_that_verifies(tmp_path, section, material, length, fmax):
    mg.spice_line(mg.Line(section, material, length), fmax).write(tmp_path / "trace.cir")
    checks = mg.verify(tmp_path / "trace.cir").checks
    assert {check.name: check.passed for check in checks} == dict.fromkeys(["dc", "ac", "passivity", "transient"], True)


def test_a_ladder_follows_mild_dispersion(tmp_path):
    mg.spice_ladder(mg.Line(mg.Microstrip(2e-4, 1e-4, 18e-6), FR4, 0.01), 1e10).write(tmp_path / "trace.cir")
    assert not failures(tmp_path / "trace.cir")


@pytest.mark.parametrize(
    ("law", "options"),
    [
        (mg.ConstantPhase(4, 0.006, 1e9), {"engin": True}),
        (mg.DjordjevicSarkar.from_point(4.2, 0.02, 1e9), {"poles": 8}),
        (mg.Debye(5, (75,), (8.3e-12,), 0.05), {}),
        (mg.HavriliakNegami(3, 2, 1e-9, 0.3, 0.6), {}),
    ],
)
def test_a_capacitor_has_the_materials_dk_and_df(tmp_path, law, options):
    mg.spice_capacitor(mg.Material(law), (1e6, 5e10), air_capacitance=2e-12, **options).write(tmp_path / "c.cir")
    frequency, real, imaginary = spice.simulate(
        tmp_path / "c.cir", "V1 p 0 ac 1\nX1 p 0 c", "ac dec 9 1e6 5e10", "i(V1)"
    ).T
    np.testing.assert_allclose(-imaginary / (2 * np.pi * frequency * 2e-12), law.dk(frequency), rtol=0.002)
    np.testing.assert_allclose(real / imaginary, law.df(frequency), rtol=0.01)
    assert not failures(tmp_path / "c.cir")


def edited(tmp_path, model, element, factor):
    lines = MODELS[model]().text("dut").splitlines()
    (row,) = (index for index, line in enumerate(lines) if line.startswith(f"{element} "))
    head, separator, value = lines[row].rpartition("=" if element[0] == "T" else " ")
    lines[row] = f"{head}{separator}{float(value) * factor!r}"
    (tmp_path / "dut.cir").write_text("\n".join(lines))
    return tmp_path / "dut.cir"


@pytest.mark.parametrize(
    ("model", "element", "factor", "failing"),
    [
        ("delay", "Ta", 1.002, {"ac"}),
        ("delay", "Tb", 1.05, {"ac"}),
        ("delay", "Ta", 1.05, {"ac", "transient"}),
        ("delay", "Gby", 1.01, {"ac", "dc"}),
        ("delay", "Rwb", 1.01, {"ac", "dc", "passivity"}),
        ("ladder", "Rz1_0", 1.2, {"dc"}),
        ("ladder", "Cy1", 1.1, {"ac"}),
        ("ladder", "Rz1_0", -10, {"dc", "passivity"}),
        ("capacitor", "Cd", 1.01, {"dk"}),
        ("capacitor", "Rd_4", 1.1, {"df"}),
        ("capacitor", "Rd_4", -1, {"passivity", "transient"}),
    ],
)
def test_one_changed_value_fails(tmp_path, model, element, factor, failing):
    assert not failures(edited(tmp_path, model, element, 1))
    assert failures(edited(tmp_path, model, element, factor)) >= failing


def test_gain_that_lies_only_above_the_band_fails_passivity_alone(tmp_path):
    extra = "Rx out1 x -40\nLx x y 1e-11\nCx y ref 1e-17\n.ends"
    (tmp_path / "dut.cir").write_text(MODELS["delay"]().text("dut").replace(".ends", extra))
    assert "passivity" in failures(tmp_path / "dut.cir")
    assert "ac" not in failures(tmp_path / "dut.cir")


@pytest.mark.parametrize("card", [".control\nshell touch ran\n.endc", "*# shell touch ran", ".include other.cir"])
def test_commands_in_a_netlist_are_refused(tmp_path, card):
    (tmp_path / "dut.cir").write_text(MODELS["capacitor"]().text("dut") + card)
    with pytest.raises(mg.InputError, match=r"dut.cir: line \d+: only R, L, C, G and T"):
        mg.verify(tmp_path / "dut.cir")


def test_a_netlist_that_ngspice_cannot_run_fails(tmp_path):
    (tmp_path / "dut.cir").write_text(MODELS["delay"]().text("dut").replace("in1 out1 ref\nR", "in1 ref\nR"))
    assert failures(tmp_path / "dut.cir") == {"dc", "ac", "transient"}


def test_the_command_reports_each_file_and_leaves_benches_that_run(cli, tmp_path):
    edited(tmp_path, "capacitor", "Cd", 1.1)
    MODELS["delay"]().write("good one.cir")
    Path("foreign.cir").write_text(".subckt x a b\nR1 a b 1\n.ends\n")
    assert cli("verify dut.cir").status == 1
    run = cli("verify --json foreign.cir dut.cir", "good one.cir")
    assert (run.status, [result["passed"] for result in json.loads(run.out)["results"]]) == (2, [False, False, True])
    assert cli("verify --keep-benches benches", "good one.cir").status == 0
    for bench in ("dc", "ac", "transient"):
        kept = Path(f"benches/{bench}.txt").read_text()
        Path(f"benches/{bench}.txt").unlink()
        subprocess.run(["ngspice", "-n", "-b", f"{bench}.cir"], cwd="benches", capture_output=True, check=True)
        assert Path(f"benches/{bench}.txt").read_text() == kept


def test_a_dispersive_table_is_followed_by_resonances_and_verifies(tmp_path):
    line = mg.Line(mg.Microstrip(3e-3, 1.55e-3, 35e-6), FR4, 0.1)
    with pytest.warns(mg.ModelWarning, match="modal dispersion raises"):
        (tmp_path / "t.csv").write_text(mg.rlgc_csv(line, 5e9))
    causal = mg.make_causal(mg.read_rlgc(tmp_path / "t.csv"), 0.1)
    assert max(causal.moved["l"], causal.moved["c"]) < 0.003
    mg.spice_line(causal.line, 5e9).write(tmp_path / "trace.cir")
    assert not failures(tmp_path / "trace.cir")
    with pytest.raises(mg.InputError, match="cannot be carried on"):
        mg.spice_line(causal.line, 2e10)


@pytest.mark.parametrize("name", ["line_v1.cir", "table_line_v1.cir", "capacitor_v1.cir"])
def test_a_stored_version_1_netlist_still_verifies(name):
    assert not failures(Path(__file__).parents[1] / "tests" / "stored" / name)
