"""modelgen build"""

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from modelgen.errors import InputError
from modelgen_cli.builder import Build
from modelgen_cli.outcome import Outcome, guarded
from modelgen_cli.recipe import read_recipe
from modelgen_cli.settings import Settings, whole


def run(settings: Settings) -> Outcome:
    """Several recipes get a folder each, and one that fails does not stop the others."""
    recipes, folder = settings.need("recipes", settings.paths), settings.need("output", Path)
    jobs = settings.get("jobs", whole)
    if jobs == 0:
        raise InputError("--jobs must be 1 or more")
    if len({recipe.stem.lower() for recipe in recipes}) < len(recipes):
        raise InputError("two recipes have the same name, so they would share an output folder")
    build = partial(_build, settings)
    if len(recipes) == 1:
        return build(recipes[0], folder)
    folders = [folder / recipe.stem for recipe in recipes]
    if jobs in (None, 1):
        outcomes = list(map(build, recipes, folders))
    else:
        with ProcessPoolExecutor(min(jobs or 1, len(recipes))) as pool:
            outcomes = list(pool.map(build, recipes, folders))
    total = Outcome(data={"recipes": {str(path): each.record() for path, each in zip(recipes, outcomes, strict=True)}})
    for recipe, outcome in zip(recipes, outcomes, strict=True):
        outcome.warnings = [f"{recipe}: {warning}" for warning in outcome.warnings]
        total.lines.append(f"== {recipe}")
        total.add(outcome)
    return total


def _build(settings: Settings, path: Path, folder: Path) -> Outcome:
    def work() -> Outcome:
        recipe = read_recipe(path, settings.get("data", Path))
        return Build(recipe, settings.values["keep_benches"]).run().write(folder)

    return guarded(work, debug=settings.values["debug"])
