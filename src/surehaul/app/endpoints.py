"""The addresses that the page asks. Each starts with the token."""

import inspect
import json
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import cache
from importlib.resources import files
from time import monotonic
from types import GenericAlias
from typing import Any, TypeVar, cast

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Mount, Route

from surehaul.app.desk import Desk
from surehaul.app.downloads import download
from surehaul.app.edits import EDITS, LOOKS, Edit
from surehaul.app.jobs import Cancelled, Pending
from surehaul.app.uploads import TooLarge, check_size
from surehaul.app.views import bringing, comparing, deciding
from surehaul.app.views.steps import STEPS, snapshot
from surehaul.base.errors import InputError
from surehaul.reading.formats.limits import MOST_FILE_BYTES
from surehaul.report.page import report_script, report_styles
from surehaul.results.endings import Infeasible

_Answer = TypeVar("_Answer")
MOST_EDIT_BYTES = 100_000
_PATIENCE = 0.3  # seconds that a view is waited for, before its progress is shown instead
# They share one scope, in this order, and use the report's tools.
_SCRIPTS = (
    *("server", "parts", "grid", "reading", "history", "bringing"),
    *("deciding", "changing", "comparing", "taking", "main"),
)
_TYPES = {"": "text/html", "js": "text/javascript", "css": "text/css"}


def application(desk: Desk, token: str) -> Starlette:
    routes = [
        Route("/view/{step}", _view),
        Route("/edit/{name}", _edit, methods=["POST"]),
        Route("/upload", _upload, methods=["POST"]),
        Route("/cells/{sheet:int}/{top:int}/{left:int}", _asking(bringing.cells)),
        Route("/sites", _asking(comparing.sites)),
        Route("/record/{page}/{index:int}", _record),
        Route("/download/{name}", _download),
        Route("/{name:path}", _asset),
    ]
    refused = (InputError, Infeasible, Cancelled, ClientDisconnect)
    app = Starlette(
        routes=[Mount(f"/{token}", routes=routes)],
        exception_handlers=dict.fromkeys(refused, _refusal),
    )
    app.state.desk = desk
    return app


def _json(data: Any, status: int = 200) -> Response:
    text = json.dumps(data, separators=(",", ":"), allow_nan=False)
    return Response(text, status, media_type="application/json")


async def _refusal(request: Request, error: Exception) -> Response:
    """A slip of the user's is an answer like any other, and no failure of the request."""
    message = request.app.state.desk.work.plain(str(error)) or "That was cancelled."
    return _json({"refused": message}, 413 if isinstance(error, TooLarge) else 200)


async def _at_desk(request: Request, ask: Callable[[Desk], _Answer]) -> _Answer:
    """Asks until no job is missing. Others may use the desk in between."""
    desk = request.app.state.desk

    def alone() -> _Answer:
        with desk.lock:
            return ask(desk)

    while True:
        try:
            return await run_in_threadpool(alone)
        except Pending as pending:
            await run_in_threadpool(pending.job.wait, _PATIENCE)


def _asking(ask: Callable[..., Any]) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        return _json(await _at_desk(request, lambda desk: ask(desk, **request.path_params)))

    return endpoint


async def _view(request: Request) -> Response:
    step, deadline = request.path_params["step"], monotonic() + _PATIENCE
    if step not in STEPS:
        raise HTTPException(404)
    while True:
        shown, pending = await _at_desk(request, lambda desk: snapshot(desk, step))
        if pending is None or monotonic() >= deadline:
            return _json(shown)
        await run_in_threadpool(pending.job.wait, deadline - monotonic())


async def _edit(request: Request) -> Response:
    edit, body = EDITS.get(request.path_params["name"]), b""
    if edit is None:
        raise HTTPException(404)
    check_size("the request", _declared_size(request), MOST_EDIT_BYTES)
    async for chunk in request.stream():
        body += chunk
        check_size("the request", len(body), MOST_EDIT_BYTES)
    arguments = _arguments(edit, body)
    await _at_desk(
        request, lambda desk: desk.change(edit(desk, **arguments), undoable=edit not in LOOKS)
    )
    return _json({})


def _arguments(edit: Edit, body: bytes) -> dict[str, Any]:
    """They must be those that the edit takes, each of the type that it declares."""
    signature = inspect.signature(edit)
    with suppress(ValueError, TypeError, RecursionError):
        arguments: dict[str, Any] = json.loads(body or "{}")
        signature.bind(None, **arguments)
        kinds: dict[str, Any] = {name: signature.parameters[name].annotation for name in arguments}
        if all(
            isinstance(
                arguments[name], cast(type, kind.__origin__) if type(kind) is GenericAlias else kind
            )
            for name, kind in kinds.items()
        ):
            return arguments
    raise HTTPException(400)


async def _upload(request: Request) -> Response:
    name, first = request.query_params.get("name", ""), "first" in request.query_params
    check_size(name, _declared_size(request), MOST_FILE_BYTES)
    await request.app.state.desk.uploads.receive(name, request.stream(), first=first)
    return _json({})


def _declared_size(request: Request) -> int:
    """A body that comes in chunks declares none, so its reader counts as well."""
    return int(request.headers.get("content-length", 0))


async def _record(request: Request) -> Response:
    page = await _at_desk(
        request, lambda desk: deciding.page_named(desk, request.path_params["page"])
    )
    if page is None:
        return _json({"outdated": True})
    index, may_solve = request.path_params["index"], "solve" in request.query_params
    return _json(await run_in_threadpool(page.record, index, may_solve=may_solve))


async def _download(request: Request) -> Response:
    make = await _at_desk(request, lambda desk: download(desk, request.path_params["name"]))
    headers = {"Content-Disposition": "attachment"}
    return Response(await run_in_threadpool(make), 200, headers, "application/octet-stream")


def _asset(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in ("", "app.css", "app.js", "plotly.js"):
        raise HTTPException(404)
    return Response(_asset_text(name), media_type=_TYPES[name.partition(".")[2]])


@cache
def _asset_text(name: str) -> str:
    if name == "plotly.js":
        from plotly.offline import get_plotlyjs

        return str(get_plotlyjs())
    if name == "app.js":
        own = "\n".join(_static(f"{script}.js") for script in _SCRIPTS)
        return f"{report_script()}(() => {{\n{own}}})();\n"
    return report_styles() + _static(name) if name else _static("index.html")


def _static(name: str) -> str:
    return files("surehaul.app").joinpath("static", name).read_text(encoding="utf-8")
