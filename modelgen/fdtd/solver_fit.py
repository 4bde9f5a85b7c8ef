"""The fewest Debye poles that a solver integrates, stably and within a tolerance, on a given grid."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from modelgen.bands import Band, format_band, log_grid
from modelgen.errors import InputError, ToleranceError, require_between, warn
from modelgen.fdtd.schemes import Scheme
from modelgen.fitting.debye import DF_TOLERANCE, DK_TOLERANCE, closest_debye, relative_errors
from modelgen.materials.dielectrics import Debye, Dielectric
from modelgen.physics import C0

# What the fit and the solver's update may add up to, where the user gives no tolerance.
DK_LIMIT, DF_LIMIT = 0.005, 0.05
# Room for what a run adds: round-off, and a record that ends.
_HEADROOM = 0.95
_CELLS_PER_WAVELENGTH = 40
_FEWEST_CELLS = 10


@dataclass(frozen=True)
class Grid:
    cell_size: float
    time_step: float

    def __post_init__(self) -> None:
        require_between("the cell size", self.cell_size, 1e-9, 1e4, " m")
        require_between("the time step", self.time_step, 1e-18, 1e-4, " s")


@dataclass(frozen=True)
class Request:
    band: Band
    poles: int | None = None
    dk_tolerance: float | None = None
    df_tolerance: float | None = None

    @property
    def limits(self) -> tuple[float, float]:
        """A fixed number of poles is held only to a tolerance that is given."""
        dk, df = (math.inf, math.inf) if self.poles else (DK_LIMIT, DF_LIMIT)
        return self.dk_tolerance or dk, self.df_tolerance or df


@dataclass(frozen=True)
class SolverFit:
    """One set of terms for each axis. `errors` are of Dk and Df, the worst at any time step up to the grid's."""

    terms: tuple[Debye, ...]
    grid: Grid
    errors: tuple[float, float]
    limits: tuple[float, float]
    largest_time_step: float


def fit_for_solver(
    laws: Sequence[Dielectric], scheme: Scheme, request: Request, cell_size: float | None, time_step: float | None
) -> SolverFit:
    """With neither size given, the grid is the coarsest of 40 or more cells a wavelength that works."""
    wavelength = shortest_wavelength(laws, request.band)
    if cell_size is None and time_step is None:
        for refinement in (1, 1.4, 2, 3, 5):
            cell = float(f"{wavelength / _CELLS_PER_WAVELENGTH / refinement:.2g}")
            try:
                return _on_grid(laws, scheme, request, make_grid(scheme, cell, None), may_shorten=True)
            except ToleranceError as error:
                refusal = error
        raise refusal
    grid = make_grid(scheme, cell_size, time_step)
    if grid.time_step > 1.001 * scheme.courant * grid.cell_size / C0:
        raise InputError(
            f"a time step of {grid.time_step:.3g} s is over the Courant limit of {scheme.title} on these cells"
        )
    cells = wavelength / grid.cell_size
    if cells < 5:
        raise InputError(f"the shortest wavelength spans {cells:.2g} cells; use cells under {wavelength * 100:.2g} mm")
    if cells < 15:
        slowing = grid_dispersion(laws, request.band, grid)
        warn(f"with {cells:.0f} cells a wavelength the grid itself adds up to {slowing:.1%} to the apparent Dk")
    return _on_grid(laws, scheme, request, grid, may_shorten=time_step is None)


def make_grid(scheme: Scheme, cell_size: float | None, time_step: float | None) -> Grid:
    """The size that is missing is the one that the solver would choose."""
    if cell_size is None:
        assert time_step is not None
        cell_size = C0 * time_step / scheme.courant
    return Grid(cell_size, scheme.courant * cell_size / C0 if time_step is None else time_step)


def shortest_wavelength(laws: Sequence[Dielectric], band: Band) -> float:
    return C0 / band[1] / max(math.sqrt(abs(complex(law.permittivity(band[1])))) for law in laws)


def grid_dispersion(laws: Sequence[Dielectric], band: Band, grid: Grid) -> float:
    """What the cells add to the apparent Dk of any material, along an axis and at the top of the band."""
    return (2 * math.pi * grid.cell_size / shortest_wavelength(laws, band)) ** 2 / 12


