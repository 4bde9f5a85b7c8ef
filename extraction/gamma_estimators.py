"""gamma at each frequency from measured S-parameters, given a prediction that picks its sign and branch."""

from itertools import combinations
from typing import Protocol

import numpy as np

from modelgen.physics import Complex, Real


class Estimator(Protocol):
    spans: Real
    """The differences in length that are measured."""

    def exponents(self) -> Complex:
        """A first reading of gamma times span, within a turn of zero phase, shaped (span, frequency)."""

    def solve(self, rows: slice, predicted: Complex) -> tuple[Complex, Complex]:
        """gamma, and how far each line lies from it in nepers and radians, shaped (line, frequency)."""


class OneLine:
    """A line with no launches: Seiler (3)-(6)."""

    def __init__(self, s: Complex, length: float) -> None:
        s11, s21 = (s[:, 0, 0] + s[:, 1, 1]) / 2, (s[:, 1, 0] + s[:, 0, 1]) / 2
        # (4) multiplied through by 2 S11, so that a matched line does not divide by zero.
        k = s11**2 - s21**2 + 1
        root = np.sqrt(k**2 - 4 * s11**2)
        larger = np.where(abs(k + root) >= abs(k - root), k + root, k - root)
        reflection = np.divide(2 * s11, larger, out=np.zeros_like(s11), where=larger != 0)
        self.transmission = (s11 + s21 - reflection) / (1 - (s11 + s21) * reflection)
        self.spans = np.array([length])

    def exponents(self) -> Complex:
        return -np.log(self.transmission)[None]

    def solve(self, rows: slice, predicted: Complex) -> tuple[Complex, Complex]:
        gamma = predicted - np.log(self.transmission[rows] * np.exp(predicted * self.spans[0])) / self.spans[0]
        return gamma, np.zeros((1, len(gamma)), complex)


class SeveralLines:
    """Lines between equal launches: T_i = A diag(exp(-gamma l_i), exp(gamma l_i)) B.

    Every pair's T_j T_i^-1 has the eigenvectors A. The pairs are summed with the weight
    conj(sinh(gamma (l_j - l_i))), so a pair near a half wavelength drops out and the eigenvalue with a
    positive real part belongs to exp(+gamma l). This is the weighting of Hatab, Gadringer and Boesch (2022).
    """

    def __init__(self, s: Complex, lengths: Real) -> None:
        s11, s12, s21, s22 = s[..., 0, 0], s[..., 0, 1], s[..., 1, 0], s[..., 1, 1]
        one = np.ones_like(s11)
        self.cascade = _matrix(s12 * s21 - s11 * s22, s11, -s22, one) / s21[..., None, None]
        self.inverse = _matrix(one, -s11, s22, s12 * s21 - s11 * s22) / s12[..., None, None]
        self.lengths = lengths - lengths.mean()
        self.pairs = [(i, j) for i, j in combinations(np.argsort(lengths), 2) if lengths[i] != lengths[j]]
        self.spans = np.array([lengths[j] - lengths[i] for i, j in self.pairs])

    def exponents(self) -> Complex:
        """Loss tells the two waves apart. Where there is little, launches that pass more than they reflect do."""
        found = []
        for i, j in self.pairs:
            both = self.cascade[j] @ self.inverse[i] + self.inverse[i] @ self.cascade[j]
            norm = 4 * np.sqrt(np.linalg.det(self.cascade[j] @ self.inverse[i]))
            exponent = np.arccosh((both[:, 1, 1] + both[:, 0, 0]) / norm)
            agrees = (np.sinh(exponent).conj() * (both[:, 1, 1] - both[:, 0, 0]) / norm).real >= 0
            found.append(np.where(agrees | (exponent.real > 0.3), exponent, -exponent))
        return np.array(found)

    def solve(self, rows: slice, predicted: Complex) -> tuple[Complex, Complex]:
        cascade, inverse = self.cascade[:, rows], self.inverse[:, rows]
        weights = np.sinh((self.lengths[None, :, None] - self.lengths[:, None, None]) * predicted).conj()
        summed = np.einsum("ijf,jfab->ifab", weights, cascade)
        left, right = _reflector((summed @ inverse).sum(axis=0)), _reflector((inverse @ summed).sum(axis=0))
        logs = []
        for sign in (1, -1):
            waves = (np.eye(2) + sign * left) @ cascade @ (np.eye(2) + sign * right)
            unexplained = np.einsum("ifab,fab->if", waves, waves[0].conj())
            unexplained *= np.exp(-sign * np.outer(self.lengths - self.lengths[0], predicted))
            logs.append(sign * np.log(unexplained))
        exponents = (logs[0] + logs[1]) / 2
        exponents -= exponents.mean(axis=0)
        correction = self.lengths @ exponents / (self.lengths @ self.lengths)
        return predicted + correction, exponents - np.outer(self.lengths, correction)


def _matrix(a: Complex, b: Complex, c: Complex, d: Complex) -> Complex:
    return np.stack([a, b, c, d], axis=-1).reshape(*a.shape, 2, 2)


def _reflector(matrix: Complex) -> Complex:
    """The matrix with the same eigenvectors and the eigenvalues +1 and -1."""
    half_difference = (matrix[:, 0, 0] - matrix[:, 1, 1]) / 2
    eigenvalue = np.sqrt(half_difference**2 + matrix[:, 0, 1] * matrix[:, 1, 0])
    traceless = _matrix(half_difference, matrix[:, 0, 1], matrix[:, 1, 0], -half_difference)
    return traceless / eigenvalue[:, None, None]
