"""What a verification found."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from modelgen.verification.workbench import SimulationError

# What round-off in a simulator's solve can add to a lossless model's gain.
PASSIVITY_LIMIT = 1e-8
DC_LIMIT = 1e-3
TRANSIENT_LIMIT = 3e-3


@dataclass(frozen=True)
class Check:
    """`error` is infinite where the simulator gave no result."""

    name: str
    error: float
    limit: float
    detail: str

    @property
    def passed(self) -> bool:
        return bool(self.error <= self.limit)


@dataclass(frozen=True)
class Verification:
    path: str
    simulator: str
    checks: tuple[Check, ...]

    @property
    def passed(self) -> bool:
        return bool(self.checks) and all(check.passed for check in self.checks)

    def __bool__(self) -> bool:
        return self.passed


POSITIVE_RLC = Check("passivity", 0.0, PASSIVITY_LIMIT, "every element in the file is a positive R, L or C")


def attempt(name: str, checks: Callable[[], Iterable[Check]]) -> Iterator[Check]:
    try:
        yield from checks()
    except SimulationError as error:
        yield Check(name, math.inf, 0.0, str(error))
