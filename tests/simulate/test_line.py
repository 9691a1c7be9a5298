import numpy as np
import pytest
import skrf
from skrf.media import DistributedCircuit

from wavefactor.simulate.line import Segment, simulate_line, voltage_response

TWO_MATERIALS = [Segment.from_wave(0.4, 1e6, 50), Segment.from_wave(0.6, 2.5e5, 200)]
DISPERSIVE = [
    Segment(0.35, 900, 5e-5, 0.01, 2e-8),
    Segment(0.15, 40, 2e-4, 0.4, 1e-8),
    Segment(0.5, 300, 3e-5, 0.2, 4e-8),
]


def pulse(times):
    """The default source, whose power falls by half at 5 MHz from its centre."""
    width = np.sqrt(np.log(2)) / (2 * np.pi * 5e6)
    from_peak = times - 7 * width
    return np.exp(-((from_peak / width) ** 2) / 2) * np.cos(2e7 * np.pi * from_peak)


def scikit_rf_response(segments, positions, hertz, source, load):
    """Voltages from scikit-rf's chain matrix of the line between each position and the load."""
    band = skrf.Frequency.from_f(hertz, unit="Hz")
    media = [
        DistributedCircuit(
            band, z0_port=50, R=s.resistance, L=s.inductance, G=s.conductance, C=s.capacitance
        )
        for s in segments
    ]
    ends = np.cumsum([s.length for s in segments])

    def voltage_and_current(position):
        pieces = [
            medium.line(min(s.length, end - position), unit="m")
            for s, medium, end in zip(segments, media, ends, strict=True)
            if end > position + 1e-12
        ]
        return (skrf.network.cascade_list(pieces).a @ [load, 1]).T

    voltage, current = voltage_and_current(0)
    return np.array([voltage_and_current(x)[0] for x in positions]) / (voltage + source * current)


def relative_error(ours, reference):
    return np.abs(ours - reference).max() / np.abs(reference).max()


@pytest.mark.parametrize("segments", [TWO_MATERIALS, DISPERSIVE, DISPERSIVE[:1]])
def test_response_along_the_line_agrees_with_scikit_rf(segments):
    hertz = np.linspace(1e5, 4e7, 101)
    positions = np.arange(20) / 20 * sum(segment.length for segment in segments)
    ours = voltage_response(segments, positions, 2j * np.pi * hertz, 450, 30)
    assert relative_error(ours, scikit_rf_response(segments, positions, hertz, 450, 30)) < 1e-6


def test_record_agrees_with_scikit_rf():
    line = simulate_line(
        DISPERSIVE, n_positions=5, n_times=500, source_impedance=450, load_impedance=30
    )
    # Long enough for this lossy line to fall silent; scikit-rf cannot take exactly 0 Hz.
    times = np.arange(4096) * line.dt
    hertz = np.maximum(np.fft.rfftfreq(times.size, line.dt), 1e-6)
    response = scikit_rf_response(DISPERSIVE, line.positions, hertz, 450, 30)
    reference = np.fft.irfft(response * np.fft.rfft(pulse(times)))[:, :500]
    assert relative_error(line.values, reference) < 1e-6


@pytest.mark.parametrize(
    ("attenuation", "reflection", "dt", "n_times"),
    [(0.1, 0.8, 4e-9, 2000), (0, 0.999, 4e-9, 2000), (0, -0.5, 3e-8, 300), (0.1, 0, 4e-9, 40)],
)
def test_uniform_line_is_a_sum_of_echoes(attenuation, reflection, dt, n_times):
    segment = Segment.from_wave(1, 1e6, 50, attenuation)
    line = simulate_line([segment], n_positions=10, n_times=n_times, dt=dt, reflection=reflection)
    x, times = line.positions[:, None], np.arange(n_times) * dt
    paths = [bounces + (1 - x if bounces % 2 else x) for bounces in range(12)]
    echoes = sum(
        reflection**bounces * np.exp(-attenuation * path) * pulse(times - path / 1e6)
        for bounces, path in enumerate(paths)
    )
    assert relative_error(line.values, (1 - reflection) / 2 * echoes) < 1e-6


def test_grid_and_joints():
    line = simulate_line(DISPERSIVE, n_positions=100, n_times=50)
    assert line.values.shape == (100, 50)
    assert line.shapes is None
    np.testing.assert_allclose(line.positions[::10], np.linspace(0, 0.9, 10))
    np.testing.assert_allclose(line.joints, [0.35, 0.5])


def test_noise_is_seeded_and_has_its_variance():
    clean, noisy, again = (
        simulate_line(TWO_MATERIALS, n_positions=20, n_times=400, noise_variance=variance).values
        for variance in (0, 4, 4)
    )
    np.testing.assert_array_equal(noisy, again)
    assert np.var(noisy - clean) == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"segments": []}, "no segments"),
        ({"dt": 1e-7}, "aliases"),
        ({"reflection": 1}, "open end"),
        ({"load_impedance": -50}, "load_impedance"),
        ({"bandwidth": 0}, "bandwidth"),
        ({"n_positions": 0}, "n_positions"),
    ],
)
def test_bad_parameters_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        simulate_line(**{"segments": TWO_MATERIALS} | options)


def test_unphysical_segments_are_refused():
    with pytest.raises(ValueError, match="resistance"):
        Segment(1, -1, 1e-6, 0, 1e-9)
    with pytest.raises(ValueError, match="speed"):
        Segment.from_wave(1, 0, 50)
