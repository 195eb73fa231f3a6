"""The page's addresses. This process only passes requests on, so it is never busy."""

from __future__ import annotations

import json
from importlib.resources import files
from typing import Any

from markupsafe import escape
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from selector.errors import InputError
from selector.files import caps
from selector.output.report.templates import style_sheet
from selector.web.guard import Guard, body_of
from selector.web.uploads import Uploads
from selector.web.work import CHOSEN, Work, expected
from selector.web.workers import Workers

# An axis file at its limit, with JSON's escapes and the edits.
REQUEST_BYTES = 3 * caps.DOCUMENT_BYTES


def make_app(port: int, start: Work, memory: str, workers: Workers, uploads: Uploads) -> ASGIApp:
    """`memory` is the name under which the browser keeps the work that began with `start`."""

    async def done(job: str, asked: dict[str, Any], request: Request) -> dict[str, Any]:
        try:
            chosen = {CHOSEN: expected(asked, "token", "")}
            paths = uploads.paths(Work.read(asked.get("work")).uploads | chosen)
            return await workers.run((job, asked, paths), request.is_disconnected)
        except InputError as error:
            said = str(error)
            return {"mistake": {"fields": [], "html": str(escape(said[0].upper() + said[1:]))}}

    async def page(request: Request) -> Response:
        settings = {"memory": memory, "most_bytes": caps.TABLE_BYTES}
        reply = await done("page", {"work": start.to_dict(), "start": settings}, request)
        if "mistake" in reply:
            return HTMLResponse(reply["mistake"]["html"], 503)
        return HTMLResponse(reply["html"].encode(errors="replace"))

    async def job(request: Request) -> Response:
        blocks = [block async for block in body_of(request, "application/json", REQUEST_BYTES)]
        reply = await done(request.path_params["job"], _object(b"".join(blocks)), request)
        return Response(json.dumps(reply), media_type="application/json")

    async def upload(request: Request) -> Response:
        blocks = body_of(request, "application/octet-stream", caps.TABLE_BYTES)
        try:
            return JSONResponse({"token": await uploads.receive(blocks)})
        except OSError as error:
            raise HTTPException(507, f"The file could not be kept: {error.strerror}.") from None

    static = files("selector.web").joinpath("static")
    scripts = [file.name for file in static.iterdir() if file.name.endswith(".js")]
    routes = [
        Route("/", page),
        Route("/do/{job}", job, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        _fixed("page.css", "text/css", style_sheet("drawing.css")),
        *(_fixed(name, "text/javascript") for name in scripts),
        _fixed("icon.svg", "image/svg+xml"),
    ]
    app = Starlette(routes=routes, exception_handlers={ClientDisconnect: _to_nobody})
    return Guard(app, port)


def _object(body: bytes) -> dict[str, Any]:
    """Half of a surrogate pair, which JSON can spell and no file can hold, is replaced."""
    try:
        sent = json.loads(json.dumps(json.loads(body), ensure_ascii=False).encode(errors="replace"))
    except (ValueError, RecursionError):
        sent = None
    if not isinstance(sent, dict):
        raise HTTPException(400, "Send a JSON object.")
    return sent


def _fixed(name: str, media_type: str, before: str = "") -> Route:
    content = before + files("selector.web").joinpath("static", name).read_text(encoding="utf-8")

    async def send(request: Request) -> Response:
        return Response(content, media_type=media_type)

    return Route(f"/{name}", send)


async def _to_nobody(request: Request, error: Exception) -> Response:
    return Response(status_code=400)
