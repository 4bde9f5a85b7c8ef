"""Meep. Its file is Python, so nothing is run until the file is known to hold only arithmetic and media."""

import ast
import builtins
from typing import Any

from modelgen.errors import InputError
from modelgen.exporters.rendering import render
from modelgen.physics import Real
from modelgen.verification.fields import Run
from modelgen.verification.solvers.driver import Driver
from modelgen.verification.workbench import Workbench, find_python

_NODES = (
    *(ast.Module, ast.Import, ast.alias, ast.Assign, ast.FunctionDef, ast.arguments, ast.arg, ast.Return, ast.Expr),
    *(ast.If, ast.For, ast.Raise, ast.Call, ast.keyword, ast.Name, ast.Attribute, ast.Constant, ast.List, ast.Tuple),
    *(ast.BinOp, ast.UnaryOp, ast.Compare, ast.Subscript, ast.Starred, ast.ListComp, ast.GeneratorExp),
    *(ast.comprehension, ast.JoinedStr, ast.FormattedValue, ast.operator, ast.unaryop, ast.cmpop, ast.expr_context),
)
_ATTRIBUTES = {"pi", "sqrt", "append", "Vector3", "Medium", "LorentzianSusceptibility"}
_CALLS = {"sum", "min", "range", "enumerate", "ValueError"}


def find() -> str:
    return find_python("meep", "MODELGEN_MEEP_PYTHON", "'sudo apt-get install python3-meep python3-matplotlib'")


class MeepDriver(Driver):
    def __init__(self, text: str, axes: tuple[int, int, int], workbench: Workbench) -> None:
        module = _harmless(text)
        try:
            values: dict[str, Any] = {
                node.targets[0].id: ast.literal_eval(node.value)
                for node in module.body
                if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
            }
            self.axes = [
                (float(eps_inf), [float(x) for x, _ in poles], [float(x) for _, x in poles], float(conductivity))
                for eps_inf, conductivity, poles in (values["DIELECTRICS"][index] for index in values["AXES"])
            ]
            self.metal_conductivity = float(values["METAL_CONDUCTIVITY"]) if "METAL_CONDUCTIVITY" in values else None
        except (ValueError, TypeError, LookupError) as error:
            raise InputError("DIELECTRICS and AXES must be lists of plain numbers, as modelgen wrote them") from error
        self.workbench = workbench
        workbench.put("material_under_test.py", ast.unparse(module) + "\n")

    def run(self, bench: str, run: Run) -> Real:
        script = render("meep_bench.py", bench=bench, run=run, grid=run.grid, metal=self.metal_conductivity)
        self.workbench.put(f"{bench}.py", script)
        return self.workbench.rows(f"{bench}.txt", self.workbench.run(find(), f"{bench}.py"))


def _harmless(text: str) -> ast.Module:
    try:
        module = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise InputError(f"not valid Python: {error}") from error
    nodes = list(ast.walk(module))
    known = {"math", "mp", *_CALLS, *(node.arg for node in nodes if isinstance(node, ast.arg))}
    known |= {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    known |= {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
    # A name of the file's own that is also a built-in could be read before it is set.
    known -= set(dir(builtins)) - {*_CALLS, "_"}
    for node in nodes:
        if (
            not isinstance(node, _NODES)
            or (isinstance(node, ast.alias) and node.name not in ("math", "meep"))
            or (isinstance(node, ast.Attribute) and node.attr not in _ATTRIBUTES)
            or (isinstance(node, ast.Name) and (node.id not in known or node.id.startswith("__")))
        ):
            line = getattr(node, "lineno", 1)
            raise InputError(f"line {line}: only the arithmetic and media that modelgen writes are run")
    return module
