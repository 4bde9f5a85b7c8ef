"""Finds ngspice and runs test benches on a netlist."""

import os
import re
import shutil
import subprocess
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from modelgen.errors import InputError, ModelgenError, SimulatorMissingError
from modelgen.exporters.rendering import number, render
from modelgen.physics import Real

_TIME_LIMIT = 900
_ELEMENT = re.compile(r"[RLCGT+][\w\s.+=-]*([;$].*)?", re.IGNORECASE | re.ASCII)
_POSITIVE_RLC = re.compile(r"[RLC]\w*\s+\w+\s+\w+\s+\d[\d.]*(e[+-]?\d+)?\s*", re.IGNORECASE)
_SUBCIRCUIT = re.compile(r"\.subckt\s+(\w+)[\w\s]*", re.IGNORECASE | re.ASCII)
_END = re.compile(r"\.ends(\s+\w+)?", re.IGNORECASE | re.ASCII)


class SimulationError(ModelgenError):
    """ngspice gave no usable result."""


def find_ngspice() -> str:
    named = os.environ.get("MODELGEN_NGSPICE")
    program = shutil.which(named or "ngspice")
    if program is None:
        place = f"at MODELGEN_NGSPICE={named}" if named else "on the PATH"
        raise SimulatorMissingError(
            f"ngspice was not found {place}; install it with 'sudo apt-get install ngspice' "
            "(macOS: 'brew install ngspice')"
        )
    return str(Path(program).absolute())


def plain_subcircuit(text: str) -> tuple[str, str]:
    """The name and the cards of the file's one subcircuit.

    A netlist can run shell commands, even from a comment. So comments are left out, and anything other than
    the elements that modelgen writes is refused.
    """
    names, cards = [], []
    for row, line in enumerate(text.split("\n"), 1):
        card = line.strip()
        if not card or (card.startswith("*") and not card.startswith("*#")):
            continue
        if found := _SUBCIRCUIT.fullmatch(card):
            names.append(found[1])
        elif not (_ELEMENT.fullmatch(card) or _END.fullmatch(card)):
            raise InputError(f"line {row}: only R, L, C, G and T elements are run, not {card[:40]!r}")
        cards.append(re.split(r"[;$]", card)[0])
    if len(names) != 1:
        raise InputError(f"expected one .subckt, found {len(names)}")
    return names[0], "\n".join(["* The subcircuit under test, without its comments", *cards, ""])


@dataclass
class Benches:
    """Runs benches in `folder` around one subcircuit. `files` gathers what was run and what came of it."""

    program: str
    folder: Path
    name: str
    cards: str
    files: dict[str, str] = field(default_factory=dict)

    @property
    def is_positive_rlc(self) -> bool:
        """Such a network is passive whatever its values, so no sweep is needed to show it."""
        return all(card[:1] in "*." or _POSITIVE_RLC.fullmatch(card) for card in self.cards.splitlines())

    def run(self, bench: str, template: str, analyses: list[str], **values: object) -> Real:
        """The rows that the bench wrote. ngspice's exit status says nothing, so the rows are judged."""
        netlist = render(template, bench=bench, name=self.name, analyses=analyses, **values)
        for name, text in (("subcircuit_under_test.inc", self.cards), (f"{bench}.cir", netlist)):
            self.files[name] = text
            (self.folder / name).write_text(text, "ascii")
        try:
            finished = subprocess.run(
                [self.program, "-n", "-b", f"{bench}.cir"],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                text=True,
                errors="replace",
                timeout=_TIME_LIMIT,
            )
        except subprocess.TimeoutExpired as error:
            raise SimulationError(f"ngspice did not finish in {_TIME_LIMIT} s") from error
        except OSError as error:
            raise SimulatorMissingError(f"{self.program} does not run: {error.strerror}") from error
        output = self.folder / f"{bench}.txt"
        text = output.read_text("ascii", "replace") if output.exists() else ""
        complaint = re.search(r".*(error|abort|singular|too small).*(\n .*)?", finished.stderr, re.IGNORECASE)
        if not text.strip() or "aborted" in finished.stderr:
            raise SimulationError(
                f"ngspice gave no result: {' '.join(complaint[0].split()) if complaint else 'no reason'}"
            )
        self.files[output.name] = text
        try:
            rows = np.loadtxt(text.splitlines(), ndmin=2)
        except ValueError as error:
            raise SimulationError("ngspice's result cannot be read") from error
        if not np.isfinite(rows).all():
            raise SimulationError("ngspice's result is not finite")
        return rows


def analysis(command: str, *values: float) -> str:
    return " ".join([command, *map(number, values)])
