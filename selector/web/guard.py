"""What keeps other sites away from the page, and users' text from running in it."""

from __future__ import annotations

from collections.abc import AsyncIterator

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
        "connect-src 'self'; form-action 'none'; base-uri 'none'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}
_UNREAD = {"Connection": "close"}  # the rest of the body is never taken


class Guard:
    """Refuses a request that was sent to another name, or by another site's page."""

    def __init__(self, app: ASGIApp, port: int) -> None:
        self._app = app
        ends = (f":{port}", "") if port == 80 else (f":{port}",)
        self._hosts = [name + end for name in ("127.0.0.1", "localhost") for end in ends]

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_HEADERS)
            await send(message)

        refusal = f"This page answers only to itself, at http://{self._hosts[0]}/"
        app = self._app if self._is_ours(scope) else PlainTextResponse(refusal, 403, _UNREAD)
        await app(scope, receive, with_headers)

    def _is_ours(self, scope: Scope) -> bool:
        headers = Headers(scope=scope)
        host = headers.get("host", "").lower()
        is_own = headers.get("sec-fetch-site", "none") in ("none", "same-origin")
        is_a_link = scope["method"] == "GET" and headers.get("sec-fetch-dest") == "document"
        has_own_origin = headers.get("origin", f"http://{host}") == f"http://{host}"
        return host in self._hosts and has_own_origin and (is_own or is_a_link)


async def body_of(request: Request, media_type: str, most_bytes: int) -> AsyncIterator[bytes]:
    """Its blocks. The type matters: no form on another site can send either of ours."""
    if request.headers.get("content-type", "").partition(";")[0] != media_type:
        raise HTTPException(415, f"Send this as {media_type}.", _UNREAD)
    too_large = HTTPException(413, f"This is over the limit of {most_bytes:,} bytes.", _UNREAD)
    if int(request.headers.get("content-length", 0)) > most_bytes:
        raise too_large
    read = 0
    async for block in request.stream():
        if (read := read + len(block)) > most_bytes:
            raise too_large
        yield block
