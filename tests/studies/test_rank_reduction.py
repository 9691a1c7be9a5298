"""The peer from pydrr runs under today's NumPy."""

import numpy as np
import pytest

from wavefactor.studies.methods.rank_reduction import rank_reduction


def test_a_plane_wave_is_filled_in():
    pytest.importorskip("pydrr", reason="the extra `peers` is not installed")
    lag = np.arange(128) - 30 - 1.5 * np.arange(24)[:, None]
    Y = np.exp(-((lag / 6) ** 2)) * np.cos(0.5 * lag)
    gappy = Y.copy()
    gappy[[5, 11, 17]] = np.nan
    assert np.linalg.norm(rank_reduction(gappy, 1) - Y) < 0.05 * np.linalg.norm(Y)
