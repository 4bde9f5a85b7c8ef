"""modelgen line"""

from modelgen.errors import InputError
from modelgen_cli.material_jobs import stored
from modelgen_cli.model_jobs import line_format, line_text, physical_line
from modelgen_cli.outcome import Outcome
from modelgen_cli.settings import Settings, output_file, text


def run(settings: Settings) -> Outcome:
    output = settings.need("output", output_file)
    form = settings.get("to", line_format) or {".csv": "rlgc", ".s2p": "touchstone"}.get(output.suffix.lower(), "spice")
    if "material" in settings and "rlgc" in settings:
        raise InputError("give a material with --section, or --rlgc, but not both")
    if form != "touchstone":
        settings.refuse(["points"], "only for --to touchstone")
    line, origin = physical_line(settings, stored(settings) if "material" in settings else None)
    content, outcome = line_text(settings, line, form, settings.get("name", text) or output.stem)
    outcome.data |= origin.data
    return outcome.write({output: content}, settings.inputs)
