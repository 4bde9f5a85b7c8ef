"""modelgen eval"""

from modelgen.materials.material import warn_outside_band
from modelgen_cli.material_jobs import as_used, stored
from modelgen_cli.outcome import Outcome, tabulated
from modelgen_cli.settings import Settings, frequencies


def run(settings: Settings) -> Outcome:
    frequency = settings.need("at", frequencies)
    material = as_used(stored(settings), settings)
    warn_outside_band(material, (min(frequency), max(frequency)))
    columns = {"dk": material.dielectric.dk(frequency), "df": material.dielectric.df(frequency)}
    if material.in_plane:
        columns |= {"dk_in_plane": material.in_plane.dk(frequency), "df_in_plane": material.in_plane.df(frequency)}
    return tabulated(frequency, columns)
