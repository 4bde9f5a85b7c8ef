"""Lines, capacitors and solver materials as files, and their verification."""

import math
from dataclasses import asdict
from pathlib import Path

from modelgen.errors import InputError, located, warn
from modelgen.exporters.capacitor import spice_capacitor
from modelgen.exporters.rendering import identifier
from modelgen.exporters.solver_material import solver_material
from modelgen.exporters.spice_line import DEFAULT_TOLERANCE, describe_line, spice_ladder, spice_line
from modelgen.exporters.subcircuit import Subcircuit
from modelgen.exporters.tables import rlgc_csv, touchstone
from modelgen.lines.causal_table import describe_move, make_causal
from modelgen.lines.line import Line, UniformLine
from modelgen.materials.material import Material
from modelgen.readers.quantities import CAPACITANCE, FREQUENCY, LENGTH, RATIO, TIME, parse_band
from modelgen.readers.rlgc_table import read_rlgc
from modelgen.verification.results import Verification
from modelgen_cli.material_jobs import POLE_PARSERS, as_used
from modelgen_cli.outcome import FAILED, Outcome
from modelgen_cli.settings import Settings, choice, text, whole, word

LINE_SUFFIXES = {"spice": ".cir", "ladder": "_ladder.cir", "rlgc": "_rlgc.csv", "touchstone": ".s2p"}
line_format = choice("format of a line", *LINE_SUFFIXES)


def physical_line(settings: Settings, material: Material | None) -> tuple[UniformLine, Outcome]:
    length = settings.need("length", LENGTH)
    if "rlgc" not in settings:
        if material is None:
            raise InputError(f"give a material and {settings.label('section')}, or {settings.label('rlgc')}")
        return Line(settings.need("section", settings.section), as_used(material, settings), length), Outcome()
    settings.refuse(["section", "metal_conductivity", "roughness", "axis"], "an RLGC table already holds this")
    path = settings.need("rlgc", settings.path)
    table = read_rlgc(path, **settings.given(frequency_unit=text))
    with located(path):
        causal = make_causal(table, length, source=path.name)
    if causal.s_change > (settings.get("tolerance", RATIO) or DEFAULT_TOLERANCE):
        warn(f"{path} is not causal; made so, {describe_move(causal.moved, causal.s_change)}")
    return causal.line, Outcome(data={"moved": causal.moved, "s_change": causal.s_change})


def line_text(settings: Settings, line: UniformLine, form: str, stem: str) -> tuple[str, Outcome]:
    fmax = settings.need("fmax", FREQUENCY)
    if form == "rlgc":
        return rlgc_csv(line, fmax), Outcome(describe_line(line))
    if form == "touchstone":
        return touchstone(line, fmax, **settings.given(points=whole)), Outcome(describe_line(line))
    build = spice_ladder if form == "ladder" else spice_line
    return _netlist(build(line, fmax, **settings.given(tolerance=RATIO)), stem)


def capacitor_text(settings: Settings, material: Material, stem: str) -> tuple[str, Outcome]:
    subcircuit = spice_capacitor(
        as_used(material, settings),
        settings.need("band", parse_band),
        engin=settings.get("ladder", choice("ladder", "fit", "engin")) == "engin",
        **settings.given(air_capacitance=CAPACITANCE, **POLE_PARSERS),
    )
    return _netlist(subcircuit, stem)


def solver_files(
    settings: Settings, material: Material, solver: str, path: Path, other_suffixes: tuple[str, ...] = ()
) -> tuple[dict[Path, str], Outcome]:
    export = solver_material(
        as_used(material, settings),
        solver,
        settings.need("band", parse_band),
        **settings.given(cell_size=LENGTH, time_step=TIME, normal_axis=word, metal_thickness=LENGTH, **POLE_PARSERS),
    )
    data = {
        "poles": [len(debye.strengths) for debye in export.terms],
        "dk_error": export.dk_error,
        "df_error": export.df_error,
        "time_step_s": export.time_step,
        "largest_time_step_s": export.largest_time_step,
    }
    files: dict[Path, str] = {}
    for each in (path, *map(path.with_suffix, other_suffixes)):
        files |= export.files(each, settings.get("name", text))
    return files, Outcome(list(export.header), data)


def verified(verification: Verification) -> Outcome:
    lines = [f"{verification.path}: {'verified' if verification.passed else 'FAILED'} in {verification.simulator}"]
    checks = []
    for check in verification.checks:
        ran = math.isfinite(check.error)
        figures = f"{check.error:.1e} (limit {check.limit:.1e})  " if ran else ""
        lines.append(f"  {'pass' if check.passed else 'FAIL'}  {check.name:<10}{figures}{check.detail}")
        checks.append(asdict(check) | {"error": check.error if ran else None, "passed": check.passed})
    data = {
        "file": verification.path,
        "simulator": verification.simulator,
        "passed": verification.passed,
        "checks": checks,
    }
    return Outcome(lines, data, 0 if verification.passed else FAILED)


def _netlist(subcircuit: Subcircuit, name: str) -> tuple[str, Outcome]:
    name = identifier(name)
    lines = [*subcircuit.header, f"Subcircuit: {name} {' '.join(subcircuit.pins)}"]
    return subcircuit.text(name), Outcome(lines, {"name": name, "pins": subcircuit.pins, "error": subcircuit.error})
