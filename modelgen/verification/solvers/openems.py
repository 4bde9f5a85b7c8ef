"""openEMS, through its XML input and its program."""

import re
from xml.etree import ElementTree

import numpy as np

from modelgen.errors import InputError
from modelgen.exporters.rendering import render
from modelgen.physics import Real
from modelgen.verification.fields import Run
from modelgen.verification.solvers.driver import Driver
from modelgen.verification.workbench import SimulationError, Workbench, find_program

Point = list[int]


def find() -> str:
    return find_program("openEMS", "MODELGEN_OPENEMS", "'sudo apt-get install openems'")


class OpenEmsDriver(Driver):
    def __init__(self, text: str, axes: tuple[int, int, int], workbench: Workbench) -> None:
        if "<!DOCTYPE" in text or "<!ENTITY" in text:
            raise InputError("XML with a DOCTYPE is not read")
        try:
            root = ElementTree.fromstring(text.strip())
        except ElementTree.ParseError as error:
            raise InputError(f"not valid XML: {error}") from error
        material = next((node for node in root.iter() if node.tag in ("DebyeMaterial", "Material")), None)
        values = None if material is None else material.find("Property")
        if material is None or values is None:
            raise InputError("there is no DebyeMaterial with a Property")
        self.tag, self.values = material.tag, values.attrib
        self.attributes = {"Name": "under_test", "Isotropy": material.get("Isotropy", "1")}
        if not all(re.fullmatch(r"\w+", key) for key in self.values):
            raise InputError("the Property has an attribute that openEMS does not take")
        poles = range(1, sum(key.startswith("EpsilonDelta_") for key in self.values) + 1)
        self.axes = [
            (
                self._number("Epsilon", axis),
                [self._number(f"EpsilonDelta_{pole}", axis) for pole in poles],
                [self._number(f"EpsilonRelaxTime_{pole}", axis) for pole in poles],
                self._number("Kappa", axis),
            )
            for axis in range(3)
        ]
        sheet = root.find(".//ConductingSheet")
        self.metal_conductivity = None if sheet is None else _floats(sheet.get("Conductivity", ""), "Conductivity")[0]
        self.workbench = workbench

    def _number(self, key: str, axis: int) -> float:
        values = _floats(self.values.get(key, "0"), key)
        return values[axis] if self.attributes["Isotropy"] == "0" and len(values) == 3 else values[0]

    def run(self, bench: str, run: Run) -> Real:
        shapes = _box(run) if run.is_box else _plates(run)
        model = render(
            "openems_bench.xml",
            bench=bench,
            run=run,
            grid=run.grid,
            nyquist=1 / (2.001 * run.every * run.grid.time_step),
            tag=self.tag,
            attributes=self.attributes,
            values=self.values,
            **shapes,
        )
        self.workbench.put(f"{bench}.xml", model)
        complaints = self.workbench.run(find(), f"{bench}.xml", "--engine=sse")
        if "relaxation time is to small" in complaints:
            raise SimulationError("openEMS dropped a pole that is too fast for the time step")
        probes = [self.workbench.rows(f"{bench}_probe{index}", complaints) for index in range(len(run.probes) or 1)]
        if len(probes[0]) < 0.98 * run.steps / (run.every + 1):
            raise SimulationError("openEMS stopped early")
        return np.column_stack([probes[0][:, 0], *(probe[:, 1] for probe in probes)])


def _floats(text: str, key: str) -> list[float]:
    try:
        return [float(word) for word in text.split(",")]
    except ValueError as error:
        raise InputError(f"{key} is not a number") from error


def _box(run: Run) -> dict[str, object]:
    size = [run.cells] * 3
    return {
        "size": size,
        "walls": ["PEC"] * 3,
        "slab": tuple([end] * 3 for end in run.slab),
        "excite": [1, 0, 0],
        "source": ([4, 5, 3], [5, 5, 3]),
        "probes": [([2, 2, 6], [3, 2, 6])],
    }


def _plates(run: Run) -> dict[str, object]:
    """A plane wave between electric walls across the field and magnetic walls along it."""
    field = "xyz".index(run.polarisation)

    def point(across: int, along: int, aside: int) -> Point:
        return [int(value) for value in np.roll([across, along, aside], field)]

    return {
        "size": point(2, run.cells, 3),
        "walls": np.roll(["PEC", f"PML_{run.pml}", "PMC"], field).tolist(),
        "slab": (point(0, run.slab[0], 0), point(2, run.slab[1], 3)),
        "excite": point(1, 0, 0),
        "source": (point(0, run.source, 0), point(2, run.source, 3)),
        "probes": [(point(0, cell, 1), point(2, cell, 1)) for cell in run.probes],
    }
