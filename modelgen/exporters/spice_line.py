"""Lines as SPICE subcircuits: the delay-extracted model and the RLC ladder."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from modelgen.bands import format_frequency
from modelgen.errors import ToleranceError
from modelgen.exporters.claims import LineClaim
from modelgen.exporters.networks import series_elements, shunt_elements
from modelgen.exporters.subcircuit import Element, Subcircuit
from modelgen.fitting.rational import Rational
from modelgen.lines.delay_fit import fit_delay_model
from modelgen.lines.delay_model import DelayModel
from modelgen.lines.ladder import Ladder, cells_needed, fit_ladder
from modelgen.lines.line import UniformLine
from modelgen.lines.sampling import own_impedance

DEFAULT_TOLERANCE = 1e-3
_PINS = ("in1", "out1", "ref")
# The inner nodes exchange no current with the pins. On a moving ref, their large capacitors drown it in round-off.
_INNER = "0"


def spice_line(line: UniformLine, fmax: float, *, tolerance: float = DEFAULT_TOLERANCE) -> Subcircuit:
    """A passive subcircuit whose S-parameters are within `tolerance` of the line's from DC to fmax.

    It is the delay-extracted model, or the ladder where the delay is shorter than a simulator's time step.
    """
    claim = LineClaim(line, fmax, tolerance)
    line._check_use((fmax, fmax))
    if cells_needed(line, fmax, min(tolerance, DEFAULT_TOLERANCE)) <= 2:
        with suppress(ToleranceError):
            return _ladder_subcircuit(claim)
    model, error = fit_delay_model(line, fmax, tolerance)
    claim = replace(claim, added_resistance=model.floor_resistance, added_conductance=model.leak)
    notes = [
        f"Model: {model.delay * 1e12:.6g} ps of ideal delay, {model.admittance.order} poles for the "
        f"impedance and {model.propagation.order} for the propagation; passive at all frequencies"
    ]
    if model.leak:
        notes.append(f"Added to keep DC exact: a leak of {1e-6 / model.leak:.4g} megohm to ref")
    if model.floor_resistance:
        notes.append(f"Added because the metal is lossless: {model.floor_resistance:.2g} ohm in series")
    return _subcircuit(claim, error, notes, _delay_elements(model))


def spice_ladder(line: UniformLine, fmax: float, *, tolerance: float = DEFAULT_TOLERANCE) -> Subcircuit:
    """The same from positive R, L and C alone. Its size grows as the electrical length to the power 1.5."""
    claim = LineClaim(line, fmax, tolerance)
    line._check_use((fmax, fmax))
    return _ladder_subcircuit(claim)


def describe_line(line: UniformLine) -> list[str]:
    return [f"Transmission line, {line.length * 1e3:.6g} mm long", *line._description()]


def _ladder_subcircuit(claim: LineClaim) -> Subcircuit:
    ladder, error = fit_ladder(claim.line, claim.fmax, claim.tolerance)
    note = f"Model: ladder of {ladder.cells} cell{'s' * (ladder.cells > 1)}, positive R, L and C only"
    return _subcircuit(claim, error, [note], _ladder_elements(ladder))


def _subcircuit(claim: LineClaim, error: float, notes: list[str], elements: Iterator[Element]) -> Subcircuit:
    header = (
        *describe_line(claim.line),
        f"Band: DC to {format_frequency(claim.fmax)}",
        f"Error: {error:.1e} at worst in an S-parameter, at 50 ohm and at the line's own "
        f"{own_impedance(claim.line, claim.fmax):.3g} ohm (tolerance {claim.tolerance:g})",
        *notes,
    )
    return Subcircuit(_PINS, error, header, tuple(elements), claim)


def _ladder_elements(ladder: Ladder) -> Iterator[Element]:
    nodes = ["in1", *(f"n{cell}" for cell in range(1, ladder.cells + 1)), "out1"]
    for index in range(ladder.cells + 1):
        share = (0.5 if index in (0, ladder.cells) else 1.0) / ladder.cells
        yield from series_elements(ladder.series, share, f"z{index}", nodes[index], nodes[index + 1])
        if index < ladder.cells:
            yield from shunt_elements(ladder.shunt, 1 / ladder.cells, f"y{index + 1}", nodes[index + 1], "ref")


def _delay_elements(model: DelayModel) -> Iterator[Element]:
    """A summing node is 1 ohm to ground, so its voltage is the sum of what is fed to it.

    At each end, in volts: y = Z Yc V, w is the wave that arrives, the pin draws (y - w) / Z, and the wave
    2y - w leaves through the delay and P to arrive at the other end.
    """
    for end, other, pin in (("a", "b", "in1"), ("b", "a", "out1")):
        admitted, arriving, leaving = f"y{end}", f"w{end}", f"t{end}"
        yield from _filter(model.admittance, pin, admitted)
        yield Element(f"G{end}y", (pin, "ref", admitted, _INNER), 1 / model.impedance)
        yield Element(f"G{end}w", ("ref", pin, arriving, _INNER), 1 / model.impedance)
        # The delay line is a second ohm on the node, which halves its voltage.
        drive = 2.0 if model.delay else 1.0
        yield from _summing_node(leaving, {admitted: 2 * drive, arriving: -drive})
        if model.delay:
            yield Element(f"T{end}", (leaving, _INNER, f"d{end}", _INNER), model.delay)
            yield from _summing_node(f"d{end}", {})
        yield from _filter(model.propagation, f"d{end}" if model.delay else leaving, f"w{other}")


def _filter(function: Rational, source: str, result: str) -> Iterator[Element]:
    """Real poles are parallel RC pairs in two stacks, one for each sign. A complex pair is two coupled nodes."""
    lags, pairs, constant = function.terms()
    feeds = {source: constant}
    for sign, label in ((1, f"{result}p"), (-1, f"{result}m")):
        # With the largest capacitor nearest to ground, the simulator's elimination loses no digits.
        cells = sorted(((tau / abs(gain), abs(gain)) for gain, tau in lags if sign * gain > 0), reverse=True)
        nodes = [_INNER, *(f"{label}{index + 1}" for index in range(len(cells)))]
        for (capacitance, resistance), (below, above) in zip(cells, pairwise(nodes), strict=True):
            yield Element(f"R{above}", (above, below), resistance)
            yield Element(f"C{above}", (above, below), capacitance)
        if cells:
            yield Element(f"G{label}", (_INNER, nodes[-1], *_sensed(source)), 1.0)
            feeds[nodes[-1]] = sign
    for index, (pole, first_gain, second_gain) in enumerate(pairs, 1):
        first, second, turning = f"{result}c{index}", f"{result}s{index}", pole.imag / -pole.real
        for node, gains in ((first, {source: 1.0, second: turning}), (second, {first: -turning})):
            yield from _summing_node(node, gains)
            yield Element(f"C{node}", (node, _INNER), -1 / pole.real)
        feeds |= {first: first_gain, second: second_gain}
    yield from _summing_node(result, feeds)


def _summing_node(node: str, gains: dict[str, float]) -> Iterator[Element]:
    yield Element(f"R{node}", (node, _INNER), 1.0)
    for source, gain in gains.items():
        if gain:
            yield Element(f"G{node}_{source}", (_INNER, node, *_sensed(source)), float(gain))


def _sensed(node: str) -> tuple[str, str]:
    return node, "ref" if node in _PINS else _INNER
