"""Requests go only to the server that the test started. A foreign name is just a header."""

import pytest

from surehaul.app.endpoints import MOST_EDIT_BYTES
from surehaul.reading.formats.limits import MOST_FILE_BYTES

PATHS = ["", "app.js", "plotly.js", "view/file", "sites", "download/surehaul.toml", "nothing"]


def test_the_address_is_local_and_has_a_long_token(served):
    assert served.parts.hostname == "127.0.0.1"
    assert len(served.parts.path) > 32


@pytest.mark.parametrize("path", PATHS)
def test_nothing_is_served_without_the_token(served, path):
    token = served.parts.path.strip("/")
    for prefix in ("/", f"/{token[:-1]}/", f"/{token}x/", f"//{token}/", "/%C3%A9/"):
        response = served.send(prefix + path)
        assert response.status == 403
        assert token.encode() not in response.content


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Host", "example.test:{port}"),
        ("Host", "127.0.0.1.example.test:{port}"),
        ("Host", "127.0.0.1"),
        ("Origin", "http://example.test"),
        ("Origin", "http://127.0.0.1"),
        ("Origin", "https://127.0.0.1:{port}"),
        ("Origin", "null"),
    ],
)
def test_a_foreign_host_or_origin_is_refused_and_changes_nothing(served, header, value):
    headers = {header: value.format(port=served.parts.port)}
    assert served.send("", headers=headers).status == 403
    assert served.send("edit/open_example", '{"name": "hubs"}', headers).status == 403
    assert served.snapshot("file")["files"] == []


def test_its_own_origin_gets_the_page_under_a_policy(served):
    response = served.send("", headers={"Origin": f"http://{served.parts.netloc}"})
    policy = response.headers["Content-Security-Policy"].split("; ")
    assert response.status == 200
    assert {"default-src 'none'", "script-src 'self'", "frame-ancestors 'none'"} <= set(policy)


def test_a_request_over_the_limit_is_refused(served):
    declared = {"Content-Length": str(MOST_FILE_BYTES + 1)}
    response = served.send("upload?name=big.csv&first", b"", declared)
    assert (response.status, b"over the limit" in response.content) == (413, True)
    assert served.send("edit/undo", b" " * (MOST_EDIT_BYTES + 1)).status == 413
    assert served.send("edit/undo", iter([b" " * (MOST_EDIT_BYTES + 1)])).status == 413
    assert served.refusal("open_files") == "no file has arrived"


@pytest.mark.parametrize("path", ["index.html", "../guard.py", "%2e%2e/guard.py", "view/other"])
def test_only_the_pages_own_files_are_served(served, path):
    assert served.send(path).status == 404


@pytest.mark.parametrize(
    ("edit", "body"),
    [
        ("undo", "[1]"),
        ("undo", "{"),
        ("undo", '{"more": 1}'),
        ("choose", "{}"),
        ("choose", '{"plan": "1"}'),
        ("name_range", '{"sheet": 0, "box": 7, "role": "routes"}'),
        ("show_scenario", '{"name": []}'),
    ],
)
def test_a_malformed_edit_is_refused(served, edit, body):
    assert served.send(f"edit/{edit}", body).status == 400
