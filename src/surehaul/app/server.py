"""Serves the app on this machine until it is stopped, and then deletes what was uploaded."""

import secrets
import signal
import socket
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import uvicorn

from surehaul.app.desk import Desk
from surehaul.app.endpoints import application
from surehaul.app.guard import Guard
from surehaul.app.work import Work
from surehaul.base.errors import InputError

_HOST = "127.0.0.1"


def serve(work: Work, port: int, on_listening: Callable[[str], None]) -> None:
    """Port 0 is any that is free. `on_listening` gets the address to open."""
    try:
        listener = socket.create_server((_HOST, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {error.strerror}. Without --port, a free one is taken"
        ) from None
    # asyncio does not set this on a socket that it is given, and each answer would wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
    # Left alone, these would end the process with the uploads still on disk.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: sys.exit(0))
    with listener, TemporaryDirectory(prefix="surehaul-", ignore_cleanup_errors=True) as folder:
        desk = Desk(work, Path(folder))
        config = uvicorn.Config(
            Guard(application(desk, token), token, port),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_level="error",
            proxy_headers=False,
            server_header=False,
            timeout_graceful_shutdown=2,
        )
        try:
            on_listening(f"http://{_HOST}:{port}/{token}/")
            desk.warm_up()
            uvicorn.Server(config).run([listener])
        finally:
            desk.jobs.cancel()
