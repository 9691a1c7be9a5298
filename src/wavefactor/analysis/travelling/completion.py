"""`complete`: the field where no sensor measured it."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wavefactor import checks
from wavefactor.analysis.plane_completion import complete_plane
from wavefactor.analysis.travelling.bands import bands, to_signals, to_spectra
from wavefactor.analysis.travelling.gaps import fill_gaps
from wavefactor.analysis.travelling.inputs import finite_list, grid_step, line_scan
from wavefactor.analysis.travelling.reweighting import last_link, reweigh
from wavefactor.model.travelling import one_way_waves, wavenumber_grid

# A fit costs the cube of its sensors, so a long line is taken a stretch at a time.
_STRETCH, _OVERLAP = 96, 16
_LEAST_SENSORS = 2
# Solving a link to its optimum costs many times the rest of its chain.
_SOLVED_BANDS = 4
_HELD_OUT_SHARE, _FOLDS = 0.1, 3


class Completion(NamedTuple):
    values: np.ndarray
    #: For each band, whether the last link of its chain is certified. No chain is, as a whole.
    certified: list[bool]
    #: A caution, where the layout leaves the answer open.
    aliasing: str | None


def complete(
    Y: ArrayLike,
    dx: float | tuple[float, float] = 1.0,
    positions: ArrayLike | None = None,
    at: ArrayLike | None = None,
) -> np.ndarray:
    """Fill dead sensors, gaps and scattered samples from the waves that the rest have seen.

    Parameters
    ----------
    Y : array_like
        Positions by times, or (x, y, time); real or complex. NaN marks a missing value.
    dx : float
        The step in metres. It matters only with `at`, or as a pair (dx, dy) on a rectangle.
    positions : array_like, optional
        Each row's position in metres, in place of `dx`.
    at : array_like, optional
        Positions in metres at which to give the field, in place of Y's own.

    Returns
    -------
    ndarray
        Y with its NaNs filled, or a row for each of `at`. Observed values are unchanged.

    Warns
    -----
    UserWarning
        If the working sensors are on a coarser even grid than the positions asked for.
    """
    values = checks.wavefield(Y, takes_planes=True)
    if values.ndim == 3:
        if positions is not None or at is not None:
            raise ValueError("positions and at are for a line; for (x, y, time) give dx=(dx, dy)")
        return complete_plane(values, dx)
    completion = find_completion(values, checks.number("dx", dx), positions, at)
    if completion.aliasing:
        warnings.warn(completion.aliasing, stacklevel=2)
    return completion.values


def find_completion(
    Y: ArrayLike, dx: float, positions: ArrayLike | None, at: ArrayLike | None
) -> Completion:
    values, places, record = line_scan(Y, dx, positions, _LEAST_SENSORS)
    targets = places if at is None else finite_list("at", at)
    sensors = record.sensors[np.argsort(places[record.sensors])]
    known, step = places[sensors], grid_step(places[sensors])
    steps, wanted = (known - known[0]) / step, (targets - known[0]) / step
    nearest = np.searchsorted((steps[1:] + steps[:-1]) / 2, wanted)
    is_new = np.abs(wanted - steps[nearest]) > 1e-9
    filled = np.empty((len(targets), values.shape[1]), values.dtype)
    certified: list[bool] = []
    core = len(sensors) if len(sensors) <= _STRETCH else _STRETCH - 2 * _OVERLAP
    for start in range(0, len(sensors), core):
        first = max(0, start - _OVERLAP)
        near = slice(first, start + core + _OVERLAP)
        here = (nearest >= start) & (nearest < start + core)
        wavenumbers = wavenumber_grid(np.ptp(steps[near]))
        basis = one_way_waves(steps[near], wavenumbers)
        seen = fill_gaps(values[sensors[near]] / record.scale, basis)
        filled[here] = seen[nearest[here] - first]
        if (new := here & is_new).any():
            filled[new], proofs = _predict(seen, basis, one_way_waves(wanted[new], wavenumbers))
            certified += proofs
    filled *= record.scale
    aliasing = None
    if _on_grid(steps) and not _on_grid(wanted):
        aliasing = (
            f"the working sensors lie on a grid of step {step:g}, so waves shorter than "
            f"{2 * step:g} alias and are filled in as longer ones; add a sensor off that grid"
        )
    return Completion(filled, certified, aliasing)


def held_out_error(Y: ArrayLike, positions: ArrayLike) -> float:
    """The relative error on working sensors that are hidden in turn; NaN if too few work."""
    values, places, record = line_scan(Y, 1.0, positions, _LEAST_SENSORS)
    inner = record.sensors[np.argsort(places[record.sensors])][1:-1]
    count = max(1, round(_HELD_OUT_SHARE * len(inner)))
    shuffled = np.random.default_rng(0).permutation(inner)[: _FOLDS * count]
    misfit = energy = 0.0
    for start in range(0, len(shuffled), count):
        hidden = shuffled[start : start + count]
        rest = values / record.scale
        truth = rest[hidden]
        rest[hidden] = np.nan
        guess = find_completion(rest, 1.0, places, places[hidden]).values
        misfit += np.nansum(np.abs(guess - truth) ** 2)
        energy += np.nansum(np.abs(truth) ** 2)
    return float(np.sqrt(misfit / energy)) if energy else np.nan


def _predict(
    seen: np.ndarray, basis: np.ndarray, target_basis: np.ndarray
) -> tuple[np.ndarray, list[bool]]:
    # An offset that all sensors share would make every band of waves look faint.
    offset = seen.mean()
    spectra = to_spectra(seen - offset)
    predicted = np.zeros((len(target_basis), spectra.shape[1]), complex)
    proofs = []
    strongest_first = sorted(bands(spectra), key=lambda band: -np.linalg.norm(band[1]))
    for rank, (bins, around) in enumerate(strongest_first):
        band, certified = reweigh(basis, around), False
        if rank < _SOLVED_BANDS:
            band, certified = last_link(basis, around, band)
        predicted[:, bins] = target_basis @ band.amplitudes(basis, spectra[:, bins])
        proofs.append(certified)
    return to_signals(predicted, seen) + offset, proofs


def _on_grid(steps: np.ndarray) -> bool:
    return np.allclose(steps, np.rint(steps), rtol=0, atol=0.02)
