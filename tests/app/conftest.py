import pytest

from tests.app.serving import serving


@pytest.fixture(scope="session")
def home(tmp_path_factory):
    """The working directory of `served`."""
    return tmp_path_factory.mktemp("home")


@pytest.fixture(scope="session")
def running(home):
    with serving(home) as app:
        yield app


@pytest.fixture
def served(running):
    """One server for all tests, with everything that the last one did undone."""
    while running.ask("view/file")["canUndo"]:
        running.edit("undo")
    return running
