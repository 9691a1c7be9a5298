"""Measured files, as their makers published them."""

import pytest

from wavefactor.io.reader import read


@pytest.mark.parametrize(
    ("name", "variable", "shape", "dx", "dt"),
    [
        ("ladisk_beam/displacements_lk.npy", None, (15, 2, 3750), None, None),
        ("ladisk_beam/displacements_lk.npy", "[:, :, 0]", (15, 3750), None, None),
        ("ladisk_beam/acceleration.lvm", None, (2, 50030), None, 2e-5),
        ("maswavespy/Oysand_dx_2m_x1_10m_forward.dat", None, (24, 2201), 2, 1e-3),
        ("bam_lamb/Data_CFRP_side_0_81mm_100kHz.mat", None, (512, 512), 0.81e-3, None),
        ("bam_lamb/ToFline.mat", "t", (3, 200), None, None),
        ("dasdae/iDAS005_tdms_example.626.tdms", None, (1152, 1000), 1.02, 1e-3),
    ],
)
def test_shape_and_steps(shared_data, name, variable, shape, dx, dt):
    scan = read(shared_data / name, variable)
    assert scan.values.shape == shape
    assert [scan.dx, scan.dt] == [step and pytest.approx(step, rel=1e-3) for step in (dx, dt)]


def test_frequency_responses_at_uneven_positions(shared_data):
    scan = read(shared_data / "tapered_bar/flexural_wavenumber_est.txt")
    assert (scan.values.shape, scan.values.dtype.kind) == ((19, 6401), "c")
    assert scan.frequencies[[0, -1]].tolist() == [0, 5000]
    assert scan.positions[[0, -1]].tolist() == [0.25, 1.875]
    assert scan.dx is scan.dt is None


def test_the_radars_own_format_is_refused(shared_data):
    with pytest.raises(ValueError, match="binary format that is not supported"):
        read(shared_data / "gprpy/XLINE00.DT1")
