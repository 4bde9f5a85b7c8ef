"""The installed command as a whole, beside what Python takes to start and to load the same libraries."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.timing import Results, timed

COMMAND = Path(sys.executable).with_name("modelgen")
RECIPE = Path(__file__).parents[1] / "examples" / "fr4-microstrip.toml"

# Run from a small process of its own, since a child's peak memory starts at its parent's.
PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def run() -> Results:
    seconds, bare = _seconds(COMMAND, "--help"), _seconds(sys.executable, "-c", "")
    yield f"--help {seconds:.2f} s (target 0.3), {seconds / bare:.1f} times an empty Python", seconds < 0.3

    data = os.environ.get("MODELGEN_MEASURED_DATA")
    if not data:
        yield "the measured build needs MODELGEN_MEASURED_DATA", False
        return
    with tempfile.TemporaryDirectory() as folder:
        build = (COMMAND, "build", RECIPE, "--data", Path(data, "fr4-microstrip"), "-o", folder)
        seconds = _seconds(*build)
        peak = int(subprocess.check_output([sys.executable, "-c", PEAK, *build]))
    megabytes = peak / 1e6 * (1 if sys.platform == "darwin" else 1024)
    loading = _seconds(sys.executable, "-c", "import scipy.optimize, scipy.interpolate, skrf")
    yield (
        f"measured build {seconds:.1f} s (target 10), {seconds / loading:.1f} times loading its libraries",
        seconds < 10,
    )
    yield f"measured build {megabytes:.0f} MB (target 500)", megabytes < 500


def _seconds(*command: str | Path) -> float:
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]
