"""A line's subcircuit in ngspice, against the exact response of its physical model."""

from collections.abc import Iterator

import numpy as np

from modelgen.bands import format_band, format_frequency
from modelgen.exporters.claims import LineClaim
from modelgen.lines.line import wave_constants
from modelgen.lines.sampling import own_impedance, phase_delay, references, ripple_points
from modelgen.physics import Complex, Real
from modelgen.verification.ngspice import Benches, analysis
from modelgen.verification.results import DC_LIMIT, PASSIVITY_LIMIT, POSITIVE_RLC, TRANSIENT_LIMIT, Check, attempt
from modelgen.verification.transient import transient_error
from modelgen.verification.workbench import SimulationError

# In periods of fmax: a lone bit, a lone gap and a long run. An edge takes 1.1 periods from 10 to 90 %.
_EDGES = np.array([5.0, 7.0, 11.0, 15.0, 17.0, 29.0])
_EDGE = 0.5


def check_line(claim: LineClaim, benches: Benches) -> Iterator[Check]:
    ripple_points(claim.line, claim.fmax)
    yield from attempt("dc", lambda: _dc(claim, benches))
    yield from attempt("ac", lambda: _ac(claim, benches))
    yield from attempt("transient", lambda: _transient(claim, benches))


def simulated_s_parameters(benches: Benches, analyses: list[str], reference: float) -> tuple[Real, Complex]:
    rows = benches.run("ac", "line_ac.cir", analyses, reference=reference)
    voltages = rows[:, 1::2] + 1j * rows[:, 2::2]
    return rows[:, 0], voltages.reshape(-1, 2, 2).transpose(0, 2, 1) - np.eye(2)


def _dc(claim: LineClaim, benches: Benches) -> Iterator[Check]:
    resistance, conductance = claim.line._at_dc()
    resistance, conductance = resistance + claim.added_resistance, conductance + claim.added_conductance
    exponent = np.sqrt(resistance * conductance)
    shunting = float(np.tanh(exponent) / exponent) if exponent else 1.0
    resistance, conductance = resistance * shunting, conductance * shunting
    *ends, current = benches.run("dc", "line_dc.cir", ["op"])[0, 1:]
    # The floors pass 1 nano-ohm and 1 microsiemens, which round-off reaches in a long ladder.
    errors = [abs(end - resistance) / (resistance + 1e-6) for end in ends]
    errors.append(abs(-current - conductance) / (conductance + 1e-3))
    detail = f"{ends[0]:.6g} ohm against {resistance:.6g}; leakage {abs(current):.3g} S against {conductance:.3g}"
    yield Check("dc", float(max(errors)), DC_LIMIT, detail)


def _ac(claim: LineClaim, benches: Benches) -> Iterator[Check]:
    line, fmax = claim.line, claim.fmax
    points, own = ripple_points(line, fmax), own_impedance(line, fmax)
    sweeps = [analysis("ac dec", 20, min(1.0, fmax / 1e6), fmax), analysis("ac lin", points, fmax / points, fmax)]
    if not benches.is_positive_rlc:
        sweeps += [analysis("ac dec", 499, fmax, 300 * fmax), analysis("ac dec", 199, 300 * fmax, 1e6 * fmax)]
    frequency, simulated = simulated_s_parameters(benches, sweeps, own)
    inside = frequency <= fmax * (1 + 1e-9)
    if inside.sum() < points:
        raise SimulationError("ngspice did not finish the sweep")
    errors = np.max(
        [
            abs(_renormalised(simulated[inside], own, reference) - line.s_parameters(frequency[inside], reference))
            for reference in references(line, fmax)
        ],
        axis=(0, 2, 3),
    )
    where = format_frequency(frequency[inside][errors.argmax()])
    detail = f"S-parameters at {inside.sum()} frequencies to {format_frequency(fmax)}; worst at {where}"
    yield Check("ac", float(errors.max()), claim.tolerance, detail)
    if benches.is_positive_rlc:
        yield POSITIVE_RLC
        return
    gain = np.linalg.svd(simulated, compute_uv=False)[:, 0]
    detail = (
        f"largest gain {gain.max():.9f} at {format_frequency(frequency[gain.argmax()])}, of {len(gain)} "
        f"frequencies from {format_band((frequency.min(), frequency.max()))}"
    )
    yield Check("passivity", max(float(gain.max()) - 1, 0.0), PASSIVITY_LIMIT, detail)


def _transient(claim: LineClaim, benches: Benches) -> Iterator[Check]:
    line, period = claim.line, 1 / claim.fmax
    own = own_impedance(line, claim.fmax)
    source, load = 0.6 * own, 2 * own
    edges, edge = _EDGES * period, _EDGE * period
    stop = edges[-1] + 8 * period + 2 * phase_delay(line, claim.fmax)

    def bits(time: Real) -> Real:
        return np.asarray(sum((-1) ** index / 2 * np.tanh((time - at) / edge) for index, at in enumerate(edges)))

    def transfer(frequency: Real) -> Complex:
        gamma, impedance = wave_constants(*line._per_metre(frequency))
        passing = np.exp(-gamma * line.length)
        at_source, at_load = ((end - impedance) / (end + impedance) for end in (source, load))
        launched = impedance / (impedance + source) / (1 - at_source * at_load * passing**2)
        return np.column_stack([launched * (1 + at_load * passing**2), launched * (1 + at_load) * passing])

    run = [analysis("tran", period / 50, stop, 0, period / 50)]
    rows = benches.run("transient", "line_transient.cir", run, edges=edges, edge=edge, source=source, load=load)
    error = transient_error(rows, stop, period / 10, bits, transfer)
    detail = f"both ends of bits with {2.2 * edge * 1e12:.3g} ps edges, as a part of the swing"
    yield Check("transient", error, max(TRANSIENT_LIMIT, 3 * claim.tolerance), detail)


def _renormalised(s: Complex, old: float, new: float) -> Complex:
    step = (new - old) / (new + old)
    return np.linalg.solve(np.eye(2) - step * s, s - step * np.eye(2))
