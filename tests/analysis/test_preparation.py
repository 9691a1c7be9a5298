import numpy as np
import pytest

from wavefactor.analysis import preparation
from wavefactor.analysis.preparation import band_pass, detrend, to_times

DT = 1e-3
TIMES = DT * np.arange(2000)
MIDDLE = slice(500, 1500)


def tone(frequency):
    return np.sin(2 * np.pi * frequency * TIMES)


@pytest.mark.parametrize(
    ("low", "high", "kept"),
    [(0, 20, [5]), (25, 120, [55]), (150, np.inf, [350]), (20, 1e4, [55, 350])],
)
def test_the_band_keeps_its_tones_in_phase(low, high, kept):
    filtered = band_pass((tone(5) + tone(55) + tone(350))[None], DT, low, high)
    np.testing.assert_allclose(filtered[0, MIDDLE], sum(map(tone, kept))[MIDDLE], atol=0.01)


def test_gaps_stay_where_they_are_and_do_not_spread():
    Y = np.tile(100 + 1j * tone(50), (3, 1))
    Y[0], Y[1, 700] = np.nan, np.nan
    filtered = band_pass(Y, DT, 10, np.inf)
    np.testing.assert_array_equal(np.isnan(filtered), np.isnan(Y))
    np.testing.assert_allclose(filtered[:, MIDDLE], Y[:, MIDDLE] - 100, atol=0.01)


@pytest.mark.parametrize(("band", "cause"), [((600, 700), "500 Hz"), ((0, 0.1), "one period")])
def test_a_band_outside_the_record_is_refused(band, cause):
    with pytest.raises(ValueError, match=cause):
        band_pass(tone(5)[None], DT, *band)


def test_detrending_fits_the_observed_samples_alone():
    Y = np.tile(3 + (7 - 2j) * TIMES, (3, 1))
    Y[0], Y[1, :900], Y[2, 1:] = np.nan, np.nan, np.nan
    np.testing.assert_allclose(detrend(Y), 0 * Y, atol=1e-12)


def test_a_large_record_is_cleaned_in_blocks_on_disk(monkeypatch):
    Y = np.random.default_rng(0).integers(-30000, 30000, (5, 3, 200), dtype=np.int16)
    whole = detrend(Y)
    monkeypatch.setattr(preparation, "_BLOCK_VALUES", 1200)
    monkeypatch.setattr(preparation, "_LARGEST_IN_MEMORY_BYTES", 0)
    in_blocks = detrend(Y)
    assert isinstance(in_blocks, np.memmap)
    np.testing.assert_allclose(in_blocks, whole, atol=1e-9)


def test_spectra_in_any_order_and_from_above_zero_give_their_signals_back():
    Y = np.array([tone(50), tone(120)])
    spectra, frequencies = np.fft.rfft(Y), np.fft.rfftfreq(len(TIMES), DT)
    signals, dt = to_times(spectra[:, :20:-1], frequencies[:20:-1])
    assert dt == pytest.approx(DT)
    np.testing.assert_allclose(signals, Y, atol=1e-9)
