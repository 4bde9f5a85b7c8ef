"""modelgen material"""

from modelgen_cli.material_jobs import from_point, write_material
from modelgen_cli.outcome import Outcome
from modelgen_cli.settings import Settings


def run(settings: Settings) -> Outcome:
    return write_material(*from_point(settings), settings)
