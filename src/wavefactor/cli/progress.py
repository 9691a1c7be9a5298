"""A progress bar that shows only on a terminal, and only on long work."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from tqdm import tqdm

from wavefactor.cli.command import Stage

_QUIET_SECONDS = 1.0
_TICK_SECONDS = 0.2
_BLOCK, _TRACK = 4, 20


@contextmanager
def progress(first_stage: str) -> Iterator[Stage]:
    """Yield a function that names the stage.

    No one knows how many passes a fit will need, so the bar sweeps instead of filling.
    """
    finished = threading.Event()
    with tqdm(
        desc=first_stage,
        bar_format="[{unit}] {elapsed} {desc}",
        disable=None,
        leave=False,
        delay=_QUIET_SECONDS,
        miniters=1,
    ) as bar:

        def sweep() -> None:
            while not finished.wait(_TICK_SECONDS):
                room = _TRACK - _BLOCK
                bar.unit = (" " * (room - abs(bar.n % (2 * room) - room)) + "#" * _BLOCK).ljust(
                    _TRACK
                )
                bar.update()

        sweeper = threading.Thread(target=sweep, daemon=True)
        sweeper.start()
        try:
            yield lambda stage: bar.set_description_str(stage, refresh=False)
        finally:
            finished.set()
            sweeper.join()
