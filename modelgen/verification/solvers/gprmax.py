"""gprMax. Its input can hold Python, so only material commands are passed on."""

import math
import re

from modelgen.errors import InputError
from modelgen.exporters.rendering import render
from modelgen.physics import C0, Real
from modelgen.verification.fields import Run
from modelgen.verification.solvers.driver import Driver, Terms
from modelgen.verification.workbench import Workbench, find_python

_COMMAND = re.compile(r"#(material|add_dispersion_debye):((?:\s+[-+.\deE]+)+)\s+([A-Za-z]\w*)\s*", re.ASCII)
_METAL = re.compile(r"#surface_impedance:\s+\w+\s+conductivity\s+(\S+)(?:\s+[-+.\deE]+){2}\s*", re.ASCII)


def find() -> str:
    return find_python("gprMax", "MODELGEN_GPRMAX_PYTHON", "'pip install gprmax'")


class GprMaxDriver(Driver):
    def __init__(self, text: str, axes: tuple[int, int, int], workbench: Workbench) -> None:
        commands, materials, self.metal_conductivity = _read(text)
        names = list(materials)
        if len(names) <= max(axes):
            raise InputError("a #material command is missing")
        self.names = [names[index] for index in axes]
        self.axes = [materials[name] for name in self.names]
        self.workbench = workbench
        workbench.put("material_under_test.in", "".join(f"{command}\n" for command in commands))

    def run(self, bench: str, run: Run) -> Real:
        model = render(
            "gprmax_bench.in",
            bench=bench,
            run=run,
            grid=run.grid,
            factor=min(1.0, math.sqrt(3) * C0 * run.grid.time_step / run.grid.cell_size),
            centre=1 / (math.sqrt(2) * math.pi * run.width),
            material=" ".join(self.names) if run.is_box else self.names["xyz".index(run.polarisation)],
        )
        self.workbench.put(f"{bench}.in", model)
        self.workbench.put(f"{bench}.py", render("gprmax_bench.py", bench=bench, run=run))
        return self.workbench.rows(f"{bench}.txt", self.workbench.run(find(), f"{bench}.py"))


def _read(text: str) -> tuple[list[str], dict[str, Terms], float | None]:
    commands, materials = [], dict[str, Terms]()
    metal = None
    for row, line in enumerate(text.split("\n"), 1):
        if not line.startswith("#") or line.startswith("##"):
            continue
        commands.append(line)
        try:
            if found := _METAL.fullmatch(line):
                metal = float(found[1])
                continue
            if not (found := _COMMAND.fullmatch(line)):
                raise ValueError
            numbers = [float(word) for word in found[2].split()]
            if found[1] == "material":
                materials[found[3]] = numbers[0], [], [], numbers[1]
            else:
                eps_inf, _, _, conductivity = materials[found[3]]
                materials[found[3]] = eps_inf, numbers[1::2], numbers[2::2], conductivity
        except (ValueError, LookupError) as error:
            raise InputError(f"line {row}: only the material commands that modelgen writes are run") from error
    return commands, materials, metal
