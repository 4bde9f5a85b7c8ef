"""What verification needs of an FDTD solver."""

from abc import ABC, abstractmethod

from modelgen.materials.dielectrics import Debye
from modelgen.physics import Real
from modelgen.verification.fields import Run
from modelgen.verification.workbench import Workbench

Terms = tuple[float, list[float], list[float], float]
"""eps_inf, strengths, relaxation times and conductivity, as the file has them and not yet known to be valid."""


def debye_terms(terms: Terms) -> Debye:
    """Without the empty poles that pad an axis."""
    eps_inf, strengths, times, conductivity = terms
    kept = (tau for index, tau in enumerate(times) if index >= len(strengths) or strengths[index])
    return Debye(eps_inf, tuple(filter(None, strengths)), tuple(kept), conductivity)


class Driver(ABC):
    """Made from a file's text, which it checks before anything in it is run."""

    axes: list[Terms]
    """Along x, y and z."""
    metal_conductivity: float | None

    @abstractmethod
    def __init__(self, text: str, axes: tuple[int, int, int], workbench: Workbench) -> None: ...

    @abstractmethod
    def run(self, bench: str, run: Run) -> Real:
        """The time, then the field at each probe."""
