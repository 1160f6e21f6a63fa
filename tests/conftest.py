import signal
from pathlib import Path

import pytest

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session", autouse=True)
def _hearing_ctrl_c():
    """A run in the background inherits an ignored SIGINT, and the tests of Ctrl-C would hang."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def shared():
    """The folder of outside data and expected answers that may sit beside the checkout."""
    if not SHARED.is_dir():
        pytest.skip("the outside data in ../shared is not here")
    return SHARED
