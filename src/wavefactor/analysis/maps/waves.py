"""The certified step: the waves in one field, cleared of noise and carried into holes and edges."""

from typing import NamedTuple

import numpy as np

from wavefactor.analysis.maps.conditioning import Conditioned
from wavefactor.core.linalg import power
from wavefactor.model.observations import observe_plane
from wavefactor.model.operators import eigenvalue
from wavefactor.model.penalty import Penalty
from wavefactor.model.problem import Problem
from wavefactor.model.record import Record
from wavefactor.solver import fast

# A column's half-width in κ over the bulk's κ. Narrower ones cannot draw an inclusion's edge.
_BANDWIDTH = 0.45
_HIGHEST_WAVENUMBER = 2.5
_LEAST_LAMBDA = 0.02
TOLERANCE = 1e-2
_MOST_COLUMNS = 40


class Waves(NamedTuple):
    #: The fitted field, on a grid that reaches a wavelength beyond the scan.
    values: np.ndarray
    scan: tuple[slice, ...]
    #: The variance of the noise left in each cosine coefficient of `values`.
    noise: np.ndarray
    certified: bool


def fit_waves(field: Conditioned) -> Waves:
    margins = np.ceil(np.minimum(field.wavelength, field.values.shape)).astype(int)
    Y = np.pad(field.values, margins[:, None], constant_values=np.nan)
    observation = observe_plane("neumann", Y.shape, *field.steps)
    problem = Problem(Record(Y.reshape(-1, 1)), observation)
    angle = field.wavenumber * field.steps.min()
    kappa, limit = eigenvalue(np.minimum(angle * np.array([1, _HIGHEST_WAVENUMBER]), np.pi))
    penalty = Penalty(observation.spectrum, (_BANDWIDTH * kappa) ** -2, limit)
    lam = max(_noise_polar(field, penalty), _LEAST_LAMBDA * np.sqrt(np.nansum(power(Y))))
    no_columns = np.zeros((Y.size, 0), problem.record.dtype)
    solution = fast.solve(problem, lam, penalty, no_columns, TOLERANCE, _MOST_COLUMNS)
    D = solution.point.D
    X = problem.signals(D, lam)
    fitted = observation.forward(D @ X.T) * lam
    # At the optimum the fit is a Wiener filter, with this ratio of signal to noise.
    ratio = (power(X) / penalty.diagonal(solution.point.kappa)).sum(axis=1).reshape(Y.shape)
    noise = field.noise_variance * (ratio / (1 + ratio)) ** 2
    scan = tuple(slice(margin, -margin) for margin in margins)
    return Waves(fitted.reshape(Y.shape), scan, noise, solution.status == "certified")


def _noise_polar(field: Conditioned, penalty: Penalty) -> float:
    """A little over the λ at which noise alone would gain a column."""
    passed = max(np.mean(1 / penalty.diagonal(k)) for k in np.linspace(*penalty.kappa_range, 12))
    freedom = passed * np.count_nonzero(~np.isnan(field.values))
    return float(np.sqrt(field.noise_variance) * (1.03 * np.sqrt(freedom) + 1))
