"""Foster networks as R, L and C elements."""

from collections.abc import Iterator

from modelgen.exporters.subcircuit import Element
from modelgen.fitting.foster import Foster


def shunt_elements(network: Foster, scale: float, label: str, top: str, bottom: str) -> Iterator[Element]:
    """The admittance `scale` times `network` between two nodes."""
    if network.storage:
        yield Element(f"C{label}", (top, bottom), scale * network.storage)
    if network.at_dc:
        yield Element(f"R{label}", (top, bottom), 1 / (scale * network.at_dc))
    relaxations = zip(network.strengths, network.time_constants, strict=True)
    branches = [("R", tau / (scale * strength), scale * strength) for strength, tau in relaxations]
    branches += [("L", omega**-2 / (scale * strength), scale * strength) for strength, omega in network.resonances]
    for index, (kind, value, capacitance) in enumerate(branches, 1):
        inner = f"{label}_{index}"
        yield Element(f"{kind}{inner}", (top, inner), value)
        yield Element(f"C{inner}", (inner, bottom), capacitance)


def series_elements(network: Foster, scale: float, label: str, start: str, end: str) -> Iterator[Element]:
    """The impedance `scale` times `network` between two nodes."""
    links = [{kind: scale * value} for kind, value in (("R", network.at_dc), ("L", network.storage)) if value]
    for strength, tau in zip(network.strengths, network.time_constants, strict=True):
        links.append({"L": scale * strength, "R": scale * strength / tau})
    for strength, omega in network.resonances:
        links.append({"L": scale * strength, "C": omega**-2 / (scale * strength)})
    nodes = [start, *(f"{label}_{index}" for index in range(1, len(links))), end]
    for index, link in enumerate(links):
        for kind, value in link.items():
            yield Element(f"{kind}{label}_{index}", (nodes[index], nodes[index + 1]), value)
