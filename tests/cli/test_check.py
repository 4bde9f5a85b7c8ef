import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import modelgen as mg
from tests.oracles import reference_line

FLAT = "frequency_hz,dk,df\n" + "".join(f"{f:g},4.2,0.02\n" for f in np.geomspace(1e6, 2e10, 20))


@pytest.fixture
def models(cli):
    Path("models/deep").mkdir(parents=True)
    Path("pyproject.toml").write_text("")
    Path('models/flat <&">.csv').write_text(FLAT)
    Path("models/narrow.csv").write_text("f (GHz),dk,df\n10,3.5,0.004\n")
    Path("models/deep/broken.s2p").write_text("# GHz S RI R 50\n1 0 0\n")
    Path("models/notes.txt").write_text("Nothing to check here.\n")
    mg.save_material(mg.Material(mg.Debye(3)), "models/deep/m.json")


def test_a_folder_gives_every_result_despite_an_unreadable_file(cli, models):
    run = cli("check models --json --junit r.xml")
    verdicts = {Path(result["file"]).name: result["verdict"] for result in json.loads(run.out)["results"]}
    assert verdicts == {"broken.s2p": "error", "m.json": "pass", 'flat <&">.csv': "fail", "narrow.csv": "inconclusive"}
    assert run.status == 2 and run.err.count("\n") == 1
    suite = ElementTree.parse("r.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == ["7", "1", "1", "1"]
    assert suite.find("testcase[failure]").get("classname") == 'models/flat <&">.csv'


def test_a_table_that_a_folder_check_passes_over_is_named(cli, models):
    Path("models/deep/broken.s2p").rename("models/deep/pointer.csv").write_text("version 1\nsize 12345\n")
    assert "pointer.csv is passed over" in cli("check models/deep").err


def test_inconclusive_exits_0_unless_strict(cli, models):
    assert (cli("check models/narrow.csv").status, cli("check models/narrow.csv --strict").status) == (0, 1)


def test_flags_win_over_pyproject_which_wins_over_the_defaults(cli, models, monkeypatch):
    Path("models/flat.csv").write_text(FLAT)
    Path("pyproject.toml").write_text('[tool.modelgen.check]\ndk-tolerance = "10%"\nstrict = true\n')
    monkeypatch.chdir("models")
    statuses = [
        cli(f"check {rest}").status
        for rest in ("flat.csv", "flat.csv --dk-tolerance 1%", "narrow.csv", "narrow.csv --skip causality")
    ]
    assert statuses == [0, 1, 1, 0]
    Path("../pyproject.toml").write_text("[tool.modelgen.check]\ndk_tolerence = 0.1\n")
    run = cli("check flat.csv")
    assert run.status == 2 and "did you mean 'dk_tolerance'" in run.err


@pytest.mark.parametrize("kind", ["spectrum", "rlgc"])
def test_the_nearest_causal_table_is_offered_and_passes(cli, models, kind):
    Path("t.csv").write_text(FLAT)
    if kind == "rlgc":
        rows = reference_line.table(np.append(0, np.geomspace(1e6, 2e10, 60)))
        rows[4] = rows[4, -1]
        np.savetxt("t.csv", rows.T, delimiter=",", header="frequency_hz,r,l,g,c", comments="")
    run = cli("check t.csv")
    assert run.status == 1 and "--nearest" in run.out and "% away" in run.out
    assert cli("check t.csv --nearest causal.csv").status == 1
    assert cli("check causal.csv --strict").status == 0
    assert cli("check t.csv --nearest t.csv").status == 2


def test_a_file_of_no_known_kind_is_bad_input_when_it_is_named(cli, models):
    run = cli("check models/notes.txt")
    assert run.status == 2 and "notes.txt: not a table" in run.err
