"""The interface of LibreTranslate."""

import os
from typing import Any
from urllib.parse import quote

from babel import Locale
from fastapi import APIRouter, Request, Response

from metis.base.errors import MetisError
from metis.documents.formats import FORMATS, format_named, format_of
from metis.server import apy, schemas
from metis.server.desk import Answer, Desk
from metis.server.downloads import Downloads
from metis.server.limits import MAX_ALTERNATIVES, MAX_EXPLAINED_CHARACTERS, RefusalError, invalid
from metis.server.parameters import validated
from metis.server.schemas import documented_answer, documented_body, documented_query
from metis.server.service import AUTO, Service, as_data

_EFFORT_OF_ALTERNATIVES = 5
_DETECTED = {"confidence": 100.0, "language": "es"}


def text_routes(desk: Desk) -> APIRouter:
    router = APIRouter()
    example = {"translatedText": "The green benches."}

    @router.post(
        "/translate",
        tags=["LibreTranslate"],
        openapi_extra=documented_body(schemas.Translate, example),
    )
    @router.get(
        "/translate",
        tags=["APy"],
        openapi_extra=documented_query(schemas.ApyTranslate, apy.answer_body(example)),
    )
    async def translate(request: Request) -> Answer:
        """Translates text. A request with `langpair` is APy's, by either method."""
        parameters = await desk.admit(request)
        if apy.is_apy_request(request):
            return await apy.translate(desk, parameters)
        asked = validated(schemas.Translate, parameters)
        if asked.alternatives > MAX_ALTERNATIVES:
            raise invalid(f"alternatives parameter must be <= {MAX_ALTERNATIVES}")
        others = max(asked.alternatives, 0)
        order = desk.order(asked.source, asked.target, asked.glossary)
        order = order._replace(format=_text_format(asked.format))
        texts = [asked.q] if isinstance(asked.q, str) else asked.q
        lane = desk.lane(texts, order.terms, _EFFORT_OF_ALTERNATIVES if others else 1)
        results = await lane.run(Service.translate, order, texts, others)
        columns: dict[str, list[Any]] = {"translatedText": [own.text for own in results]}
        if order.source == AUTO:
            columns["detectedLanguage"] = [own.detected for own in results]
        if others:
            columns["alternatives"] = [own.alternatives for own in results]
        if any(own.failures for own in results):
            columns["untranslated"] = [as_data(own.failures) for own in results]
        is_list = isinstance(asked.q, list)
        return Answer({name: own if is_list else own[0] for name, own in columns.items()})

    @router.post(
        "/detect",
        tags=["LibreTranslate"],
        openapi_extra=documented_body(schemas.Detect, [_DETECTED]),
    )
    async def detect(request: Request) -> Answer:
        """Which of the served languages a text is in, likeliest first."""
        asked = validated(schemas.Detect, await desk.admit(request))
        texts = [asked.q] if isinstance(asked.q, str) else asked.q
        return Answer(await desk.lane(texts, effort=0).run(Service.detect, " ".join(texts)))

    return router


def file_routes(desk: Desk) -> APIRouter:
    router = APIRouter(tags=["LibreTranslate"])
    downloads = Downloads()
    example = {"translatedFileUrl": "http://127.0.0.1:5000/download_file/KEY.docx"}

    @router.post("/translate_file", openapi_extra=documented_body(schemas.TranslateFile, example))
    async def translate_file(request: Request) -> Answer:
        """Translates a document, and says where to fetch it."""
        asked = validated(schemas.TranslateFile, await desk.admit(request, has_file=True))
        name, data = asked.file
        format = format_named(asked.format) if asked.format else format_of(name)
        if not name:
            raise invalid("empty file")
        if format is None:
            raise invalid("file format not supported")
        order = desk.order(asked.source, asked.target, asked.glossary)._replace(format=format)
        encoding = asked.encoding or None
        translated, detected, failures = await desk.long.run(
            Service.translate_file, order, data, name, encoding
        )
        stem, extension = os.path.splitext(name)  # noqa: PTH122
        own = FORMATS[format]
        known_extension = extension.lower() if format_of(name) else ""
        saved_as = f"{stem}.{order.target}{extension}"
        key = downloads.add(saved_as, known_extension, own.media_type, translated)
        url = str(request.url_for("download_file", key=key))
        answer: dict[str, Any] = {"translatedFileUrl": url}
        if failures:
            answer["untranslated"] = as_data(failures)
        return Answer(answer | ({"detectedLanguage": detected} if order.source == AUTO else {}))

    @router.get("/download_file/{key}", response_class=Response)
    async def download_file(key: str) -> Response:
        """A translated document, for half an hour."""
        file = downloads.get(key)
        if file is None:
            raise RefusalError(404, "No such file; it may have expired")
        headers = {
            "Content-Disposition": f"attachment; filename*=UTF-8''{quote(file.name, safe='')}",
            "Content-Security-Policy": "sandbox; default-src 'none'",
            "X-Content-Type-Options": "nosniff",
        }
        return Response(file.data, media_type=file.media_type, headers=headers)

    return router


def information_routes(desk: Desk) -> APIRouter:
    router = APIRouter(tags=["LibreTranslate"])
    pairs, names = desk.service.pairs, Locale("en").languages
    named = {code: {"code": code, "name": names.get(code, code)} for code in desk.service.languages}
    listed = [
        own | {"targets": [target for source, target in pairs if source == code]}
        for code, own in named.items()
    ]
    source, target = next(iter(pairs))
    settings = {
        "charLimit": desk.limits.characters,
        "explainLimit": min(MAX_EXPLAINED_CHARACTERS, desk.limits.characters),
        "fileLimit": desk.limits.file_bytes,
        "frontendTimeout": 150,
        "apiKeys": bool(desk.api_key),
        "keyRequired": bool(desk.api_key),
        "suggestions": False,
        "filesTranslation": True,
        "supportedFilesFormat": [end for own in FORMATS.values() for end in own.extensions],
        "language": {"source": named[source], "target": named[target]},
    }

    @router.get("/languages", openapi_extra=documented_answer(listed))
    @router.post("/languages", include_in_schema=False)
    async def languages() -> Answer:
        """Each language, with those that it can be translated into."""
        return Answer(listed)

    @router.get("/frontend/settings", openapi_extra=documented_answer(settings))
    async def frontend_settings() -> Answer:
        """The limits and formats, for a page to show."""
        return Answer(settings)

    @router.get("/health", openapi_extra=documented_answer({"status": "ok"}))
    @router.head("/health", include_in_schema=False)
    async def health() -> Answer:
        return Answer({"status": "ok"})

    return router


def _text_format(name: str) -> str:
    try:
        format = format_named(name[:20])
    except MetisError:
        format = ""
    if not format or FORMATS[format].is_binary:
        raise RefusalError(400, f"{name[:20]} format is not supported")
    return format
