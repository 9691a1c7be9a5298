"""Reduce sensors' coordinates to positions along a line."""

import numpy as np

from wavefactor.io.recording import Axis

# The spread across the line, as a share of that along it, which still counts as a line.
_STRAIGHT = 0.05


def line_axis(points: np.ndarray, unit: str, notes: list[str]) -> Axis:
    """An axis through points, one a row; without coordinates unless they are distinct, in line."""
    varying = points[:, np.ptp(points, axis=0) > 0]
    if varying.size == 0 or not np.isfinite(points).all():
        return Axis("position")
    centred = varying - varying.mean(axis=0)
    _, spread, directions = np.linalg.svd(centred, full_matrices=False)
    if len(np.unique(points, axis=0)) < len(points) or (spread[1:] > _STRAIGHT * spread[0]).any():
        notes.append("The sensors' coordinates repeat or are not in line, so they were not used.")
        return Axis("position")
    if varying.shape[1] == 1:
        return Axis("position", coordinates=varying[:, 0], unit=unit)
    along = (varying - varying[0]) @ directions[0]
    notes.append("Positions are distances along the line of sensors, from the first.")
    return Axis("position", coordinates=along * np.sign(along[-1]), unit=unit)
