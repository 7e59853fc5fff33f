"""The application, and running it."""

import gc
import socket
from collections.abc import Sequence
from contextlib import closing

import uvicorn
from fastapi import FastAPI, Request
from fastapi.middleware.cors import CORSMiddleware
from fastapi_offline import FastAPIOffline
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

import metis
from metis.base.errors import MetisError
from metis.base.progress import tell
from metis.server import apy, libretranslate, web_page
from metis.server.desk import Answer, Desk
from metis.server.limits import Limits, RefusalError
from metis.server.service import Service
from metis.translator import Translator

_MOST_HEADER_BYTES = 1 << 18  # the query string counts
_OBJECTS_BETWEEN_COLLECTIONS = 10_000
_SECONDS_TO_FINISH = 3


def make_app(desk: Desk) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="Metis",
        version=metis.__version__,
        description='Errors are `{"error": "..."}`, or in APy\'s shape for its requests.',
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
    )
    for routes in (
        libretranslate.text_routes,
        libretranslate.file_routes,
        libretranslate.information_routes,
        apy.routes,
        web_page.routes,
    ):
        app.include_router(routes(desk))
    for kind in (RefusalError, MetisError, HTTPException, ClientDisconnect, Exception):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(
        CORSMiddleware, allow_origins=["*"], allow_methods=["GET", "POST"], allow_headers=["*"]
    )
    return app


async def _refuse(request: Request, error: Exception) -> Answer:
    status, message = 500, "Internal Server Error"
    if isinstance(error, RefusalError):
        status, message = error.status, error.message
    elif isinstance(error, HTTPException):
        status, message = error.status_code, error.detail
    elif isinstance(error, MetisError | ClientDisconnect):
        status, message = 400, str(error)
    body = apy.error_body(status, message) if apy.is_apy_request(request) else {"error": message}
    return Answer(body, status)


def bind(host: str, port: int) -> socket.socket:
    """It does not listen yet, so a client is refused until the models are open."""
    try:
        family, kind, protocol, _, address = min(
            socket.getaddrinfo(host, port, type=socket.SOCK_STREAM), key=lambda found: found[0]
        )
        bound = socket.socket(family, kind, protocol)
        bound.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        bound.bind(address)
    except (OSError, UnicodeError) as error:
        cause = str(getattr(error, "strerror", None) or error).lower()
        raise MetisError(
            f"cannot listen on {host}:{port} ({cause}); choose another --port or --host"
        ) from error
    return bound


def serve(
    bound: socket.socket,
    translators: Sequence[Translator],
    limits: Limits,
    api_key: str | None,
    jobs: int,
) -> None:
    service = Service(translators)
    for translator in service.pairs.values():  # so that the workers inherit what this imports
        translator.but(glossary={"a": ""}).align("A 1.", reasons=True)
    gc.freeze()
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    with closing(Desk(service, limits, api_key, jobs)) as desk:
        config = uvicorn.Config(
            make_app(desk),
            loop="asyncio",
            http="h11",
            ws="none",
            lifespan="off",
            log_level="warning",  # an access log would hold the texts and keys in query strings
            h11_max_incomplete_event_size=_MOST_HEADER_BYTES,
            timeout_graceful_shutdown=_SECONDS_TO_FINISH,
        )
        bound.listen(config.backlog)
        host, port = bound.getsockname()[:2]
        names = ", ".join(translator.pair.name for translator in service.pairs.values())
        tell(f"Serving {names} at http://{f'[{host}]' if ':' in host else host}:{port}/")
        uvicorn.Server(config).run([bound])
