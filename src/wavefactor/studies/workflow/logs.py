"""Send a job's output to its log."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from pathlib import Path


@contextmanager
def logged(path: str) -> Iterator[None]:
    """Log what the block prints. Bad input ends the job with one line; the log has the trace."""
    with (
        Path(path).open("w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        try:
            yield
        except Exception as error:
            traceback.print_exc()
            if isinstance(error, ValueError):
                raise SystemExit(f"Error: {error}") from error
            raise
