from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def shared_data():
    """The folder of measured wavefields, which is kept beside the repository."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the measured wavefields are not in ../shared/data")
    return folder
