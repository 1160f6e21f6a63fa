"""The docs' examples run, their printed tables are true, and their links lead somewhere."""

import re
import shlex
from pathlib import Path

import pytest

import surehaul
from tests.cli.running import invoke

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)
RUNNABLE = re.compile(r"^```python|^```sh\nsurehaul ", re.MULTILINE)


def run_commands(block):
    printed = ""
    for line in block.replace("\\\n", " ").splitlines():
        if line.startswith("surehaul "):
            done = invoke(*shlex.split(line, comments=True)[1:])
            assert done.exit_code == 0, f"{line}\n{done.stderr}"
            printed += done.stdout
    return printed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if RUNNABLE.search(page.read_text())],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names, printed, end = page.read_text(), {}, "", 0
    for block in BLOCK.finditer(text):
        language, code = block.groups()
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
        elif language == "text" and printed and not text[end : block.start()].strip():
            # Text right under commands quotes their output.
            assert set(code.splitlines()) <= {line.rstrip() for line in printed.splitlines()}
        printed, end = run_commands(code) if language == "sh" else "", block.end()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", BLOCK.sub("", page.read_text())):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).replace(" ", "-") for each in headings]


def test_every_public_name_is_on_the_api_page():
    text = (ROOT / "docs/api.md").read_text()
    assert [name for name in surehaul.__all__ if f"`{name}" not in text] == []
