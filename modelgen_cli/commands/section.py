"""modelgen section"""

import numpy as np

from modelgen.lines.figures import line_figures
from modelgen.lines.line import Line
from modelgen_cli.material_jobs import as_used, stored
from modelgen_cli.outcome import Outcome, tabulated
from modelgen_cli.settings import Settings, frequencies


def run(settings: Settings) -> Outcome:
    frequency = settings.need("at", frequencies)
    section = settings.section(settings.values["section"])
    line = Line(section, as_used(stored(settings), settings), 1.0)
    return tabulated(frequency, line_figures(line, np.array(frequency)))
