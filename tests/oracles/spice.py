"""Runs ngspice with benches of the tests' own, apart from the product's."""

import subprocess

import numpy as np

from tests.oracles.reference_line import bit_pattern


def simulate(model, circuit, command, vectors):
    """The rows that ngspice writes for a circuit around the netlist file `model`."""
    output = model.with_name("result.txt")
    output.unlink(missing_ok=True)
    control = f"set numdgt=15\nset wr_singlescale\n{command}\nwrdata {output.name} {vectors}\nquit"
    model.with_name("bench.sp").write_text(
        f"bench\n.include {model.name}\n{circuit}\n.control\n{control}\n.endc\n.end\n"
    )
    subprocess.run(["ngspice", "-n", "-b", "bench.sp"], cwd=model.parent, capture_output=True, timeout=300)
    return np.loadtxt(output, ndmin=2)


def s11_s21(model, sweep, pins="a b 0"):
    circuit = f"V1 s 0 dc 0 ac 2\nR1 s a 50\nX1 {pins} {model.stem}\nR2 b 0 50"
    rows = simulate(model, circuit, f"ac {sweep}", "v(a) v(b)")
    return rows[:, 0], rows[:, 1] + 1j * rows[:, 2] - 1, rows[:, 3] + 1j * rows[:, 4]


def bit_response(model, stop, load="R2 b 0 50", source=50, pins="a b 0", volts=1):
    """Time and the voltages at both ends for the reference bit pattern, at a 1 ps step."""
    corners = "\n".join(f"+ {time:.6e} {volts * level:g}" for time, level in zip(*bit_pattern(), strict=True))
    circuit = f"V1 s 0 PWL(\n{corners})\nR1 s a {source}\nX1 {pins} {model.stem}\n{load}"
    time, near, far = simulate(model, circuit, f"tran 1p {stop} 0 1p", "v(a) v(b)").T
    assert time[-1] > 0.999 * stop
    return time, near, far
