"""Which axis is time, indexing, and faults, on plain .npy arrays."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from wavefactor.core.atomic import atomic_path
from wavefactor.io.reader import read


@pytest.fixture
def path(tmp_path):
    return tmp_path / "scan.npy"


def save_noise(path, shape):
    values = np.random.default_rng(0).normal(size=shape)
    np.save(path, values)
    return values


@pytest.mark.parametrize(
    ("shape", "time_axis"),
    [((8, 50), 1), ((50, 40), 1), ((200, 8), 0), ((30, 30, 5), 2), ((15, 40, 2), 1)],
)
def test_time_is_last_unless_the_shape_says_otherwise(path, shape, time_axis):
    values = save_noise(path, shape)
    scan = read(path)
    assert_array_equal(scan.values, np.moveaxis(values, time_axis, -1))
    assert scan.notes[0].startswith(f"Axis {time_axis} ")


def test_time_axis_and_index(path):
    values = save_noise(path, (5, 40, 2))
    assert_array_equal(read(path, "[..., 1]", time_axis=0).values, values[:, :, 1].T)


def test_a_column_of_times_is_an_axis(path):
    sensors = save_noise(path, (40, 3))
    np.save(path, np.column_stack([0.1 * np.arange(40), sensors]))
    scan = read(path)
    assert_array_equal(scan.values, sensors.T)
    assert scan.dt == 0.1


def test_fields_of_a_structured_array_are_channels(path):
    np.save(
        path, np.array([(0, 3, 1), (2, 1, 5)], dtype=[("t_ms", "f8"), ("b", "f8"), ("a", "f8")])
    )
    scan = read(path)
    assert (scan.channels, scan.dt) == (("b", "a"), 0.002)


def test_a_large_file_is_mapped_with_its_dtype(path):
    np.lib.format.open_memmap(path, "w+", np.int16, (200, 100_000)).flush()
    values = read(path).values
    assert isinstance(values, np.memmap)
    assert values.dtype == np.int16


@pytest.mark.parametrize(
    ("values", "options", "cause"),
    [
        (np.zeros((0, 4)), {}, "empty"),
        (np.array([["a", "b"]]), {}, "not numbers"),
        (np.array([{}]), {}, "pickled"),
        (np.ones((2, 3, 4, 5)), {}, "pick one component"),
        (np.ones((2, 3)), {"time_axis": 2}, "not an axis"),
        (np.ones((2, 3)), {"variable": "[:, :, 0]"}, "does not fit"),
        (np.ones((2, 3)), {"variable": "[::0]"}, "bad index"),
        (np.ones((2, 3)), {"variable": "[len('a')]"}, "no variable"),
    ],
)
def test_faults_name_their_cause(path, values, options, cause):
    np.save(path, values)
    with pytest.raises(ValueError, match=cause):
        read(path, **options)


def test_a_small_file_that_declares_a_huge_array(path):
    with path.open("wb") as stream:
        header = {"descr": "<f8", "fortran_order": False, "shape": (10**6, 10**6)}
        np.lib.format.write_array_header_1_0(stream, header)
    with pytest.raises(ValueError, match="needs 8,000,000,000,000 bytes"):
        read(path)


def test_a_pickle_is_refused(path):
    path.write_bytes(pickle.dumps(np.ones((2, 3))))
    with pytest.raises(ValueError, match="pickled"):
        read(path)


def test_a_path_that_is_no_file(path):
    with pytest.raises(ValueError, match="no such file"):
        read(path)
    with pytest.raises(ValueError, match="folder"):
        read(path.parent)


def test_an_atomic_write_is_whole_or_absent(path):
    with atomic_path(path) as temporary:
        values = save_noise(temporary, (2, 3))
        assert not path.exists()
    with pytest.raises(KeyboardInterrupt), atomic_path(path) as temporary:
        temporary.write_bytes(b"half")
        raise KeyboardInterrupt
    assert list(path.parent.iterdir()) == [path]
    assert_array_equal(read(path).values, values)
