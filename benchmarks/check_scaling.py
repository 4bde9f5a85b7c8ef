"""`modelgen check` on a noisy 4-port of 10,000 points and of 100,000, beside scikit-rf's IEEE 370 check."""

import sys
import tempfile
from pathlib import Path

import numpy as np

from benchmarks.processes import COMMAND, peak_megabytes, seconds
from benchmarks.timing import Results
from tests.oracles import reference_line

PEER = (
    "import sys, skrf; from skrf.io.touchstone import Touchstone; t = Touchstone(sys.argv[1]);"
    "from skrf.calibration.deembedding import IEEEP370_FD_QM as Q;"
    "Q().check_se_quality(skrf.Network(f=t.f, f_unit='Hz', s=t.s))"
)


def run() -> Results:
    with tempfile.TemporaryDirectory() as folder:
        small, large = (_pair_of_lines(Path(folder, f"{points}.s4p"), points) for points in (10_000, 100_000))
        time, longer = (seconds(COMMAND, "check", path) for path in (small, large))
        memory, more = (peak_megabytes(COMMAND, "check", path) for path in (small, large))
        peer = seconds(sys.executable, "-c", PEER, small)
    yield f"10,000 points {time:.2f} s (target 3), {time / peer:.2f} of scikit-rf's IEEE 370 check alone", time < 3
    yield f"100,000 points {longer:.1f} s: {longer / time:.1f} times the time (target 12)", longer <= 12 * time
    yield f"{memory:.0f} MB and {more:.0f} MB: {more / memory:.1f} times the memory (target 12)", more <= 12 * memory


def _pair_of_lines(path: Path, points: int) -> Path:
    frequency = np.linspace(4e10 / points, 4e10, points)
    s = np.zeros((points, 4, 4), complex)
    s[:, :2, :2], s[:, 2:, 2:] = (reference_line.s_parameters(frequency, length) for length in (0.1, 0.254))
    rows = s.reshape(points, 16).view(float) + np.random.default_rng(0).normal(scale=3e-4, size=(points, 32))
    layout = "%.9g " + "\n".join([" ".join(["%.8e"] * 8)] * 4)
    np.savetxt(path, np.column_stack([frequency, rows]), layout, header="Hz S RI R 50")
    return path
