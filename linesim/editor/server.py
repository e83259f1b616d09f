"""Serve the editor on this computer alone, until Ctrl-C."""

import secrets
import socket
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import uvicorn
from fastapi import FastAPI, HTTPException
from fastapi.responses import FileResponse
from nicegui import app, ui

from linesim.editor.guard import Guard
from linesim.editor.session import EditorSession
from linesim.editor.views.page import editor_page
from linesim.editor.views.start import start_page
from linesim.errors import InputError, Problem

_SECONDS_BETWEEN_LOOKS = 0.5
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16">'
    '<circle cx="8" cy="8" r="5.5" fill="none" stroke="#0b66a3" stroke-width="4"/></svg>'
)


def serve(file: Path | None, port: int, announce: Callable[[str], None]) -> None:
    """Port 0 takes any free one. `announce` gets the address once the server listens."""
    session, token = EditorSession(file), secrets.token_urlsafe(24)
    with _listening(port) as listener:
        port = listener.getsockname()[1]
        app.on_startup(lambda: announce(f"http://127.0.0.1:{port}/?token={token}"))
        guarded = Guard(_application(session, token), port, token)
        config = uvicorn.Config(guarded, log_level="error", proxy_headers=False, timeout_graceful_shutdown=2)
        try:
            with suppress(KeyboardInterrupt):
                uvicorn.Server(config).run([listener])
        finally:
            session.close()


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = f"port {port} cannot be used: {str(error.strerror).partition(' (')[0]}."
        raise InputError(Problem(cause, "Choose another, or leave it out.", key="--port")) from None


def _application(session: EditorSession, token: str) -> FastAPI:
    @ui.page("/", response_timeout=30)
    def _editor() -> None:
        editor_page(session) if session.scenario else start_page(session)

    @ui.page("/start", response_timeout=30)
    def _start() -> None:
        start_page(session)

    @app.get("/reports/{name}")
    def _report(name: str) -> FileResponse:
        """Only what a study of this session has written."""
        requests = session.scenario.decisions.requests if session.scenario else []
        written = (path for each in requests if each.answer for path in each.answer.files)
        if (path := next((each for each in written if each.name == name and each.is_file()), None)) is None:
            raise HTTPException(404)
        return FileResponse(path, headers={"Cache-Control": "no-store"})

    app.on_startup(session.start)
    app.timer(_SECONDS_BETWEEN_LOOKS, session.look_at_disk)
    outer = FastAPI(openapi_url=None)
    ui.run_with(
        outer,
        mount_path=f"/{token}",
        title="linesim",
        favicon=_ICON,
        language="en-US",
        tailwind=False,
        binding_refresh_interval=None,
        gzip_middleware_factory=None,
        reconnect_timeout=30,
        show_welcome_message=False,
    )
    return outer
