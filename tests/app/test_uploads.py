import asyncio
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import pytest

from surehaul.app import uploads
from tests.app.serving import invented_history, tables

PRIVATE = "origin,destination,mean,sd\nLeeds,York,4242,1\nDerby,York,4242,1\n"


@pytest.mark.parametrize(
    "name", ["../up.csv", "/up.csv", "..\\up.csv", "C:up.csv", "..", "", "a\0"]
)
def test_a_files_name_is_no_path(served, name):
    assert "a file's name" in served.ask(f"upload?first&name={quote(name)}", "a,b")["refused"]
    assert list(served.scratch.rglob("*up.csv")) == []


def test_a_file_that_grows_past_the_limit_is_dropped_with_the_rest(tmp_path, monkeypatch):
    async def chunks(count):
        for _ in range(count):
            yield b"12345"

    async def bring():
        await received.receive("small.csv", chunks(2), first=True)
        await received.receive("large.csv", chunks(3), first=False)

    monkeypatch.setattr(uploads, "MOST_FILE_BYTES", 10)
    received = uploads.Uploads(tmp_path)
    # Playwright may have a loop running in this thread.
    with ThreadPoolExecutor() as pool, pytest.raises(uploads.TooLarge, match=r"large\.csv: 15"):
        pool.submit(asyncio.run, bring()).result()
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "line",
    [
        'routes = "{path}"',
        'routes = "{path}!A1:D3"',
        'routes = "private.csv"',
        'routes = ["routes.csv", "private.csv!A1:D3"]',
        'routes = "../../../private.csv"',
        'ranges = {{ sd = "{path}!A1:D3" }}',
    ],
)
def test_an_uploaded_description_reads_nothing_else(served, home, line):
    (path := home / "private.csv").write_text(PRIVATE)
    description = f"format = 1\n[reading]\n{line.format(path=path.as_posix())}\n"
    assert served.drop(tables() | {"surehaul.toml": description}) is None
    view = served.view("file")
    assert "private.csv" in view["error"]
    assert {sheet["title"] for sheet in view["sheets"]} <= set(tables())


def test_what_was_brought_stands_in_for_the_saved_input(served, home):
    (path := home / "private.csv").write_text(PRIVATE)
    description = f'format = 1\ninput = "{path.as_posix()}"\n'
    assert "together with its input" in served.drop({"surehaul.toml": description})
    assert served.drop(tables() | {"surehaul.toml": description}) is None
    assert served.view("decide")["record"]["mean"] == 40 * 7 + 20 * 9
    for section in ("history", "history]\n[reading"):
        saved = f'{description}[{section}]\nsupply = "{path.as_posix()}"\n'
        assert served.drop({"bills.csv": invented_history(), "surehaul.toml": saved})


def test_a_range_means_the_uploaded_file_and_not_its_namesake(served, home):
    (home / "routes.csv").write_text(PRIVATE)
    served.drop(tables())
    titles = [sheet["title"] for sheet in served.view("file")["sheets"]]
    served.edit("name_range", sheet=titles.index("routes.csv"), box=[0, 0, 2, 3], role="routes")
    assert served.view("decide")["record"]["mean"] == 40 * 7 + 20 * 9
    assert served.refusal("set_reading", options={"routes": "routes.csv"})
    assert served.refusal("set_history", options={"supply": "routes.csv"})


def test_the_same_files_again_keep_the_scenarios_and_others_start_afresh(served):
    served.drop(tables())
    served.edit("add_change", change={"change": "demand", "to": 50})
    served.drop(tables(rate=8))
    assert served.view("decide")["record"]["mean"] == 40 * 8 + 10 * 9
    assert str(served.scratch) not in str(served.view("file"))
    served.edit("open_example", name="shortage")
    assert served.snapshot("file")["scenarios"] == []
    served.edit("undo")
    assert served.snapshot("file")["scenarios"] == ["Scenario 1"]
