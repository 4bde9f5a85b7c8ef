import subprocess
import sys
from pathlib import Path

from benchmarks.timing import timed

COMMAND = Path(sys.executable).with_name("modelgen")

# Run from a small process of its own, since a child's peak memory starts at its parent's.
_PEAK = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def seconds(*command: str | Path) -> float:
    return timed(lambda: subprocess.run(command, check=True, capture_output=True))[0]


def peak_megabytes(*command: str | Path) -> float:
    peak = int(subprocess.check_output([sys.executable, "-c", _PEAK, *command]))
    return peak / 1e6 * (1 if sys.platform == "darwin" else 1024)
