"""The commands and their flags. Values stay text here; the jobs parse them, for recipes too."""

import argparse
import re
from typing import Any, NoReturn

_SPLIT_VALUE = re.compile(r"unrecognized arguments: (\d|\w+=|.?Hz|mm|mil)")
_SECTION = "a TOML file, or a line such as 'microstrip w=3mm h=1.55mm t=50um'"

# Flags that recipes take as keys too: name, placeholder, help.
Flags = tuple[tuple[str, str, str], ...]

METAL: Flags = (
    ("metal_conductivity", "S/m", "of the metal, or 'perfect' (default: the material's, or copper's 5.8e7)"),
    (
        "roughness",
        "SPEC",
        "'cannonball rz=3um', 'huray radius=0.5um surface_ratio=2', 'hammerstad rms=0.4um' or 'smooth'",
    ),
)
AXIS: Flags = (("axis", "AXIS", "normal or in-plane: which permittivity of an anisotropic material to use"),)
POLES: Flags = (
    ("poles", "N", "this many Debye poles (default: the fewest that meet the tolerances)"),
    ("dk_tolerance", "0.2%", "relative"),
    ("df_tolerance", "1%", "relative"),
)
UNIT: Flags = (("frequency_unit", "UNIT", "for a table that does not state it"),)
POINT: Flags = (
    ("dk", "4.2", "relative permittivity; of an anisotropic material, the normal one"),
    ("df", "0.02", "loss tangent"),
    ("at", "1GHz", "the frequency of Dk and Df"),
    ("dk_in_plane", "DK", "makes the material anisotropic"),
    ("df_in_plane", "DF", "default: --df"),
    ("model", "LAW", "djordjevic-sarkar (default), constant-phase, or debye with --band"),
    ("corners", "LO:HI", "of the Djordjevic-Sarkar law (default 1kHz:1THz)"),
    ("band", "LO:HI", "that the Debye terms must hold"),
    *POLES,
)
TABLE: Flags = (
    ("model", "LAW", "auto (default), debye, djordjevic-sarkar, constant-phase, cole-cole or havriliak-negami"),
    *POLES,
    *UNIT,
)
LINES: Flags = (
    ("lengths", "100mm,200mm", "one for each file; only their differences matter"),
    ("section", "SECTION", f"{_SECTION}; without it, only eps_eff and loss"),
    ("band", "LO:HI", "use only these frequencies"),
    ("fit_roughness", "WHEN", "auto (default: where the data can tell it from Df), never, or a roughness model"),
    ("eps_eff", "3.3", "a rough value, needed only to settle the phase of a sweep that starts far above DC"),
)
LINE: Flags = (
    ("section", "SECTION", _SECTION),
    ("rlgc", "TABLE", "CSV with frequency_hz,r,l,g,c per metre, in place of a material and section"),
    ("length", "10in", "of the line"),
    ("fmax", "40GHz", "the model holds from DC to here"),
    ("to", "FORMAT", "spice, ladder, rlgc or touchstone (default: spice, unless FILE is .csv or .s2p)"),
    ("tolerance", "1e-3", "largest error of an S-parameter"),
    ("points", "N", "frequencies in a Touchstone file"),
    ("name", "NAME", "of the subcircuit (default: the file's stem)"),
    *METAL,
    *AXIS,
    *UNIT,
)
CAPACITOR: Flags = (
    ("band", "LO:HI", "that the model must hold"),
    ("air_capacitance", "1pF", "of the capacitor with no dielectric"),
    ("ladder", "KIND", "fit (default), or engin: Engin's analytical ladder, for a constant-phase material"),
    ("name", "NAME", "of the model (default: the file's stem)"),
    *POLES,
    *AXIS,
)
GRID: Flags = (
    ("cell_size", "0.1mm", "of the FDTD grid, the smallest in a graded one"),
    ("time_step", "0.2ps", "of the FDTD run (default: the solver's own for the cells)"),
)
SOLVER_ONLY: Flags = (
    *GRID,
    ("normal_axis", "z", "the direction of an anisotropic material's normal"),
    ("metal_thickness", "35um", "of openEMS's conducting sheet"),
    *METAL,
)
EXPORT: Flags = (("to", "TARGET", "capacitor, meep, openems, gprmax, tidy3d, hfss or cst"), *CAPACITOR, *SOLVER_ONLY)
CHECK: Flags = (
    ("dk_tolerance", "0.4%", "of Dk, L and C, beyond noise and rounding"),
    ("df_tolerance", "10%", "of Df, R and G, beyond noise and rounding"),
    ("causality_tolerance", "0.02", "of a network's response before t = 0"),
    ("passivity_tolerance", "GAIN", "over 1 (default: 0.005, or 1e-6 for a subcircuit)"),
    ("reciprocity_tolerance", "SIZE", "of Sij - Sji (default: 0.03, or 0.001 for a subcircuit)"),
    ("skip", "reciprocity", "properties not to judge"),
    *UNIT,
)
_NAME: Flags = (("name", "NAME", "of the material"),)


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_abbrev=False, **options)
        # So that "--length -5mm" is refused for its sign, not taken for a flag.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        hint = "; a list takes commas, and a value with a space needs quotes" if _SPLIT_VALUE.match(message) else ""
        raise UsageError(f"{message}{hint}; see '{self.prog} --help'")


