"""The real command, and requests to it as its page would make them."""

import json
from contextlib import contextmanager
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

from tests.cli.running import PATIENCE, start


class Served:
    def __init__(self, process, scratch):
        self.process, self.scratch = process, scratch
        self.address = process.stdout.readline().removesuffix("\n")
        assert self.address, process.communicate()[1]
        self.parts = urlsplit(self.address)

    def send(self, path, body=None, headers=None):
        """A path that starts with a slash goes without the token."""
        connection = HTTPConnection("127.0.0.1", self.parts.port, timeout=PATIENCE)
        try:
            target = path if path.startswith("/") else self.parts.path + path
            connection.request("GET" if body is None else "POST", target, body, headers or {})
            response = connection.getresponse()
            response.content = response.read()
            return response
        finally:
            connection.close()

    def ask(self, path, body=None):
        response = self.send(path, body)
        assert response.status == 200, response.content
        return json.loads(response.content)

    def refusal(self, edit, /, **values):
        return self.ask(f"edit/{edit}", json.dumps(values)).get("refused")

    def edit(self, edit, /, **values):
        assert self.refusal(edit, **values) is None

    def snapshot(self, step):
        while "working" in (shown := self.ask(f"view/{step}")):
            pass
        return shown

    def view(self, step):
        return self.snapshot(step)["view"]

    def drop(self, files):
        """`files` maps names to contents. Gives the refusal, if there is one."""
        for place, (name, content) in enumerate(files.items()):
            query = urlencode({"name": name} | ({} if place else {"first": 1}))
            assert self.ask(f"upload?{query}", content) == {}
        return self.refusal("open_files")


@contextmanager
def serving(folder, *arguments, **settings):
    """It works in `folder`, and has a temporary folder of its own. It must log no failure."""
    scratch = folder / ".scratch"
    scratch.mkdir()
    env = dict.fromkeys(("TMPDIR", "TEMP"), str(scratch))
    with start("app", "--no-browser", *arguments, env=env, cwd=folder, **settings) as process:
        try:
            yield Served(process, scratch)
        finally:
            process.terminate()
            printed, logged = process.communicate(timeout=PATIENCE)
    assert (printed, logged.splitlines()[1:]) == ("", [])


def tables(rate=7):
    return {
        "routes.csv": f"origin,destination,mean,sd\nLeeds,York,{rate},0\nDerby,York,9,0\n",
        "supply.csv": "origin,supply\nLeeds,40\nDerby,55\n",
        "demand.csv": "destination,demand\nYork,60\n",
    }


def invented_history():
    """Two lanes over twenty months."""
    rows = [
        f"{origin},York,{2023 + month // 12}-{month % 12 + 1:02}-15,{base + month * base % 7},10"
        for month in range(20)
        for origin, base in (("Leeds", 50), ("Derby", 53))
    ]
    return "\n".join(["origin,destination,date,rate,quantity", *rows, ""])
