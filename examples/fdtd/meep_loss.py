"""The loss of FR-4 at 10 GHz in Meep. First:

modelgen material --dk 4.2 --df 0.02 --at 1GHz -o fr4.json
modelgen export fr4.json --to meep --band 1GHz:20GHz --cell-size 0.2mm -o fr4_meep.py
"""

import fr4_meep
import meep as mp
import numpy as np

UNIT, RESOLUTION = 1e-3, 5
FREQUENCY = 10e9 * UNIT / 299792458

simulation = mp.Simulation(
    cell_size=mp.Vector3(0, 0, 300),
    dimensions=1,
    resolution=RESOLUTION,
    default_material=fr4_meep.medium(UNIT, RESOLUTION),
    boundary_layers=[mp.Absorber(100)],
    sources=[mp.Source(mp.GaussianSource(FREQUENCY, fwidth=FREQUENCY), mp.Ex, mp.Vector3(0, 0, -45))],
)
probes = [
    simulation.add_dft_fields([mp.Ex], [FREQUENCY], center=mp.Vector3(0, 0, z), size=mp.Vector3()) for z in (-40, 40)
]
simulation.run(until=1500)
near, far = (abs(simulation.get_dft_array(probe, mp.Ex, 0)) for probe in probes)
print(f"loss {20 * np.log10(near / far) / 0.08:.2f} dB/m")
