"""What a check found, and the thresholds that it was held to."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from modelgen.bands import format_frequency
from modelgen.errors import require_between

Verdict: TypeAlias = Literal["pass", "inconclusive", "fail"]

PROPERTIES = ("causality", "passivity", "reciprocity")
# A violation between this share of its limit and the limit is too near to call.
_NEAR = 0.75


@dataclass(frozen=True)
class Thresholds:
    """What may be left over beyond noise and rounding. docs/check.md gives the reasons for the defaults.

    `dk` and `df` are relative, and hold for L and C and for R and G too. The others are in units of S. Where
    `passivity` or `reciprocity` is None, a network and a subcircuit each get their own default.
    """

    dk: float = 0.004
    df: float = 0.1
    causality: float = 0.02
    passivity: float | None = None
    reciprocity: float | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None:
                require_between(f"the {name} tolerance", value, 1e-9, 1)


@dataclass(frozen=True)
class Finding:
    """`size` is the violation: relative for a table, else in units of S. It is worst at `frequency`."""

    name: str
    verdict: Verdict
    detail: str
    size: float = 0.0
    frequency: float | None = None
    cause: str = ""

    def fails(self, *, strict: bool = False) -> bool:
        return self.verdict == "fail" or (strict and self.verdict == "inconclusive")

    def __str__(self) -> str:
        where = "" if self.frequency is None else f" at {format_frequency(self.frequency)}"
        return f"{self.name}: {self.detail}{where}" + (f"; likely cause: {self.cause}" if self.cause else "")


@dataclass(frozen=True)
class CheckReport:
    """`ieee370` holds that standard's frequency-domain metrics in percent. They never affect a verdict."""

    path: str
    kind: str
    findings: tuple[Finding, ...]
    ieee370: dict[str, float] = field(default_factory=dict)

    @property
    def verdict(self) -> Verdict:
        verdicts = {finding.verdict for finding in self.findings}
        return "fail" if "fail" in verdicts else "inconclusive" if "inconclusive" in verdicts else "pass"


def verdict_for(share_of_limit: float) -> Verdict:
    return "fail" if share_of_limit > 1 else "inconclusive" if share_of_limit > _NEAR else "pass"


def element_name(row: int, column: int) -> str:
    return f"S{row + 1}{'' if max(row, column) < 9 else ','}{column + 1}"
