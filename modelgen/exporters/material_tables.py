"""Tables of Dk and Df for HFSS and CST, which fit their own poles."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from modelgen.bands import Band, log_grid
from modelgen.errors import InputError
from modelgen.exporters.rendering import render
from modelgen.materials.conductor import describe_conductor
from modelgen.materials.dielectrics import DjordjevicSarkar, loss_tangent
from modelgen.materials.material import Material, require_isotropic
from modelgen.materials.roughness import Cannonball, as_huray, describe_roughness


def table_files(
    material: Material, solver: str, band: Band, header: list[str]
) -> Callable[[Path, str], dict[Path, str]]:
    """Adds the parameters for the solver's dialogs to `header`, and gives the function that renders a path."""
    require_isotropic(material, f"a table for {solver.upper()}")
    if band[0] == band[1]:
        raise InputError("a table needs a band with two different ends")
    law, metal = material.dielectric, material.conductor
    frequency = log_grid(*band, per_decade=10, at_least=11)
    permittivity = law.permittivity(frequency)
    header.append("Error: none in the rows; the solver's own fit to them adds its own, which modelgen cannot check")
    if law.conductivity:
        header.append(f"DC conductivity: {law.conductivity:.6g} S/m is part of the tabulated loss; do not add it again")
    if isinstance(law, DjordjevicSarkar):
        at, insulating = min(max(1e9, band[0]), band[1]), replace(law, conductivity=0.0)
        strength = law.slope * math.log(law.f_high / law.f_low)
        header += [
            f"Djordjevic-Sarkar: Dk {insulating.dk(at):.6g} and Df {insulating.df(at):.6g} at {at:.6g} Hz, "
            f"corners {law.f_low:.6g} Hz and {law.f_high:.6g} Hz, DC conductivity {law.conductivity:.6g} S/m",
            f"Djordjevic-Sarkar: eps_inf {law.eps_inf:.6g}, delta_eps {strength:.6g}",
        ]
    if metal:
        header.append(f"Metal: {describe_conductor(metal)}")
        if isinstance(metal.roughness, Cannonball):
            header[-1] += f", which is {describe_roughness(as_huray(metal.roughness))}"

    def files(path: Path, name: str) -> dict[Path, str]:
        if solver == "cst":
            rows = zip(frequency / 1e9, permittivity.real, -permittivity.imag, strict=True)
            return {path: render("cst.mcs", name=name, header=header, rows=rows)}
        rows = zip(frequency, permittivity.real, loss_tangent(permittivity), strict=True)
        notes = path.with_name(f"{path.stem}_notes.txt")
        return {path: render("hfss.tab", rows=rows), notes: render("hfss_notes.txt", name=name, header=header)}

    return files
