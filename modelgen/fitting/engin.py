"""Engin's RC ladder for a constant loss tangent, with no fitting (IEEE Trans. MTT, 2010, (13)-(15))."""

import math
from dataclasses import replace

import numpy as np

from modelgen.bands import Band, format_band, require_band
from modelgen.errors import InputError, ToleranceError
from modelgen.fitting.debye import DF_TOLERANCE, DK_TOLERANCE, band_errors, require_fit_options
from modelgen.materials.dielectrics import MAX_DEBYE_TERMS, ConstantPhase, Debye


def engin_terms(eps_inf: float, df: float, omega_0: float, spacing: float, branches: int) -> Debye:
    """The paper's ladder, with C0 as `eps_inf`: branch n is R k^n in series with C k^((m-1)n)."""
    m = 1 / (1 - 2 * math.atan(df) / math.pi)
    n = np.arange(branches)
    strengths = eps_inf * math.expm1((m - 1) * math.log(spacing)) * spacing ** ((m - 1) * n)
    return Debye(eps_inf, tuple(strengths), tuple(spacing ** (m * n) / omega_0))


def engin_ladder(
    law: ConstantPhase, band: Band, *, dk_tolerance: float | None = None, df_tolerance: float | None = None
) -> Debye:
    """The ladder whose w0, k and N follow from the band and the tolerances (0.2 % and 1 % unless given)."""
    require_band(band)
    require_fit_options(None, dk_tolerance, df_tolerance)
    dk_tolerance, df_tolerance = dk_tolerance or DK_TOLERANCE, df_tolerance or DF_TOLERANCE
    if law.reference_df == 0:
        return Debye(law.reference_dk, conductivity=law.conductivity)
    power = 2 * math.atan(law.reference_df) / math.pi
    share = min(df_tolerance, dk_tolerance / law.reference_df) / 2
    # Poles a ratio r apart make Df ripple by 4 exp(-pi^2 / ln r).
    ratio = math.exp(math.pi**2 / math.log(5 / share))
    # Ending the ladder a factor x outside the band takes about 2/(pi x) from Df at the band's edge.
    above, below = ((2 / (math.pi * share)) ** (1 / (1 + sign * power)) for sign in (-1, 1))
    top = band[1] * above / math.sqrt(ratio)
    branches = math.ceil(math.log(band[1] / band[0] * above * below) / math.log(ratio))
    if branches > MAX_DEBYE_TERMS:
        raise ToleranceError(f"Engin's ladder would need {branches} branches; loosen the tolerance")
    unit = engin_terms(1.0, law.reference_df, 2 * math.pi * top, ratio ** (1 - power), branches)
    centre = math.sqrt(band[0] * band[1])
    eps_inf = float(law.dk(centre) / unit.dk(centre))
    if eps_inf < 1:
        raise InputError(f"a constant Df of {law.reference_df:g} takes Dk below 1 just above the band")
    strengths = tuple(eps_inf * strength for strength in unit.strengths)
    ladder = replace(unit, eps_inf=eps_inf, strengths=strengths, conductivity=law.conductivity)
    dk_error, df_error = band_errors(ladder, law, band)
    if dk_error > dk_tolerance or df_error > df_tolerance:
        raise ToleranceError(
            f"Engin's ladder holds Dk to {dk_error:.2%} and Df to {df_error:.2%} over {format_band(band)}, "
            "which misses the tolerance"
        )
    return ladder
