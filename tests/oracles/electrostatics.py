"""Capacitance per metre by finite differences on a graded grid."""

from itertools import pairwise

import numpy as np
from scipy import sparse
from scipy.constants import epsilon_0
from scipy.sparse.linalg import spsolve

from tests.oracles.filaments import graded


def _axis(breaks, fine):
    breaks = sorted(set(breaks))
    return np.concatenate([*(graded(a, b, fine, 1.2)[:-1] for a, b in pairwise(breaks)), breaks[-1:]])


def section_capacitance(kind, dk, w, t, h, s=0.0):
    """The strip lies on y = 0, over `h` of dielectric. Only the half x > 0 is solved."""
    far = 200 * (w + h + s)
    fine = min(w, h, s or w) / 2000
    left, right = (s / 2, s / 2 + w) if kind == "cps" else (0, w / 2)
    bottom = -far if kind in ("cpw", "cps") else -h
    top = t + h if kind == "stripline" else far
    x, y = _axis([0, left, right, right + s, far], fine), _axis([bottom, -h, 0, t, top], fine)
    grid_x, grid_y = np.meshgrid(x, y, indexing="ij")
    slack = fine / 100
    in_metal_layer = (grid_y > -slack) & (grid_y < t + slack)
    signal = in_metal_layer & (grid_x > left - slack) & (grid_x < right + slack)
    ground = (grid_y == bottom) | (grid_y == top)
    if kind in ("cpw", "gcpw"):
        ground |= in_metal_layer & (grid_x > right + s - slack)
    if kind == "cps":
        ground |= grid_x == 0
    middle = (y[1:] + y[:-1]) / 2
    eps = np.where(((middle > -h) & (middle < 0)) | (kind == "stripline"), dk, 1.0)

    def stiffness(nodes, weight):
        difference = sparse.diags([-1.0, 1.0], [0, 1], (len(nodes) - 1, len(nodes)))
        return difference.T @ sparse.diags(weight / np.diff(nodes)) @ difference

    def mass(nodes, weight):
        return sparse.diags(np.convolve(weight * np.diff(nodes), [0.5, 0.5]))

    matrix = (sparse.kron(stiffness(x, 1), mass(y, eps)) + sparse.kron(mass(x, 1), stiffness(y, eps))).tocsr()
    potential = signal.ravel().astype(float)
    free = ~(signal | ground).ravel()
    potential[free] = spsolve(matrix[free][:, free].tocsc(), -(matrix @ potential)[free])
    half = epsilon_0 * potential @ matrix @ potential
    return half / 2 if kind == "cps" else 2 * half
