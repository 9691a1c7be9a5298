"""`wavenumber_map`: from a caller's scan to the wavenumber at each of its points."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import ndimage

from wavefactor.analysis.maps.band import fields_at, strongest_band
from wavefactor.analysis.maps.conditioning import FEWEST_POINTS, condition
from wavefactor.analysis.maps.quotient import local_wavenumbers
from wavefactor.analysis.maps.waves import fit_waves
from wavefactor.core import checks
from wavefactor.core.linalg import working_dtype
from wavefactor.core.memory import require_memory
from wavefactor.fitting.factorization import NotCertifiedWarning

# Measured at the peak of memory, before the fit, which has a guard of its own.
_BYTES_PER_POINT = 75
_LEAST_ENERGY_OVER_NOISE = 3.0
_NO_WAVE = "no wave stands above the noise; choose another frequency or average more"


class PlateMap(NamedTuple):
    wavenumbers: np.ndarray
    #: The same with NaN where the wave is lost in the noise.
    trusted: np.ndarray
    steps: np.ndarray
    #: The field that was mapped: for a time record, the one at the centre of its band.
    field: np.ndarray
    #: That centre in cycles a sample, or None if a single field was given.
    frequency: float | None
    certified: bool


def wavenumber_map(field: ArrayLike, dx: float | tuple[float, float] = 1.0) -> np.ndarray:
    """The local wavenumber at each point of a 2D scan, in rad/m.

    A certified wave-informed fit clears the field of noise and carries it over holes and edges.
    The map is then read from the fit by the wave equation, a step that has no proof.
    It resolves about one wavelength.

    Parameters
    ----------
    field : array_like
        One frequency or snapshot as (x, y), or a time record as (x, y, time), which is mapped at
        its strongest frequency. NaN marks holes and points outside the outline, and so does
        a patch of exact zeros.
    dx : float or (float, float)
        The step in metres, or the steps along x and y.

    Returns
    -------
    ndarray
        Shaped (x, y), with NaN where nothing was measured. A field that is the same everywhere
        holds no wave, and is NaN throughout.

    Warns
    -----
    NotCertifiedWarning
        If a fit ends at a limit of the solver.

    Examples
    --------
    >>> x, y = np.mgrid[:60, :50] * 1e-3
    >>> k = wavenumber_map(np.exp(1j * (300 * x + 400 * y)), dx=1e-3)
    >>> float(np.median(k).round(-1))
    500.0
    """
    return map_plate(field, dx).wavenumbers


def map_plate(field: ArrayLike, dx: float | tuple[float, ...]) -> PlateMap:
    values, steps = _checked_field(field), np.array(checks.plane_steps(dx))
    if values.shape[2] == 1:
        frequency, fields = None, values[None, ..., 0].astype(working_dtype(values))
    else:
        frequencies = strongest_band(values)
        frequency, fields = abs(float(frequencies[0])), fields_at(values, frequencies)
    # Many scanners store zeros outside the outline.
    blank = ndimage.binary_opening(fields[0] == 0, np.ones((2, 2)))
    fields = np.where(blank, np.nan, fields)
    measured = fields[0][~np.isnan(fields[0])]
    if np.all(measured == measured[:1]):
        nothing = np.full(values.shape[:2], np.nan)
        return PlateMap(nothing, nothing, steps, fields[0], None, certified=True)
    maps, clarity, proofs = zip(*(_map_one(one, steps) for one in fields), strict=True)
    if not all(proofs):
        warnings.warn(
            "the fit under the map is not certified: the solver reached its limit",
            NotCertifiedWarning,
            stacklevel=3,
        )
    # Each frequency has a bulk wavenumber of its own; only the pattern is shared.
    seen = ~np.isnan(fields[0])
    bulks = np.median(np.array(maps)[:, seen], axis=1)
    pooled = bulks[0] * np.median(maps / bulks[:, None, None], axis=0)
    pooled[~seen] = np.nan
    trusted = np.where(np.median(clarity, axis=0) > _LEAST_ENERGY_OVER_NOISE, pooled, np.nan)
    if np.isnan(trusted).all():
        raise ValueError(_NO_WAVE)
    return PlateMap(pooled, trusted, steps, fields[0], frequency, all(proofs))


def _map_one(field: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray, bool]:
    conditioned = condition(field / np.nanmax(np.abs(field)), steps)
    waves = fit_waves(conditioned)
    if not waves.values.any():
        raise ValueError(_NO_WAVE)
    scale = 1 / conditioned.factors
    wavenumbers, clarity = (
        ndimage.affine_transform(
            coarse, np.diag(scale), (scale - 1) / 2, field.shape, order=1, mode="nearest"
        )
        for coarse in local_wavenumbers(conditioned, waves)
    )
    return wavenumbers, clarity, waves.certified


def _checked_field(field: ArrayLike) -> np.ndarray:
    """As (x, y, time)."""
    values = checks.numbers("field", field)
    if not values.size:
        raise ValueError(f"field is empty, with shape {values.shape}; give at least one sample")
    if values.ndim not in (2, 3) or min(values.shape[:2]) < FEWEST_POINTS:
        raise ValueError(
            f"field must be (x, y) or (x, y, time), with at least {FEWEST_POINTS} points along x "
            f"and y; its shape is {values.shape}"
        )
    values = np.atleast_3d(values)
    require_memory(
        _BYTES_PER_POINT * values[..., 0].size + values.size,
        "a map of {:,} × {:,} points by {:,} times".format(*values.shape),
        "take every second point, or a part of the scan",
    )
    checks.refuse_infinities("field", values)
    if (count := np.count_nonzero(~np.isnan(values).all(axis=2))) < FEWEST_POINTS**2:
        raise ValueError(
            f"only {count} points of field are not NaN; give at least {FEWEST_POINTS**2}"
        )
    return values
