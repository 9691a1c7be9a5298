"""Reduce sensors' coordinates to positions along a line."""

import numpy as np

from wavefactor.io.recording import Axis

# The spread across the line, as a share of that along it, which still counts as a line.
_STRAIGHT = 0.05


def along_line(points: np.ndarray) -> np.ndarray | None:
    """Each point's place along the straight line through them all, or None if there is none."""
    varying = points[:, np.ptp(points, axis=0) > 0]
    if varying.shape[1] <= 1:
        return varying[:, 0] if varying.size else None
    _, spread, directions = np.linalg.svd(varying - varying.mean(axis=0), full_matrices=False)
    along = (varying - varying[0]) @ directions[0]
    # A long strip has little spread across it too, but there some neighbours lie side by side.
    steps = np.diff(varying[np.argsort(along)], axis=0)
    is_single_file = (2 * (steps @ directions[0]) ** 2 >= np.sum(steps**2, axis=1)).all()
    if is_single_file and spread[1] <= _STRAIGHT * spread[0]:
        return along * np.sign(along[-1])
    return None


def in_plane(points: np.ndarray) -> np.ndarray:
    """Two coordinates for points that lie in one plane; other points are returned as they are.

    The plane's axes are the pair nearest to two of the given ones, so a level plane keeps x and y.
    """
    if points.shape[1] < 3:
        return points
    _, spread, directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    if len(points) > 3 and spread[2] > _STRAIGHT * spread[1]:
        return points
    normal = np.cross(directions[0], directions[1])
    projected = np.delete(np.eye(3) - np.outer(normal, normal), np.abs(normal).argmax(), axis=1)
    left, _, right = np.linalg.svd(projected, full_matrices=False)
    return points @ left @ right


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
