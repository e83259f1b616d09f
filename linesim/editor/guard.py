"""Let in only the browser that has the printed address.

The token is not kept in a cookie, because a browser sends a cookie to every port of a host. The page is
served under the path /TOKEN, so its scripts, its socket, its uploads and its downloads all carry it.
"""

from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders, QueryParams
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from linesim.scenario import limits

_HEADERS = {
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    # The browser itself then refuses the network, and other sites cannot show the page in a frame.
    "Content-Security-Policy": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"
    ),
}
_FORM_OVERHEAD = 100_000


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        if scope["type"] == "lifespan":
            await self._app(scope, receive, send)
            return
        if scope["path"] == "/" and self._is_token(QueryParams(scope["query_string"]).get("token", "")):
            scope = {**scope, "path": f"/{self._token}/", "raw_path": f"/{self._token}/".encode()}
        if (refusal := self._refusal(scope)) is None:
            await self._app(scope, receive, with_headers)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})  # Before it is accepted, this gives status 403.
        else:
            await refusal(scope, receive, with_headers)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host")
        if host not in self._hosts or headers.get("origin", f"http://{host}") != f"http://{host}":
            return PlainTextResponse("The editor answers only its own page on this computer.", 403)
        if not self._is_token(f"{scope['path']}/".split("/")[1]):
            return PlainTextResponse("Open the whole address that `linesim edit` printed last.", 403)
        length = headers.get("content-length", "0")
        if "transfer-encoding" in headers or int(length) > limits.TABLE_BYTES + _FORM_OVERHEAD:
            return PlainTextResponse(
                f"An upload must state its size, of at most {limits.TABLE_BYTES / 1e6:g} MB.", 413
            )
        return None

    def _is_token(self, given: str) -> bool:
        return compare_digest(given.encode(errors="replace"), self._token.encode())
