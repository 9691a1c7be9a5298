import numpy as np
import pytest
from scipy.special import hankel1

from wavefactor import NotCertifiedWarning, wavenumber_map
from wavefactor.analysis.maps import waves
from wavefactor.analysis.maps.mapping import map_plate
from wavefactor.analysis.maps.regions import find_regions
from wavefactor.simulate.plate import SPACING, simulate_plate
from wavefactor.studies.experiments import plate as measured_plate
from wavefactor.studies.experiments import simulated_plates
from wavefactor.studies.methods.windowed_fft import windowed_fft_maps

X, Y = np.mgrid[:60, :50]
WAVE = np.exp(1j * (0.6 * X + 0.8 * Y))


def overlap(field, truth, steps=(SPACING, SPACING)):
    found = find_regions(wavenumber_map(field, steps), np.array(steps)).labels > 0
    return (found & truth).sum() / (found | truth).sum()


def test_the_simulated_source_radiates_as_in_an_endless_medium():
    plate = simulate_plate(contrast=1, loss_factor=0, snr_db=np.inf, seed=200)
    source = np.unravel_index(np.argmax(np.abs(plate.values)), plate.values.shape)
    radius = np.hypot(*(np.indices(plate.values.shape).T - source).T) * SPACING
    far = radius > 3 * SPACING
    exact = 0.25j * hankel1(0, (plate.wavenumbers * radius)[far])
    assert np.linalg.norm(plate.values[far] - exact) < 0.1 * np.linalg.norm(exact)


@pytest.mark.parametrize("angle", [0.2, 0.7, 2.0])
@pytest.mark.parametrize("part", [np.asarray, np.real])
def test_crossing_and_standing_waves_read_their_wavenumber(angle, part):
    field = np.exp(1j * angle * (0.6 * X + 0.8 * Y)) + 0.7 * np.cos(angle * X)
    k = wavenumber_map(part(field), dx=0.01)
    assert np.median(k) == pytest.approx(100 * angle, rel=0.02)
    assert find_regions(k, np.full(2, 0.01)).table.empty


@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_map_does_not_depend_on_the_units_of_the_field(scale):
    assert np.allclose(wavenumber_map(scale * WAVE), wavenumber_map(WAVE), rtol=1e-3)


@pytest.mark.parametrize("contrast", [0.7, 1.2, 1.6])
def test_an_inclusion_is_outlined(contrast):
    plate = simulate_plate(contrast=contrast, width=2, seed=201)
    assert overlap(plate.values, plate.inclusion) > 0.7


@pytest.mark.parametrize("snr_db", [0, np.inf])
def test_a_sound_plate_has_no_region_at_its_source_or_elsewhere(snr_db):
    k = wavenumber_map(simulate_plate(contrast=1, snr_db=snr_db, seed=202).values, SPACING)
    assert find_regions(k, np.full(2, SPACING)).table.empty


def test_unequal_steps():
    plate = simulate_plate(seed=203)
    assert overlap(plate.values[::2], plate.inclusion[::2], (2 * SPACING, SPACING)) > 0.8


def test_holes_stay_missing_and_spikes_do_no_harm():
    plate, rng = simulate_plate(seed=204), np.random.default_rng(0)
    x, y = np.indices(plate.values.shape)
    missing = (np.hypot(x - 60, y - 48) > 65) | (np.hypot(x - 20, y - 48) < 6)
    missing |= rng.random(x.shape) < 0.2
    field = np.where(missing, np.nan, np.where(rng.random(x.shape) < 0.01, 100, plate.values))
    assert np.array_equal(np.isnan(wavenumber_map(field, SPACING)), missing)
    assert overlap(field, plate.inclusion & ~missing) > 0.75


