from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data and expected answers that may sit beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the outside data in ../shared is not here")
    return SHARED
