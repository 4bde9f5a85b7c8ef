"""Eight poles for Dk 4.2 and Df 0.02 from 1 MHz to 50 GHz, beside Tidy3D's fitter."""

import numpy as np
import tidy3d
from tidy3d.plugins.dispersion import AdvancedFastFitterParam, FastDispersionFitter

import modelgen
from benchmarks.timing import Results, timed
from modelgen.fitting.debye import relative_errors

BAND = (1e6, 5e10)


def run() -> Results:
    tidy3d.config.logging.level = "ERROR"
    law = modelgen.DjordjevicSarkar.from_point(4.2, 0.02, 1e9)
    samples, dense = np.geomspace(*BAND, 77), np.geomspace(*BAND, 2000)
    index = np.sqrt(law.permittivity(samples).conj())
    fitter = FastDispersionFitter(wvl_um=tidy3d.C_0 / samples, n_data=index.real, k_data=index.imag)
    quiet = AdvancedFastFitterParam(show_progress=False)

    our_time, ours = timed(lambda: modelgen.to_debye(law, BAND, poles=8))
    their_time, (theirs, _) = timed(lambda: fitter.fit(min_num_poles=8, max_num_poles=8, advanced_param=quiet))
    dk, df = relative_errors(ours.permittivity(dense), law.permittivity(dense))
    their_dk, their_df = relative_errors(theirs.eps_model(dense).conj(), law.permittivity(dense))
    ratio = their_time / our_time
    yield f"{1e3 * our_time:.0f} ms against {their_time:.1f} s: {ratio:.0f} times faster (target 50)", ratio >= 50
    yield f"Dk within {dk:.3%} (target 0.15 %); Tidy3D {their_dk:.3%}", dk <= 0.0015
    yield f"Df within {df:.3%} (target 0.75 %); Tidy3D {their_df:.3%}", df <= 0.0075
