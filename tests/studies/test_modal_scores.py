import sys

import numpy as np
import pandas as pd
import pytest

from wavefactor.core.scan import Scan
from wavefactor.simulate.structure import Structure, simulate_structure
from wavefactor.studies.data.structures import MEASURED
from wavefactor.studies.experiments import simulated_structures
from wavefactor.studies.experiments.mode_matching import score_table
from wavefactor.studies.methods import mode_tables
from wavefactor.studies.methods.stabilization import stable_poles

KNOWN = Structure(
    Scan(np.zeros((1, 1))),
    "impact",
    frequencies_hz=np.array([100.0, 200.0, 300.0]),
    detectable=np.array([True, True, False]),
    damping_ratios=np.array([0.001, 0.02, 0.01]),
    tones_hz=(50.0,),
)


@pytest.mark.parametrize(
    ("hertz", "damping", "found", "false_rows"),
    [
        ([], 0.01, 0, 0),
        ([100.4, 203], 0.01, 2, 0),
        ([100.6, 205], 0.01, 0, 2),
        ([99.9, 100.1], 0.01, 1, 1),
        ([300], 0.01, 0, 0),
        ([50], 0.01, 0, 1),
        ([50, 50.1, 70], 0.0, 0, 2),
    ],
)
def test_each_row_is_a_mode_a_tone_or_false(hertz, damping, found, false_rows):
    scores = score_table(pd.DataFrame({"frequency_hz": hertz, "damping_ratio": damping}), KNOWN)
    assert (scores["detectable"], scores["found"], scores["false_rows"]) == (2, found, false_rows)


def test_only_a_pole_that_stays_is_stable():
    rng = np.random.default_rng(0)
    orders = [np.array([-1 + 100j, -5 + 1j * rng.uniform(200, 900), 1 + 50j]) for _ in range(20)]
    assert stable_poles(orders, 0.2, 0.001, 0.3).tolist() == [-1 + 100j]


@pytest.mark.parametrize("forcing", ["impact", "response", "ambient"])
@pytest.mark.parametrize("peer", mode_tables.PEERS)
def test_each_peer_finds_two_clear_modes(peer, forcing):
    method = pytest.importorskip(f"wavefactor.studies.methods.{peer}").mode_table
    structure = simulate_structure(
        n_sensors=4, n_modes=2, forcing=forcing, fault="none", snr_db=50, seed=1001
    )
    # A correlation's weak mode may fall under BOPDMD's cut in amplitude.
    least = 1 if (peer, forcing) == ("bopdmd", "ambient") else 2
    assert score_table(method(structure), structure)["found"] >= least


def test_a_missing_peer_leaves_a_row_with_its_reason(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "sdypy", None)
    monkeypatch.delitem(sys.modules, "wavefactor.studies.methods.lscf", raising=False)
    monkeypatch.setattr(mode_tables, "PEERS", ("lscf",))
    monkeypatch.setattr(simulated_structures, "STRUCTURES", 1)
    table = simulated_structures.score(tmp_path, 1002).query("group == 'all'").set_index("method")
    assert table.loc["lscf", "status"] == "skipped"
    assert "sdypy is not installed" in table.loc["lscf", "reason"]


@pytest.mark.parametrize("name", ["double_beam", "ambient"])
def test_a_measured_structure_peaks_at_a_known_mode(name, shared_data):
    structure = MEASURED[name](shared_data)
    Y, dt = structure.scan.values, structure.scan.dt
    lines, power = np.fft.rfftfreq(Y.shape[1], dt), np.abs(np.fft.rfft(Y[0]))
    peak = lines[np.argmax(power * (lines > structure.band[0]) * (lines < structure.band[1]))]
    assert np.isclose(structure.frequencies_hz, peak, rtol=0.01).any()
