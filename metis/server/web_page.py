"""The web page, and the two requests that it needs beyond LibreTranslate's."""

from pathlib import Path

from fastapi import APIRouter, Request, Response

from metis.server import schemas
from metis.server.desk import Answer, Desk
from metis.server.limits import MAX_EXPLAINED_CHARACTERS, MAX_REQUEST_TERMS, RefusalError, invalid
from metis.server.parameters import validated
from metis.server.schemas import documented_body
from metis.server.service import AUTO, Service

_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_HEADERS = {
    # The browser itself then refuses anything from outside, and any script that is not ours.
    "Content-Security-Policy": "default-src 'self'; base-uri 'none'; form-action 'none'; "
    "require-trusted-types-for 'script'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
_EFFORT_OF_REASONS = 2


def routes(desk: Desk) -> APIRouter:
    router = APIRouter(tags=["Metis"])
    files = {
        path.name: (path.read_bytes(), _MEDIA_TYPES[path.suffix])
        for path in (Path(__file__).parent / "page").iterdir()
        if path.suffix in _MEDIA_TYPES
    }

    @router.get("/page/{name}", include_in_schema=False)
    async def page_file(name: str) -> Response:
        if name not in files:
            raise RefusalError(404, "Not Found")
        return Response(files[name][0], media_type=files[name][1], headers=_HEADERS)

    @router.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def page() -> Response:
        return await page_file("index.html")

    word = {"text": "green", "start": 4, "end": 9, "source": "verdes", "reasons": {}}
    explained = {"translatedText": "The green benches.", "words": [word]}

    @router.post("/explain", openapi_extra=documented_body(schemas.Explain, explained))
    async def explain(request: Request) -> Answer:
        """Translates text, and gives each word's source, other senses and reason for its place."""
        asked = validated(schemas.Explain, await desk.admit(request))
        if (size := len(asked.q)) > MAX_EXPLAINED_CHARACTERS:
            raise invalid(f"request ({size}) exceeds text limit ({MAX_EXPLAINED_CHARACTERS})")
        order = desk.order(asked.source, asked.target, asked.glossary)
        lane = desk.lane([asked.q], order.terms, _EFFORT_OF_REASONS)
        return Answer(await lane.run(Service.explain, order, asked.q))

    read = {"terms": [["banco", "bench", ""]], "warnings": []}

    @router.post("/read_glossary", openapi_extra=documented_body(schemas.ReadGlossary, read))
    async def read_glossary(request: Request) -> Answer:
        """The terms of a CSV, TSV, xlsx or TBX file. Nothing is kept."""
        asked = validated(schemas.ReadGlossary, await desk.admit(request, has_file=True))
        order = desk.order(asked.source, asked.target)
        if order.source == AUTO:
            raise invalid("a glossary needs its source language")
        name, data = asked.file
        terms, warnings = await desk.long.run(Service.read_glossary, order, data, name)
        if len(terms) > MAX_REQUEST_TERMS:
            raise invalid(f"{name} has more than {MAX_REQUEST_TERMS:,} terms; use serve --glossary")
        return Answer({"terms": terms, "warnings": warnings[:10]})

    return router
