"""What an engineer should know before trusting the table, in sentences."""

from collections.abc import Iterator

import numpy as np

from wavefactor.core.linalg import power
from wavefactor.modal.candidate import Candidate
from wavefactor.modal.channels import named
from wavefactor.modal.drift import DRIFT
from wavefactor.modal.identification import Identification
from wavefactor.modal.snapshot import Snapshot

_NEAR_LEVEL = 1.5
_MOST_LISTED = 16
_FAR_STRONGER = 30


def notes_on(
    snapshot: Snapshot,
    found: Identification | None,
    spikes: np.ndarray,
    candidates: list[Candidate],
    left_out: list[Candidate],
) -> tuple[str, ...]:
    notes = [*_on_reduction(snapshot)]
    if snapshot.basis is None:
        notes += _on_channels(snapshot, found, spikes, candidates)
    if found and found.poles.is_full:
        notes.append("The search ended at its limit on the number of poles; give a narrower band.")
    listed = [each for each in candidates if not each.doubt and each not in left_out]
    groups = {
        "Near the level, so that a repeated test may not show them": [
            each for each in listed if each.clearance < _NEAR_LEVEL
        ],
        "Fitted by several close poles, as drift or nonlinearity asks, and listed once": [
            each for each in listed if len(each.members) > 1
        ],
        "At a sum or difference of two far stronger modes' frequencies, as nonlinearity gives": (
            _combination_tones(listed)
        ),
        "Fitted as background and not listed, for they make no clear peak": [
            each for each in candidates if each.doubt == "unclear"
        ],
        "Seen in the channels of little weight alone, and so not listed": [
            each for each in candidates if each.doubt == "faulty"
        ],
        "Left out because of the lam or max_modes that was given": left_out,
    }
    notes += [f"{cause}: {_frequencies(group)}." for cause, group in groups.items() if group]
    return tuple(notes)


def _combination_tones(listed: list[Candidate]) -> list[Candidate]:
    """Such a tone decays about as fast as its two parents together, and is far weaker."""
    poles = np.array([complex(each.pole.real, abs(each.pole.imag)) for each in listed])
    energies = np.array(
        [power(each.shape).sum() / (abs(each.pole.real) + each.error.real) for each in listed]
    )
    tones = []
    for each, pole, energy in zip(listed, poles, energies, strict=True):
        parents = poles[energies > _FAR_STRONGER * energy]
        mixed = np.add.outer(parents, np.append(parents, parents.conj()))
        if (np.abs(mixed - pole) < np.minimum(0.8 * np.abs(mixed.real), DRIFT * pole.imag)).any():
            tones.append(each)
    return tones


def _on_reduction(snapshot: Snapshot) -> Iterator[str]:
    if snapshot.basis is not None:
        yield f"The modes are those of the record's {snapshot.basis.shape[1]} leading components."
    if kept := snapshot.kept:
        yield (
            f"The record is long, so the modes are those of samples {kept.start:,} to "
            f"{kept.stop:,}, its loudest part."
        )


def _on_channels(
    snapshot: Snapshot,
    found: Identification | None,
    spikes: np.ndarray,
    candidates: list[Candidate],
) -> Iterator[str]:
    names = snapshot.names
    if spikes.any():
        count = "1 spike was" if spikes.sum() == 1 else f"{spikes.sum()} spikes were"
        yield f"{count} removed from {named(names, np.flatnonzero(spikes))}."
    if found is None:
        return
    if found.is_bad.any():
        bad = named(names, np.flatnonzero(found.is_bad))
        yield f"Little weight was given to {bad}, with far more noise or misfit than the others."
    if (
        is_dead := np.nanstd(snapshot.values[:, :: 1 + snapshot.values.shape[1] // 97], axis=1) == 0
    ).any():
        rows = [row for row in np.flatnonzero(is_dead) if not np.nanstd(snapshot.values[row])]
        if rows:
            yield f"There is no signal in {named(names, np.array(rows))}."
    local = [each for each in candidates if each.doubt == "local"]
    for row in sorted({int(np.argmax(np.abs(each.shape))) for each in local}):
        own = [each for each in local if np.argmax(np.abs(each.shape)) == row]
        yield f"Seen in channel {names[row]} alone, and so not listed: {_frequencies(own)}."


def _frequencies(candidates: list[Candidate]) -> str:
    hertz = sorted(abs(each.pole.imag) for each in candidates)
    more = f" and {len(hertz) - _MOST_LISTED} more" if len(hertz) > _MOST_LISTED else ""
    return f"{', '.join(f'{value:.5g}' for value in hertz[:_MOST_LISTED])} Hz{more}"
