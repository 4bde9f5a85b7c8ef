"""The installed command as a whole, beside what Python takes to start and to load the same libraries."""

import os
import sys
import tempfile
from pathlib import Path

from benchmarks.processes import COMMAND, peak_megabytes, seconds
from benchmarks.timing import Results

RECIPE = Path(__file__).parents[1] / "examples" / "fr4-microstrip.toml"


def run() -> Results:
    time, bare = seconds(COMMAND, "--help"), seconds(sys.executable, "-c", "")
    yield f"--help {time:.2f} s (target 0.3), {time / bare:.1f} times an empty Python", time < 0.3

    data = os.environ.get("MODELGEN_MEASURED_DATA")
    if not data:
        yield "the measured build needs MODELGEN_MEASURED_DATA", False
        return
    with tempfile.TemporaryDirectory() as folder:
        build = (COMMAND, "build", RECIPE, "--data", Path(data, "fr4-microstrip"), "-o", folder)
        time, megabytes = seconds(*build), peak_megabytes(*build)
    loading = seconds(sys.executable, "-c", "import scipy.optimize, scipy.interpolate, skrf")
    yield f"measured build {time:.1f} s (target 10), {time / loading:.1f} times loading its libraries", time < 10
    yield f"measured build {megabytes:.0f} MB (target 500)", megabytes < 500