def test_a_burst_reads_the_wavenumber_of_its_centre_despite_gaps_and_rigid_motion():
    rng, times = np.random.default_rng(0), np.arange(200)
    delay = times - 30 - np.hypot(X + 10, Y - 20)[..., None]
    record = np.exp(-((delay / 12) ** 2)) * np.sin(0.9 * delay) + 5 * np.sin(0.05 * times)
    record += rng.normal(3, 0.2, record.shape)
    record[5, 5], record[20:23, 30, 100:110] = np.nan, np.nan
    k = wavenumber_map(record)
    assert np.argwhere(np.isnan(k)).tolist() == [[5, 5]]
    assert np.nanquantile(k, [0.05, 0.95]) == pytest.approx(0.9, rel=0.04)


def test_a_peak_is_told_from_wide_damage_around_it_and_the_bulk_from_both():
    radius = np.hypot(*(np.mgrid[:100, :100] - 50))
    regions = find_regions(np.select([radius < 6, radius < 44], [1.55, 1.3], 1.0), np.ones(2))
    assert regions.bulk == 1
    assert regions.table["contrast"].tolist() == pytest.approx([0.55, 0.3])


def test_a_patch_of_zeros_is_a_hole():
    k = wavenumber_map(np.where(X + Y < 25, 0, WAVE))
    assert np.isnan(k[X + Y < 24]).all()
    assert k[X + Y >= 25] == pytest.approx(1, rel=0.08)


def test_where_the_wave_has_died_away_the_map_is_not_trusted():
    noise = np.random.default_rng(0).normal(0, 0.02, X.shape)
    trusted = map_plate(WAVE * np.exp(-0.15 * X) + noise, 1.0).trusted
    assert np.isfinite(trusted[:20]).all()
    assert np.isnan(trusted[45:]).mean() > 0.8


def test_a_capped_fit_warns(monkeypatch):
    monkeypatch.setattr(waves, "_MOST_COLUMNS", 1)
    with pytest.warns(NotCertifiedWarning):
        wavenumber_map(WAVE + WAVE**2)


@pytest.mark.parametrize(
    ("field", "dx", "cause"),
    [
        (WAVE[0], 1, "shape is"),
        (WAVE[:4], 1, "at least 8"),
        (np.ones((9, 9, 0)), 1, "empty"),
        (np.full((9, 9), "a"), 1, "numbers"),
        (np.full((9, 9), np.nan), 1, "not NaN"),
        (np.where(X == 3, np.inf, WAVE), 1, "infinite"),
        (np.random.default_rng(0).normal(size=(40, 40)), 1, "above the noise"),
        (WAVE, 0, "dx must"),
        (WAVE, (1, 2, 3), "pair"),
    ],
)
def test_bad_input_is_refused(field, dx, cause):
    with pytest.raises(ValueError, match=cause):
        wavenumber_map(field, dx)


def test_the_windowed_fft_reads_a_plane_wave():
    maps = windowed_fft_maps(WAVE, 0.01, 100)
    assert np.median(maps["windowed FFT, 3 wavelengths, power 4"]) == pytest.approx(100, rel=0.01)


def test_the_measured_plate_shows_its_intact_wavenumber_and_its_damage(shared_data):
    ours = measured_plate.score(shared_data, seed=0).set_index("method").loc["wavefactor"]
    assert abs(ours["intact_error"]) < 0.1
    assert max(ours["peak_distance_m"], ours["region_distance_m"]) < 0.006


def test_the_simulated_study_scores_both_methods(monkeypatch, tmp_path):
    small = {"size": (6, 6), "points_per_wavelength": 6, "width": 2}
    monkeypatch.setattr(simulated_plates, "CASES", {"small": small})
    monkeypatch.setattr(simulated_plates, "PLATES_PER_CASE", 1)
    table = simulated_plates.score(tmp_path, seed=1)
    assert table["method"].str.split(",").str[0].tolist() == ["wavefactor", "windowed FFT"]
    assert (table["least_iou"] > 0.7).all()


def test_a_sliver_along_a_wide_hole_is_no_region():
    assert find_regions(np.select([X < 20, X < 23], [np.nan, 0.6], 0.5), np.ones(2)).table.empty
