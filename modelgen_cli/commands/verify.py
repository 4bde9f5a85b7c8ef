"""modelgen verify"""

from functools import partial
from pathlib import Path

from modelgen.readers.quantities import LENGTH, TIME
from modelgen.verification.verify import verify
from modelgen_cli.model_jobs import verified
from modelgen_cli.outcome import Outcome, guarded
from modelgen_cli.settings import Settings


def run(settings: Settings) -> Outcome:
    """One file that cannot be read does not hide the others' results."""
    grid = settings.given(cell_size=LENGTH, time_step=TIME)
    paths, benches = settings.need("files", settings.paths), settings.get("keep_benches", Path)
    total = Outcome(data={"passed": False, "results": []})
    for number, path in enumerate(paths, 1):
        folder = benches / f"{number}_{path.stem}" if benches and len(paths) > 1 else benches
        outcome = guarded(partial(_verify, path, folder, grid), debug=settings.values["debug"])
        total.add(outcome)
        total.data["results"].append({"file": str(path), "passed": False} | outcome.record())
    total.errors = list(dict.fromkeys(total.errors))
    total.data["passed"] = total.status == 0
    return total


def _verify(path: Path, benches: Path | None, grid: dict[str, float]) -> Outcome:
    outcome = verified(verify(path, keep_benches=benches, **grid))
    outcome.lines += [f"  Test benches: {benches}"] if benches else []
    return outcome
