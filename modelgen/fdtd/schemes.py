"""How each solver steps a Debye material in time: the permittivity that results, and where it is stable.

`permittivity` is the eps in Yee's relation (2 sin(k dx/2) / dx)^2 = eps (2 sin(w dt/2) / c dt)^2, so it leaves out
the grid's own dispersion. Each is derived from the solver's update equations, and tested against the solver.
"""

import math
from abc import ABC, abstractmethod

import numpy as np
from scipy.optimize import brentq

from modelgen.materials.dielectrics import Debye
from modelgen.physics import C0, EPS0, Complex, Real


class Scheme(ABC):
    title: str
    courant = 1 / math.sqrt(3)
    """c dt / dx, as the solver sets it for cubic cells with vacuum among them."""
    fastest = 0.0
    """The shortest relaxation time that it integrates, in time steps."""
    slowest = 1e6
    """The longest. Single precision rounds a slower decay away."""
    lag = 0.0
    """How much shorter it makes every relaxation time, in time steps."""

    @abstractmethod
    def permittivity(self, debye: Debye, frequency: Real, time_step: float) -> Complex: ...

    def nyquist_permittivity(self, debye: Debye) -> float:
        """A lower bound for a field that changes sign at every step. 3 (c dt / dx)^2 must stay under it."""
        return debye.eps_inf

    def edge_permittivity(self, debye: Debye) -> float:
        """eps_inf where it is least, beside air."""
        return debye.eps_inf

    def stable_time_step(self, debye: Debye, cell_size: float) -> float:
        return cell_size / C0 * math.sqrt(min(max(self.nyquist_permittivity(debye), 0), 1) / 3)


class Meep(Scheme):
    """Each pole is an overdamped Lorentzian, and conductivity a factor on them all, as in meep.py.j2."""

    title = "Meep"
    courant = 0.5
    slowest = math.inf
    margin = 0.9

    def permittivity(self, debye: Debye, frequency: Real, time_step: float) -> Complex:
        angle = 2 * np.pi * frequency * time_step
        inertia, damping = (2 * np.sin(angle / 2)) ** 2, 1j * np.sin(angle)
        rate = _conduction_rate(debye)
        terms = [(strength / (1 - rate * tau), tau) for strength, tau in _terms(debye)]
        resonance = 2 * self.margin / math.sqrt(1 + sum(strength for strength, _ in terms) / (1 - 3 * self.courant**2))
        poles = (strength / (1 - inertia / resonance**2 + damping * tau / time_step) for strength, tau in terms)
        return (debye.eps_inf + sum(poles)) * (1 + rate * time_step / (2j * np.tan(angle / 2)))


class GprMax(Scheme):
    """Recursive convolution of the current density, with E linear over each step."""

    title = "gprMax"
    fastest = 1.0

    def permittivity(self, debye: Debye, frequency: Real, time_step: float) -> Complex:
        z = np.exp(2j * np.pi * frequency * time_step)
        total = debye.eps_inf + _conduction(debye, z, time_step)
        for strength, tau in _terms(debye):
            half = math.exp(-time_step / (2 * tau))
            total = total + strength * (1 - half + half * (1 - half**2) / (z - half**2))
        return total


class OpenEms(Scheme):
    """A series RC branch whose current is taken half a step early."""

    title = "openEMS"
    # 0.0.35 drops a pole under 2 steps with one warning; its successor needs 3.
    fastest = 3.0
    lag = 1.0

    def permittivity(self, debye: Debye, frequency: Real, time_step: float) -> Complex:
        z = np.exp(2j * np.pi * frequency * time_step)
        poles = (
            strength / (1 / z + 1j * z.imag * tau / time_step) for strength, tau in _terms(debye) if tau > 2 * time_step
        )
        return debye.eps_inf + sum(poles) + _conduction(debye, z, time_step)

    def nyquist_permittivity(self, debye: Debye) -> float:
        """On a block's edge, eps_inf is averaged with three parts of air while the poles count in full."""
        return self.edge_permittivity(debye) - sum(debye.strengths)

    def edge_permittivity(self, debye: Debye) -> float:
        return (debye.eps_inf + 3) / 4


SCHEMES: dict[str, Scheme] = {"meep": Meep(), "gprmax": GprMax(), "openems": OpenEms()}


def _terms(debye: Debye) -> list[tuple[float, float]]:
    return list(zip(debye.strengths, debye.relaxation_times, strict=True))


def _conduction_rate(debye: Debye) -> float:
    """The slowest zero of eps(s), negated."""
    if not debye.conductivity:
        return 0.0
    wanted = debye.conductivity / EPS0
    highest = min([1.001 * wanted / debye.eps_inf, *((1 - 1e-14) / tau for tau in debye.relaxation_times)])

    def excess(rate: float) -> float:
        return rate * (debye.eps_inf + sum(strength / (1 - rate * tau) for strength, tau in _terms(debye))) - wanted

    return float(brentq(excess, 0, highest, xtol=1e-15 * highest)) if excess(highest) > 0 else highest


def _conduction(debye: Debye, z: Complex, time_step: float) -> Complex:
    return debye.conductivity * time_step / (2 * EPS0) * (z + 1) / (z - 1)
