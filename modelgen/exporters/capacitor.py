"""A capacitor filled with the material, as the RC ladder of Engin's Fig. 17."""

from modelgen.bands import Band, format_band
from modelgen.errors import InputError
from modelgen.exporters.claims import CapacitorClaim
from modelgen.exporters.networks import shunt_elements
from modelgen.exporters.subcircuit import Subcircuit
from modelgen.fitting.debye import band_errors, stated_tolerances, to_debye
from modelgen.fitting.engin import engin_ladder
from modelgen.fitting.foster import Foster
from modelgen.materials.dielectrics import ConstantPhase
from modelgen.materials.material import Material, describe_material, require_isotropic, warn_outside_band
from modelgen.physics import EPS0


def spice_capacitor(
    material: Material,
    band: Band,
    *,
    air_capacitance: float = 1e-12,
    poles: int | None = None,
    dk_tolerance: float | None = None,
    df_tolerance: float | None = None,
    engin: bool = False,
) -> Subcircuit:
    """`air_capacitance` is that of the empty capacitor. The poles and tolerances are those of `to_debye`.

    `engin` takes Engin's analytical ladder in place of a fit, for a constant-phase material.
    """
    require_isotropic(material, "a capacitor")
    law = material.dielectric
    if not engin:
        debye = to_debye(law, band, poles=poles, dk_tolerance=dk_tolerance, df_tolerance=df_tolerance)
    elif not isinstance(law, ConstantPhase):
        raise InputError("Engin's ladder is for a constant-phase material (--model constant-phase)")
    elif poles is not None:
        raise InputError("Engin's ladder takes its number of branches from the band and the tolerance")
    else:
        debye = engin_ladder(law, band, dk_tolerance=dk_tolerance, df_tolerance=df_tolerance)
    warn_outside_band(material, band)
    dk_error, df_error = band_errors(debye, law, band)
    tolerances = stated_tolerances(poles, dk_tolerance, df_tolerance, (dk_error, df_error))
    claim = CapacitorClaim(material, air_capacitance, band, *tolerances)
    network = Foster(debye.conductivity / EPS0, debye.eps_inf, debye.strengths, debye.relaxation_times)
    header = (
        f"Capacitor that would be {air_capacitance * 1e12:.6g} pF in air",
        *describe_material(material),
        f"Band: {format_band(band)}",
        f"Error: {dk_error:.3%} in Dk and {df_error:.3%} in Df at worst",
        f"Model: {len(debye.strengths)} RC branches{' of Engin' if engin else ''}, positive R and C only",
    )
    elements = tuple(shunt_elements(network, air_capacitance, "d", "p", "n"))
    return Subcircuit(("p", "n"), max(dk_error, df_error), header, elements, claim)
