"""Touchstone's [Mixed-Mode Order], undone."""

import re

import numpy as np

from modelgen.errors import InputError
from modelgen.physics import Complex, Real


def single_ended(s: Complex, order: str, reference: Real) -> Complex:
    """The waves of a pair p,n are (p - n) / sqrt 2 and (p + n) / sqrt 2 (Bockelman and Eisenstadt, 1995)."""
    ports = len(reference)
    modes = re.sub(r"\s*,\s*", ",", order).split()
    mixing = np.zeros((len(modes[: ports + 1]), ports))
    for row, mode in zip(mixing, modes, strict=False):
        members = [int(port) - 1 for port in re.findall(r"\d{1,4}", mode)]
        if not re.fullmatch(r"s\d{1,4}|[dc]\d{1,4},\d{1,4}", mode) or not 0 <= min(members) <= max(members) < ports:
            raise InputError(f"[mixed-mode order]: {mode[:20].upper()!r} is not like S1, D1,2 or C1,2 of {ports} ports")
        if reference[members[0]] != reference[members[-1]]:
            raise InputError(f"[mixed-mode order]: the ports of {mode.upper()} have different references")
        row[members] = {"s": np.ones(1), "d": np.array([1, -1]) / 2**0.5, "c": np.ones(2) / 2**0.5}[mode[0]]
    if len(modes) != ports or not np.allclose(mixing @ mixing.T, np.eye(ports)):
        raise InputError("[mixed-mode order] must name each port once as S, or in one pair as both D and C")
    return mixing.T @ s @ mixing
