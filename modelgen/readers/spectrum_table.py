"""A table of Dk and Df against frequency."""

import numpy as np

from modelgen.errors import InputError, located, warn
from modelgen.files import PathLike
from modelgen.materials.spectrum import Spectrum
from modelgen.physics import Real
from modelgen.readers.quantities import NUMBER, RATIO
from modelgen.readers.tables import Column, frequency_column, read_columns

_DK = "dk er εr εr' ε'r ε' eps' epsr epsr' er' permittivity relativepermittivity dielectricconstant"
_DF = "df tand tanδ tandelta losstangent dissipationfactor"


def _columns(frequency_unit: str | None) -> dict[str, Column]:
    return {
        "frequency": frequency_column(frequency_unit),
        "dk": Column(_DK.split(), NUMBER.scale),
        "df": Column(_DF.split(), RATIO.scale),
        "u_dk": Column(["udk"], NUMBER.scale, required=False),
        "u_df": Column(["udf"], NUMBER.scale, required=False),
    }


def read_spectrum_columns(path: PathLike, *, frequency_unit: str | None = None) -> dict[str, Real]:
    values = read_columns(path, _columns(frequency_unit))[0]
    order = np.argsort(values["frequency"], kind="stable")
    return {name: column[order] for name, column in values.items()}


def read_spectrum(path: PathLike, *, frequency_unit: str | None = None) -> Spectrum:
    values, lines, _ = read_columns(path, _columns(frequency_unit))
    with located(path):
        if "u_df" not in values and (values["df"] < 0).any():
            row = int(np.argmax(values["df"] < 0))
            raise InputError(
                f"line {lines[row]}: Df is {values['df'][row]:g}, but a negative Df means gain; "
                "if that is noise, add its uncertainty as a column u_df"
            )
        kept = values["frequency"] != 0
        if kept.any() and not kept.all():
            warn(f"{path}: line {lines[np.argmin(kept)]} is left out, because Df has no meaning at 0 Hz")
            values = {name: column[kept] for name, column in values.items()}
        return Spectrum(**values)
