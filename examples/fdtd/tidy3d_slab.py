"""An FR-4 slab in a Tidy3D simulation, which is built and checked here but not sent to the solver. First:

modelgen material --dk 4.2 --df 0.02 --at 1GHz -o fr4.json
modelgen export fr4.json --to tidy3d --band 1GHz:20GHz -o fr4_tidy3d.json
"""

import tidy3d as td

fr4 = td.PoleResidue.from_file("fr4_tidy3d.json")
simulation = td.Simulation(
    size=(20e3, 20e3, 20e3),
    grid_spec=td.GridSpec.uniform(200),
    structures=[td.Structure(geometry=td.Box(size=(10e3, 10e3, 1.6e3)), medium=fr4)],
    sources=[
        td.PointDipole(center=(0, 0, 3e3), source_time=td.GaussianPulse(freq0=10e9, fwidth=3e9), polarization="Ex")
    ],
    run_time=1e-9,
)
index, extinction = fr4.nk_model(10e9)
print(f"{simulation.num_cells} cells; loss {8.686 * 2 * 3.14159 * 10e9 / 299792458 * extinction:.2f} dB/m")
