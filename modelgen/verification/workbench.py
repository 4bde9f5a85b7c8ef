"""A folder in which a simulator is run, and the programs that it may be run with."""

import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import numpy as np

from modelgen.errors import ModelgenError, SimulatorMissingError
from modelgen.physics import Real

_TIME_LIMIT = 900


class SimulationError(ModelgenError):
    """The simulator gave no usable result."""


@dataclass
class Workbench:
    """`files` gathers what was run and what came of it."""

    folder: Path
    files: dict[str, str] = field(default_factory=dict)

    def put(self, name: str, text: str) -> None:
        self.files[name] = text
        (self.folder / name).write_text(text, "utf-8")

    def run(self, *command: str) -> str:
        """What the program wrote to standard error. Its exit status says little, so the results are judged."""
        try:
            finished = subprocess.run(
                command,
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_TIME_LIMIT,
            )
        except subprocess.TimeoutExpired as error:
            raise SimulationError(f"the simulator did not finish in {_TIME_LIMIT} s") from error
        except OSError as error:
            raise SimulatorMissingError(f"{command[0]} does not run: {error.strerror}") from error
        return finished.stderr

    def rows(self, name: str, complaints: str) -> Real:
        """The numbers in a result file. `complaints` explains it if there are none."""
        output = self.folder / name
        text = output.read_text("ascii", "replace") if output.exists() else ""
        if not re.search(r"^\s*[^%\s]", text, re.MULTILINE) or "aborted" in complaints:
            found = re.findall(r"^(?!\s).*(?:error|abort|singular|too small).*(?:\n .*)?", complaints, re.I | re.M)
            reason = " ".join(found[0].split())[:300] if found else "no reason"
            raise SimulationError(f"the simulator gave no result: {reason}")
        self.files[name] = text
        try:
            rows = np.loadtxt(text.splitlines(), comments="%", ndmin=2)
        except ValueError as error:
            raise SimulationError("the simulator's result cannot be read") from error
        if not np.isfinite(rows).all():
            raise SimulationError("the simulator's result is not finite: it diverged")
        return rows


def find_program(name: str, variable: str, install: str) -> str:
    named = os.environ.get(variable)
    program = shutil.which(named or name)
    if program is None:
        place = f"at {variable}={named}" if named else "on the PATH"
        raise SimulatorMissingError(f"{name} was not found {place}; install it with {install}")
    return str(Path(program).absolute())


def find_python(module: str, variable: str, install: str) -> str:
    """A Python that has the module: the one named, or else this one, the PATH's or the system's."""
    named = os.environ.get(variable)
    for candidate in [named] if named else [sys.executable, "python3", "/usr/bin/python3"]:
        if (program := shutil.which(candidate)) and _has_module(program, module):
            return str(Path(program).absolute())
    place = f"{variable}={named} has no" if named else "no Python was found that has"
    raise SimulatorMissingError(f"{place} {module}; install it with {install}, or name its Python in {variable}")


@cache
def _has_module(python: str, module: str) -> bool:
    # The working folder is taken off the path, where a user's own meep.py might lie.
    probe = f"import sys, importlib.util; del sys.path[0]; sys.exit(importlib.util.find_spec({module!r}) is None)"
    try:
        return subprocess.run([python, "-c", probe], capture_output=True, timeout=60).returncode == 0
    except (OSError, subprocess.TimeoutExpired):
        return False
