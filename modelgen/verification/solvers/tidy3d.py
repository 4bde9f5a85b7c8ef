"""Tidy3D loads the file and evaluates it locally. Its solver is a cloud service and is never called."""

from collections.abc import Iterator

import numpy as np

from modelgen.bands import format_band, log_grid
from modelgen.exporters.claims import SolverClaim
from modelgen.exporters.rendering import render
from modelgen.exporters.tidy3d_files import METAL
from modelgen.fitting.debye import relative_errors
from modelgen.materials.conductor import Conductor
from modelgen.verification.results import Check
from modelgen.verification.workbench import Workbench, find_python

_SAME_MODEL = 1e-9
# Tidy3D keeps the displacement current in the metal, which modelgen drops.
_SAME_IMPEDANCE = 1e-4


def find() -> str:
    return find_python("tidy3d", "MODELGEN_TIDY3D_PYTHON", "'pip install tidy3d'")


def check_tidy3d(claim: SolverClaim, text: str, workbench: Workbench) -> Iterator[Check]:
    frequency = log_grid(*claim.band, per_decade=50)
    kind = "LossyMetalMedium" if claim.solver == METAL else ("PoleResidue", "AnisotropicMedium")[len(claim.terms) - 1]
    workbench.put("material_under_test.json", text)
    workbench.put("evaluate.py", render("tidy3d_bench.py", bench="evaluate", kind=kind, frequency=frequency.tolist()))
    rows = workbench.rows("evaluate.txt", workbench.run(find(), "evaluate.py"))
    values = (rows[:, ::2] + 1j * rows[:, 1::2]).T
    where = f"as Tidy3D evaluates it over {format_band(claim.band)}"
    if claim.solver == METAL:
        exact = (claim.material.conductor or Conductor()).surface_impedance(frequency)
        yield Check("metal", float(abs(values[0] / exact - 1).max()), _SAME_IMPEDANCE, f"surface impedance {where}")
        return
    written = np.array([claim.terms[index].permittivity(frequency) for index in claim.axes()])
    yield Check("model", float(abs(values / written - 1).max()), _SAME_MODEL, f"the exported poles {where}")
    exact = np.array([claim.material.laws[index].permittivity(frequency) for index in claim.axes()])
    dk_error, df_error = np.max(list(map(relative_errors, values, exact)), axis=0).tolist()
    yield Check("dk", dk_error, claim.dk_tolerance, f"relative to the material, {where}")
    yield Check("df", df_error, claim.df_tolerance, f"relative to the material, {where}")