def stepped_errors(
    terms: Sequence[Debye], laws: Sequence[Dielectric], scheme: Scheme, band: Band, time_step: float
) -> tuple[float, float]:
    """The worst errors of Dk and Df in the solver at this time step."""
    frequency = log_grid(*band, per_decade=60, at_least=30)
    errors = [
        relative_errors(scheme.permittivity(debye, frequency, time_step), law.permittivity(frequency))
        for debye, law in zip(terms, laws, strict=True)
    ]
    return max(error[0] for error in errors), max(error[1] for error in errors)


def _on_grid(laws: Sequence[Dielectric], scheme: Scheme, request: Request, grid: Grid, may_shorten: bool) -> SolverFit:
    step = grid.time_step
    # Half the lag is made up for, which leaves the least error over all time steps up to this one.
    lead = scheme.lag * step / 2
    reach = max(1.02 * scheme.fastest * step - lead, 0.0), scheme.slowest * step
    aims = request.dk_tolerance or DK_TOLERANCE, request.df_tolerance or DF_TOLERANCE
    for share in (0.9, 0.5, 0.2):
        fitted = (
            closest_debye(law, request.band, request.poles, share * aims[0], share * aims[1], reach) for law in laws
        )
        terms = [replace(x, relaxation_times=tuple(tau + lead for tau in x.relaxation_times)) for x in fitted]
        errors = _errors_up_to(terms, laws, scheme, request.band, grid.time_step)
        if all(error <= _HEADROOM * limit for error, limit in zip(errors, request.limits, strict=True)):
            break
    else:
        too_slow = 2 * math.pi * request.band[0] * reach[1] < 3
        remedy = "raise the band's lower end" if too_slow else "use smaller cells or a shorter time step"
        raise ToleranceError(
            f"{scheme.title} at a time step of {step:.3g} s would miss Dk by {errors[0]:.2%} and Df by "
            f"{errors[1]:.2%} over {format_band(request.band)}, too near or past the tolerance; {remedy}"
        )
    grid = _stable(terms, scheme, grid, may_shorten)
    errors = _errors_up_to(terms, laws, scheme, request.band, grid.time_step)
    limits = tuple(
        max(default, 1.1 * error) if limit == math.inf else limit
        for limit, default, error in zip(request.limits, (DK_LIMIT, DF_LIMIT), errors, strict=True)
    )
    largest = grid.time_step
    quickest = min((tau for debye in terms for tau in debye.relaxation_times), default=math.inf)
    coarsest = make_grid(scheme, shortest_wavelength(laws, request.band) / _FEWEST_CELLS, None).time_step
    while (longer := 1.05 * largest) * scheme.fastest < quickest and longer < coarsest:
        dk, df = stepped_errors(terms, laws, scheme, request.band, longer)
        if dk > _HEADROOM * limits[0] or df > _HEADROOM * limits[1]:
            break
        largest = longer
    return SolverFit(tuple(terms), grid, errors, (limits[0], limits[1]), largest)


def _errors_up_to(
    terms: Sequence[Debye], laws: Sequence[Dielectric], scheme: Scheme, band: Band, time_step: float
) -> tuple[float, float]:
    """A graded mesh takes a shorter step than the one asked for, so the file has to hold there too."""
    dk, df = np.max([stepped_errors(terms, laws, scheme, band, share * time_step) for share in (1, 0.5, 0.01)], axis=0)
    return float(dk), float(df)


def _stable(terms: Sequence[Debye], scheme: Scheme, grid: Grid, may_shorten: bool) -> Grid:
    worst = min(terms, key=scheme.nyquist_permittivity)
    if scheme.nyquist_permittivity(worst) < 0.05 * scheme.edge_permittivity(worst):
        raise InputError(
            f"{scheme.title} diverges at a surface once the Debye strengths ({sum(worst.strengths):.3g}) reach eps_inf "
            f"there ({scheme.edge_permittivity(worst):.3g}); narrow the band, or use Meep or gprMax"
        )
    longest = scheme.stable_time_step(worst, grid.cell_size)
    if scheme.nyquist_permittivity(worst) >= 1 or grid.time_step <= 0.98 * longest:
        return grid
    if not may_shorten:
        raise InputError(
            f"{scheme.title} would diverge with this material; use a time step under {0.98 * longest:.3g} s"
        )
    return replace(grid, time_step=0.98 * longest)
