import pytest

import modelgen as mg
from modelgen.exporters.solver_material import SUFFIXES
from modelgen.verification.fdtd_checks import FINDERS


@pytest.fixture
def need():
    """Gives a solver's program or Python, or skips the test. `make solvers` installs them."""

    def find(solver):
        try:
            return FINDERS[solver]()
        except mg.SimulatorMissingError as error:
            pytest.skip(str(error))

    return find


@pytest.fixture
def exported(need, tmp_path, quiet):
    def export(material, solver, band=(1e9, 2e10), **options):
        need(solver)
        result, path = mg.solver_material(material, solver, band, **options), tmp_path / f"dut{SUFFIXES[solver]}"
        result.write(path)
        return result, path

    return export
