"""Several files, or several variables, as one scan."""

import numpy as np
import pandas as pd
import pytest
import scipy.io
from numpy.testing import assert_allclose

from wavefactor.io.reader import read

FIELD = np.random.default_rng(0).normal(size=(11, 40))
TIMES = 1e-3 * np.arange(40)


def write_points(folder, names=None, times=TIMES, **others):
    paths = [folder / f"{name}.csv" for name in names or [f"p{n}" for n in range(1, 12)]]
    for path, row in zip(paths, FIELD, strict=False):
        pd.DataFrame({"time (s)": times, **others, "response": row}).to_csv(path, index=False)
    return paths


def test_numbered_files_come_in_natural_order(tmp_path):
    paths = write_points(tmp_path)
    for given in (tmp_path / "p*.csv", sorted(paths), tmp_path.glob("*.csv"), paths[::-1]):
        scan = read(given)
        assert_allclose(scan.values, FIELD)
        assert (scan.dt, scan.channels[:2]) == (1e-3, ("p1", "p2"))


def test_other_lists_keep_their_order(tmp_path):
    assert read(write_points(tmp_path, ["root", "middle", "end"])).channels[0] == "root"


def test_names_that_give_positions(tmp_path):
    write_points(tmp_path, ["beam_2.5mm", "beam_10mm", "beam_40mm"])
    assert_allclose(read(tmp_path / "beam*").positions, [0.0025, 0.01, 0.04])


def test_a_force_in_each_file_is_not_taken_for_a_sensor(tmp_path):
    paths = write_points(tmp_path, force=FIELD[0])
    with pytest.raises(ValueError, match="unlike channels, force, response"):
        read(paths)
    for variable in ("response", "[:, 1]"):
        assert_allclose(read(paths, variable).values, FIELD)
    assert read(paths, "[:]").channels[:2] == ("p1 force", "p1 response")


def test_files_of_another_test_are_refused(tmp_path):
    paths = write_points(tmp_path)
    write_points(tmp_path, ["p3"], 2 * TIMES)
    with pytest.raises(ValueError, match="different intervals"):
        read(paths)
    paths[2].write_text(paths[2].read_text().replace("time (s)", "frequency"))
    with pytest.raises(ValueError, match="p3 is sampled unlike"):
        read(paths)
    with pytest.raises(ValueError, match="each of them once"):
        read([paths[0], paths[0]])


def test_a_fault_names_its_file(tmp_path):
    write_points(tmp_path)[4].write_text("")
    with pytest.raises(ValueError, match=r"p5\.csv: it is empty"):
        read(tmp_path / "*.csv")


@pytest.mark.parametrize(
    ("layout", "variable"),
    [
        (lambda row: row, None),
        (lambda row: {"t": TIMES, "y": row}, None),
        (lambda row: {"t": TIMES, "y": row, "force": -row}, "p*.y"),
        (lambda row: np.c_[TIMES, row], "p*"),
    ],
)
def test_a_variable_for_each_point(tmp_path, layout, variable):
    stored = {f"p{n}": layout(FIELD[n]) for n in np.random.default_rng(0).permutation(11)}
    scipy.io.savemat(tmp_path / "scan.mat", stored | {"fs": 1000})
    scan = read(tmp_path / "scan.mat", variable)
    assert_allclose(scan.values, FIELD)
    assert scan.dt == pytest.approx(1e-3)
