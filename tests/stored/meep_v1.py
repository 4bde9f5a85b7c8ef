# meep_v1 for Meep, written by modelgen 0.1.0
#
# Material: Dk 4.2 and Df 0.02 at 1 GHz
# Dielectric: djordjevic-sarkar; its data cover 1 GHz
# Band: 8 GHz to 12 GHz
# Grid: made for cells of 0.31 mm and a time step of 5.17e-13 s
# Error: 0.012% in Dk and 0.157% in Df at worst, with 2 poles, predicted in Meep at that step or a shorter one
# Apart from that, cells of this size add up to 0.21% to the apparent Dk of any such material
# Largest safe time step: 2.027e-12 s, within the Courant limit of your cells; past it the error may exceed 0.50% in Dk or 5.00% in Df
# Use: medium(unit_length=1e-3, resolution=10), with your simulation's length unit in metres and its resolution.
#      The result holds only at that resolution and Courant factor. Keep it out of a PML; use meep.Absorber there.
import math

import meep as mp

# eps_inf, DC conductivity in S/m, then (strength, relaxation time in s) of each Debye pole.
DIELECTRICS = [
    (3.83575532437371, 0, [
        (0.128864816238271, 2.93515700379589e-11),
        (0.21546771464304, 2.22114844570874e-12),
    ]),
]
AXES = (0, 0, 0)  # which of them holds along x, y and z
LARGEST_TIME_STEP = 2.0268022101513e-12
STABILITY_MARGIN = 0.9

C0 = 299792458.0
EPS0 = 8.8541878188e-12


def medium(unit_length, resolution, courant=0.5):
    """Meep has no Debye term. Each pole is an overdamped Lorentzian whose resonance is as high as is stable."""
    time_step = courant * unit_length / resolution / C0
    if time_step > 1.001 * LARGEST_TIME_STEP:
        raise ValueError(f"this material needs a resolution of {resolution * time_step / LARGEST_TIME_STEP:.4g} or more")
    if 3 * courant**2 >= 1:
        raise ValueError("the Courant factor must be under 0.577")
    per_step = resolution / courant / (2 * math.pi)  # one radian a step, in Meep's unit of frequency
    epsilon, conduction, susceptibilities = [], [], []
    for index, (eps_inf, conductivity, poles) in enumerate(DIELECTRICS):
        along = mp.Vector3(*[axis == index for axis in AXES])
        rate = conduction_rate(eps_inf, conductivity, poles)
        poles = [(strength / (1 - rate * tau), tau) for strength, tau in poles]
        # At a surface Meep averages eps_inf with the air but keeps the whole pole, so the bound is that of eps_inf = 1.
        resonance = 2 * STABILITY_MARGIN / math.sqrt(1 + sum(strength for strength, _ in poles) / (1 - 3 * courant**2))
        for strength, tau in poles:
            susceptibilities.append(mp.LorentzianSusceptibility(
                frequency=resonance * per_step, gamma=resonance**2 * tau / time_step * per_step, sigma_diag=along * strength
            ))
        epsilon.append(eps_inf)
        conduction.append(rate * unit_length / C0)
    return mp.Medium(
        epsilon_diag=mp.Vector3(*[epsilon[axis] for axis in AXES]),
        D_conductivity_diag=mp.Vector3(*[conduction[axis] for axis in AXES]),
        E_susceptibilities=susceptibilities,
    )


def conduction_rate(eps_inf, conductivity, poles):
    """D_conductivity multiplies the poles too, by 1 + rate/s. That is exact if -rate is the slowest zero of eps(s)."""
    low, high = 0, min([conductivity / (EPS0 * eps_inf)] + [1 / tau for _, tau in poles])
    for _ in range(48):
        rate = (low + high) / 2
        if rate * (eps_inf + sum(strength / (1 - rate * tau) for strength, tau in poles)) < conductivity / EPS0:
            low = rate
        else:
            high = rate
    return low


# The physical model that "modelgen verify" holds this file to:
# modelgen |{"format_version":1,"solver":"meep","material":{"format_version":1,"name":"","source":"Dk |
# modelgen |4.2 and Df 0.02 at 1 GHz","band_hz":[1000000000.0,1000000000.0],"dielectric":{"kind":"djor|
# modelgen |djevic-sarkar","eps_inf":3.8303648791617038,"slope":0.05351016055938254,"f_low":1000.0,"f_|
# modelgen |high":1000000000000.0,"conductivity":0.0},"conductor":null},"terms":[{"eps_inf":3.83575532|
# modelgen |43737135,"strengths":[0.1288648162382713,0.21546771464304001],"relaxation_times":[2.935157|
# modelgen |003795887e-11,2.221148445708742e-12],"conductivity":0.0}],"band":[8000000000.0,12000000000|
# modelgen |.0],"dk_tolerance":0.005,"df_tolerance":0.05,"normal_axis":"z","grid":{"cell_size":0.00031|
# modelgen |,"time_step":5.170243475571357e-13}}|
