"""The examples measure a travelling wave, with none of the benches' code."""

import re
import shlex
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import modelgen as mg

EXAMPLES = Path(__file__).parents[2] / "examples" / "fdtd"
FR4_LOSS = (
    -8.686
    * 2
    * np.pi
    * 1e10
    / 299_792_458
    * np.sqrt(mg.DjordjevicSarkar.from_point(4.2, 0.02, 1e9).permittivity(1e10)).imag
)


def run(cli, example, *program):
    for command in re.findall(r"modelgen (.*)", Path(shutil.copy(EXAMPLES / example, ".")).read_text()):
        assert cli("", *shlex.split(command)).status == 0
    finished = subprocess.run([*program, example], capture_output=True, text=True)
    assert finished.returncode == 0, finished.stderr
    return finished.stdout


def loss(output):
    return float(re.search(r"loss (\S+) dB/m", output)[1])


@pytest.mark.parametrize(("solver", "example"), [("meep", "meep_loss.py"), ("tidy3d", "tidy3d_slab.py")])
def test_python_examples(cli, need, solver, example):
    assert loss(run(cli, example, need(solver))) == pytest.approx(FR4_LOSS, rel=0.02)


def test_openems_from_octave(cli, need):
    need("openems")
    if not shutil.which("octave-cli"):
        pytest.skip("Octave is not installed")
    assert loss(run(cli, "openems_loss.m", "octave-cli", "--norc")) == pytest.approx(FR4_LOSS, rel=0.03)


def test_gprmax(cli, need):
    output = run(cli, "gprmax_slab.in", need("gprmax"), "-m", "gprMax")
    assert "debye" in output.lower() and Path("gprmax_slab.h5").stat().st_size > 4000


def test_one_recipe_for_every_solver(cli, need):
    for solver in ("meep", "gprmax", "openems", "tidy3d"):
        need(solver)
    result = cli("build --json -o out", EXAMPLES / "all_solvers.toml").json
    assert [model["simulator"] for model in result["models"]] == ["Meep", "openEMS", "gprMax", "Tidy3D", "Tidy3D"]
    assert {"fr4_openems.m", "fr4_openems.py", "fr4_hfss.tab", "fr4_cst.mcs"} < {
        path.name for path in Path("out").iterdir()
    }
