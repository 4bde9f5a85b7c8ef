import numpy as np
import pytest
import skrf
from skrf.vectorFitting import VectorFitting

import modelgen as mg
from modelgen.testing import assert_physical

FR4 = mg.Material.from_datasheet(4.2, 0.02, 1e9)


def verdicts(tmp_path, text, name="dut.cir"):
    (tmp_path / name).write_text(text)
    return {finding.name: finding for finding in mg.check(tmp_path / name).findings if finding.verdict != "pass"}


@pytest.mark.parametrize(
    "model",
    [
        lambda: mg.spice_line(mg.Line(mg.Stripline(145e-6, 330e-6, 17e-6), FR4, 0.254), 4e10),
        lambda: mg.spice_line(mg.Line(mg.Microstrip(3e-3, 1.55e-3, 35e-6), FR4, 0.02), 2e10),
        lambda: mg.spice_line(mg.make_causal(mg.Rlgc([0], [0], [3e-7], [0], [1.2e-10]), 0.1).line, 1e10),
        lambda: mg.spice_ladder(mg.Line(mg.Stripline(145e-6, 330e-6, 17e-6), FR4, 0.01), 5e9),
        lambda: mg.spice_capacitor(FR4, (1e6, 1e10)),
    ],
)
def test_every_exported_subcircuit_passes(tmp_path, quiet, model):
    model().write(tmp_path / "dut.cir")
    assert_physical(tmp_path / "dut.cir", strict=True)


def test_a_negative_resistor_fails_only_where_it_makes_the_circuit_active(tmp_path):
    netlist = "Vendor model\n.SUBCKT pad A B\nR1 A mid 30\nRneg mid B {}\n.ENDS\n"
    assert not verdicts(tmp_path, netlist.format(-10))
    found = verdicts(tmp_path, netlist.format(-40))
    assert list(found) == ["passivity"] and "Rneg" in found["passivity"].cause
    # Between 50 ohm ends, a series resistance R has the gain |R - 100| / (R + 100).
    assert found["passivity"].size == pytest.approx(110 / 90 - 1, rel=0.05)


@pytest.mark.parametrize("element", ["C1 a 0 -1p", "L1 a 0 -1m"])
def test_negative_storage_has_no_gain_but_is_not_causal(tmp_path, element):
    assert list(verdicts(tmp_path, f".subckt odd a\n{element}\n.ends\n")) == ["causality"]


def test_a_gyrator_is_passive_but_not_reciprocal(tmp_path):
    assert list(verdicts(tmp_path, ".subckt gyrator a b\nG1 a 0 b 0 0.02\nG2 b 0 a 0 -0.02\n.ends\n")) == [
        "reciprocity"
    ]


def test_parameters_nesting_continuations_and_includes(tmp_path):
    (tmp_path / "cell.inc").write_text(".subckt cell a b params: r=1\nR1 a m {r} $ note\nL1 m b\n+ 1nH ; note\n.ends\n")
    top = '.include "cell.inc"\n.param scale={}\n'
    top += ".subckt top in out\nX1 in mid cell r={{2*scale}}\nX2 mid out cell\n.ends\n"
    assert not verdicts(tmp_path, top.format(1), "model.lib")
    assert list(verdicts(tmp_path, top.format(-3), "model.lib")) == ["passivity"]


@pytest.mark.filterwarnings("ignore:The fitted network")
@pytest.mark.parametrize(("scale", "expected"), [(1.0, []), (1.2, ["passivity"])])
def test_a_model_that_scikit_rf_wrote(tmp_path, scale, expected):
    frequency = np.linspace(1e7, 1e10, 101)
    through = 0.9 / (1 + 1j * frequency / 2e9)
    s = np.moveaxis(np.array([[0.05 * through, through], [through, 0.05 * through]]), -1, 0)
    fit = VectorFitting(skrf.Network(f=frequency, f_unit="Hz", s=scale * s))
    fit.vector_fit(n_poles_real=1, n_poles_cmplx=0, enforce_dc=False)
    fit.write_spice_subcircuit_s(str(tmp_path / "fit.sp"))
    assert list(verdicts(tmp_path, (tmp_path / "fit.sp").read_text())) == expected


@pytest.mark.parametrize(
    "commands", [".control\nshell touch {}\n.endc", ".CONTROL\npre_shell touch {}\n.ENDC", "*# shell touch {}"]
)
@pytest.mark.parametrize("place", ["inside", "after", "included"])
def test_commands_in_a_netlist_are_never_run(tmp_path, commands, place):
    commands = commands.format(tmp_path / "ran")
    (tmp_path / "more.inc").write_text(commands + "\n")
    inside, after = {"inside": (commands, ""), "after": ("", commands), "included": ("", ".include more.inc")}[place]
    assert not verdicts(tmp_path, f".subckt dut a\nG1 a 0 a 0 0.02\n{inside}\n.ends\n{after}\n")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("D1 a 0 diode", "line 2: only linear"),
        ("B1 a 0 I=v(a)^2", "line 2: only linear"),
        ("X1 a missing", "ngspice cannot run"),
        (".subckt x b", "pair up"),
    ],
)
def test_what_cannot_be_checked_is_refused_with_the_reason(tmp_path, body, cause):
    with pytest.raises(mg.InputError, match=cause):
        verdicts(tmp_path, f".subckt dut a\n{body}\n.ends\n")
