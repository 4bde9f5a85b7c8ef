import math
from pathlib import Path

import pytest

import modelgen as mg

STORED = Path(__file__).parents[1] / "stored" / "material_v1.json"


def test_a_stored_version_1_file_opens_whole():
    assert mg.load_material(STORED) == mg.Material(
        mg.Debye(3.5, (0.2, 0.1), (1e-8, 1e-10), 1e-9),
        mg.Conductor(5.6e7, mg.Huray(5e-7, 2.0)),
        in_plane=mg.DjordjevicSarkar(3.7, 0.02),
        band=(1e6, 2e10),
        name="stored laminate",
        source="a synthetic example",
    )


@pytest.mark.parametrize(
    ("law", "conductor"),
    [
        (mg.ConstantPhase(4, 0.02, 1e9), None),
        (mg.ColeCole(3, 2, 1e-9, 0.3, 1e-6), mg.Conductor(math.inf)),
        (mg.HavriliakNegami(3, 2, 1e-9, 0.3, 0.7), mg.Conductor(roughness=mg.Cannonball(3e-6))),
        (mg.Debye(1), mg.Conductor(roughness=mg.Hammerstad(1e-6))),
    ],
)
def test_every_law_and_metal_survives_saving(tmp_path, law, conductor):
    material = mg.Material(law, conductor, name='µ "x"\n<y>')
    mg.save_material(material, tmp_path / "m.json")
    assert mg.load_material(tmp_path / "m.json") == material


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 2', "newer than"),
        ('"format_version": 1,', "", "not a material file"),
        ('"strengths"', '"strenghts"', "did you mean 'strengths'"),
        ("[0.2, 0.1]", "[0.2, -0.1]", "dielectric: a Debye strength must be above zero"),
        ('"eps_inf": 3.5', '"eps_inf": "3.5"', "Expected float"),
        ('"eps_inf": 3.5', '"eps_inf": NaN', "eps_inf must be"),
        ('"huray"', '"hurray"', "did you mean 'huray'"),
        ('"name":', "name:", "line 3: not valid JSON"),
    ],
)
def test_a_damaged_file_is_named_with_the_cause(tmp_path, old, new, cause):
    path = tmp_path / "m.json"
    path.write_text(STORED.read_text().replace(old, new))
    with pytest.raises(mg.InputError, match=f"m.json: .*{cause}"):
        mg.load_material(path)


def test_an_anisotropic_material_is_never_taken_along_one_axis_silently():
    material = mg.load_material(STORED)
    section = mg.Stripline(1e-4, 3e-4, 1e-5)
    with pytest.raises(mg.InputError, match="choose an axis"):
        mg.Line(section, material, 0.1)
    assert mg.Line(section, material.along("in-plane"), 0.1).material.dielectric == material.in_plane