class _Once(argparse.Action):
    def __call__(
        self, parser: argparse.ArgumentParser, found: argparse.Namespace, value: Any, flag: Any = None
    ) -> None:
        if getattr(found, self.dest) is not None:
            parser.error(f"{flag} is given twice")
        setattr(found, self.dest, value)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"modelgen {version('si-modelgen')}")
        parser.exit()


def parser() -> argparse.ArgumentParser:
    top = _Parser(
        prog="modelgen",
        description="Causal material and line models for SPICE and FDTD, confirmed by running the simulator.",
        epilog="Exit status: 0 fine, 1 a check or tolerance failed, 2 bad input, 3 a simulator is missing.",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    for flag in ("--json", "--debug"):
        top.add_argument(flag, action="store_true", help=argparse.SUPPRESS)
    commands = top.add_subparsers(dest="command", metavar="COMMAND", required=True)

    demo = _command(commands, "demo", "run the whole job on a simulated coupon pair")
    demo.add_argument("-o", "--output", metavar="DIR", default="demo-output", help="default: demo-output")

    build = _command(commands, "build", "make and verify everything in a recipe", output="DIR")
    build.add_argument("recipes", nargs="+", metavar="RECIPE.toml")
    build.add_argument("--data", metavar="DIR", help="where the input files are (default: beside the recipe)")
    build.add_argument("--jobs", metavar="N", help="build this many recipes at once")
    build.add_argument("--keep-benches", action="store_true", help="leave the test benches in DIR/benches")

    _command(commands, "material", "a causal material from one Dk and Df", POINT + METAL + _NAME, "M.json")

    fit = _command(commands, "fit", "a causal material from a table of Dk and Df", TABLE + METAL + _NAME, "M.json")
    fit.add_argument("table", metavar="TABLE", help="frequency, dk, df and optionally u_dk, u_df")

    extract = commands.add_parser("extract", help="Dk, Df and a material from measurements")
    methods = extract.add_subparsers(dest="method", metavar="METHOD", required=True)
    lines = _command(methods, "lines", "from two or more line lengths, or one de-embedded", LINES + METAL + _NAME)
    lines.add_argument("files", nargs="+", metavar="FILE", help="2-port Touchstone")
    lines.add_argument("--switch-terms", nargs="+", metavar="FILE", help="forward and reverse .s1p, or one .s2p")
    lines.add_argument("--points", metavar="P.csv", help="write the result at each frequency")
    lines.add_argument("-o", "--output", metavar="M.json", help="write the material")

    at: Flags = (("at", "1GHz,5GHz", "frequencies"),)
    _command(commands, "eval", "Dk and Df of a material", at + AXIS).add_argument("material", metavar="M.json")

    of: Flags = (("material", "M.json", "the dielectric and metal"),)
    section = _command(commands, "section", "impedance, delay and loss of a section", of + at + METAL + AXIS)
    section.add_argument("section", metavar="SECTION", help=_SECTION)

    line = _command(commands, "line", "a line as a subcircuit, RLGC table or Touchstone file", LINE, "FILE")
    line.add_argument("material", nargs="?", metavar="M.json")

    export = _command(commands, "export", "a material for a simulator", EXPORT, "FILE")
    export.add_argument("material", metavar="M.json")

    verify = _command(commands, "verify", "run the simulator on exported files", GRID)
    verify.add_argument("files", nargs="+", metavar="FILE")
    verify.add_argument("--keep-benches", metavar="DIR", help="leave the test benches and their results here")

    check = _command(commands, "check", "fail on files that are not causal, passive and reciprocal", CHECK)
    check.add_argument("files", nargs="+", metavar="FILE", help="tables, networks, materials, subcircuits or folders")
    check.add_argument("--strict", action="store_true", default=None, help="count inconclusive as a failure")
    check.add_argument("--junit", metavar="R.xml", help="write a JUnit report")
    check.add_argument("--nearest", metavar="FILE.csv", help="write the causal table nearest to the one checked")
    return top


def _command(
    commands: Any, name: str, summary: str, flags: Flags = (), output: str | None = None
) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = commands.add_parser(name, help=summary, description=summary)
    for key, placeholder, text in flags:
        command.add_argument(
            "--" + key.replace("_", "-"), action=_Once, metavar=placeholder, help=text.replace("%", "%%")
        )
    if output:
        command.add_argument("-o", "--output", metavar=output, required=True)
    for flag, text in (("--json", "print the result as JSON"), ("--debug", "show a traceback on error")):
        command.add_argument(flag, action="store_true", default=argparse.SUPPRESS, help=text)
    return command
