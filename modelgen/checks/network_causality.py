"""The causality verdict on S-parameters, from the two tests that can show a violation."""

import numpy as np

from modelgen.checks.findings import Finding, element_name, verdict_for
from modelgen.checks.minimum_phase import line_shape
from modelgen.checks.precursor import FEWEST_POINTS, find_precursor, noise_level
from modelgen.physics import Complex, Real

_MOST_LINES = 8


def network_causality(
    frequency: Real, s: Complex, even: tuple[Real, Complex] | None, noise: float, tolerance: float
) -> Finding:
    """`even` is the same network on an even grid, as far up as it could be put on one."""
    early = None if even is None else _precursor_finding(*even, s.shape[1], tolerance)
    findings = [finding for finding in (early, _line_finding(frequency, s, noise)) if finding]
    for verdict in ("fail", "inconclusive"):
        if found := next((finding for finding in findings if finding.verdict == verdict), None):
            return found
    if early and even and np.ptp(even[0]) > 0.5 * np.ptp(frequency):
        return early
    reason = f"under {FEWEST_POINTS} frequencies" if len(s) < FEWEST_POINTS else "steps this coarse"
    return Finding("causality", "inconclusive", f"{reason} cannot show a response before t = 0")


def _precursor_finding(frequency: Real, s: Complex, ports: int, tolerance: float) -> Finding:
    found = find_precursor(frequency, s)
    shares = found.size / (tolerance + 2.5 * found.floor)
    worst = int(np.argmax(shares))
    verdict, size, lead = verdict_for(shares[worst]), float(found.size[worst]), found.lead[worst]
    name, period = element_name(*divmod(worst, ports)), 1 / (frequency[1] - frequency[0])
    if verdict == "pass" and found.floor.max() > 5 * tolerance:
        detail = f"the response lasts over half of the {period:.3g} s that the frequency steps resolve"
        return Finding("causality", "inconclusive", detail)
    if verdict != "fail" or not lead:
        detail = f"{name} responds with {size:.2g} before t = 0 (tolerance {tolerance:g} beyond noise)"
        cause = "time reversal, a reference plane moved too far, or a magnitude changed without its phase"
        return Finding("causality", verdict, detail, size, float(found.frequency[worst]), cause * (verdict != "pass"))
    detail = f"{name} responds with {size:.2g} at {lead:.3g} s before t = 0, from a band that is strongest"
    strongest = float(frequency[np.argmax(abs(s[:, worst]))])
    aliasing = f"a delay of {period - lead:.3g} s on too coarse a sweep"
    if _is_aliased_line(frequency, s[:, worst]):
        return Finding("causality", "inconclusive", detail, size, strongest, aliasing)
    cause = f"time reversal (the sign of the phase), too much de-embedding, or {aliasing}"
    return Finding("causality", "fail", detail, size, strongest, cause)


def _is_aliased_line(frequency: Real, through: Complex) -> bool:
    """Aliasing adds only a delay, while time reversal also turns the dispersion round."""
    noise, none = noise_level(through[:, None]), np.zeros(len(through))
    forward, backward = (line_shape(frequency, x, none, noise) for x in (through, through.conj()))
    return bool(forward and backward and backward.violation > max(1, 3 * forward.violation))


def _line_finding(frequency: Real, s: Complex, noise: float) -> Finding | None:
    power, low = abs(s) ** 2, abs(s[: max(1, len(s) // 50)]).mean(axis=0)
    paths = [(int(np.argmax(low[:, port])), port) for port in range(s.shape[1])]
    findings = []
    for out, into in [path for path in paths if path[0] > path[1]][:_MOST_LINES]:
        shape = line_shape(frequency, s[:, out, into], power[:, :, into].sum(axis=1) - power[:, out, into], noise)
        if shape and shape.cause:
            name, verdict = element_name(out, into), verdict_for(shape.violation)
            detail = f"{name} is {shape.size:.2g} nepers or radians from the nearest causal line"
            findings.append(Finding("causality", verdict, detail, shape.size, shape.frequency, shape.cause))
    return max(findings, key=lambda finding: (finding.fails(), finding.size), default=None)
