"""What a measuring chain adds to a structure's response."""

import numpy as np

FAULTS = ("none", "frequency drift", "baseline drift", "bad channels", "tones")


def disturbance(
    clean: np.ndarray, fault: str, snr_db: float, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """White noise with the fault's own signal, and the tones in it, in cycles per sample."""
    n_sensors, n_times = clean.shape
    rms = np.sqrt(np.mean(clean**2))
    added = rms * 10 ** (-snr_db / 20) * rng.standard_normal(clean.shape)
    tones = rng.uniform(0.02, 0.4, rng.integers(1, 4) if fault == "tones" else 0)
    for tone in tones:
        pickup = rms * 10 ** rng.uniform(-1.5, 0) * rng.standard_normal((n_sensors, 1))
        added += pickup * np.sin(2 * np.pi * (tone * np.arange(n_times) + rng.random()))
    if fault == "baseline drift":
        walk = np.cumsum(rng.standard_normal(clean.shape), axis=1) / np.sqrt(n_times)
        added += rms * (walk + 3 * rng.standard_normal((n_sensors, 1)))
    if fault == "bad channels":
        count = max(1, round(rng.uniform(0.05, 0.2) * n_sensors))
        for row in rng.choice(n_sensors, count, replace=False):
            added[row] += rms * _bad_channel(clean[row] / rms, rng)
    return added, tones


def _bad_channel(response: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A noisy amplifier, a loose sensor that rattles as it moves, or a cable that spikes."""
    hiss = rng.standard_normal(len(response))
    spikes = rng.permutation(len(response)) < 3
    return (3 * hiss, np.abs(response) * hiss, 100 * spikes * hiss)[rng.integers(3)]
