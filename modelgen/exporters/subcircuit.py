"""A SPICE subcircuit of portable elements, as text or as a PySpice object."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from modelgen.exporters.claims import Claim, claim_lines
from modelgen.exporters.rendering import identifier, render
from modelgen.files import PathLike, write_text


class Element(NamedTuple):
    """The name's first letter is the kind: R, L, C, G, or T, whose value is its delay and whose Z0 is 1 ohm."""

    name: str
    nodes: tuple[str, ...]
    value: float


@dataclass(frozen=True)
class Subcircuit:
    """`error` is the worst in-band error on paper: of an S-parameter for a line, of Dk or Df otherwise."""

    pins: tuple[str, ...]
    error: float
    header: tuple[str, ...]
    _elements: tuple[Element, ...]
    _claim: Claim

    def text(self, name: str) -> str:
        """The netlist. Whatever SPICE does not take in `name` becomes an underscore."""
        return render(
            "subcircuit.cir",
            name=identifier(name),
            pins=self.pins,
            header=self.header,
            elements=self._elements,
            claim=claim_lines(self._claim),
        )

    def write(self, path: PathLike, name: str | None = None) -> None:
        """The name defaults to the file's stem."""
        write_text(path, self.text(name or Path(path).stem))

    def to_pyspice(self, name: str) -> Any:
        """A `PySpice.Spice.Netlist.SubCircuit`, to hand to `Circuit.subcircuit`."""
        from PySpice.Spice.Netlist import SubCircuit

        circuit = SubCircuit(identifier(name), *self.pins)
        for element in self._elements:
            kind, label = element.name[0], element.name[1:]
            if kind == "T":
                circuit.LosslessTransmissionLine(label, *element.nodes, impedance=1, time_delay=element.value)
            else:
                getattr(circuit, "VCCS" if kind == "G" else kind)(label, *element.nodes, element.value)
        return circuit
