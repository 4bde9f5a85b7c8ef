"""modelgen export"""

from modelgen_cli.material_jobs import stored
from modelgen_cli.model_jobs import capacitor_text
from modelgen_cli.outcome import Outcome
from modelgen_cli.settings import Settings, choice, output_file, text


def run(settings: Settings) -> Outcome:
    settings.need("to", choice("target", "capacitor"))
    output = settings.need("output", output_file)
    content, outcome = capacitor_text(settings, stored(settings), settings.get("name", text) or output.stem)
    return outcome.write({output: content}, settings.inputs)
