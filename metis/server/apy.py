"""The interface of Apertium's APy."""

import re
from http import HTTPStatus
from typing import Any

from babel.core import get_global
from fastapi import APIRouter, Request

from metis.base.errors import MetisError
from metis.server.desk import Answer, Desk
from metis.server.limits import RefusalError
from metis.server.schemas import ApyTranslate, documented_answer
from metis.server.service import AUTO, Service

_TAG = re.compile(r"</?[a-zA-Z][^<>]{0,500}>")
_FORMATS = {"txt": "text", "none": "text", "html": "html", "html-noent": "html"}
# Libraries' codes, where Apertium has those of ISO 639-3.
_BIBLIOGRAPHIC = re.compile(
    "alb|arm|baq|bur|chi|cze|dut|fre|geo|ger|gre|ice|mac|mao|may|per|rum|slo|tib|wel"
)


def is_apy_request(request: Request) -> bool:
    """Both interfaces have /translate. LibreTranslate's takes no GET, and no `langpair`."""
    parameters = getattr(request.state, "parameters", {})
    is_bare_get = request.method == "GET" and not parameters.keys() & {"source", "target"}
    if request.url.path == "/translate":
        return "langpair" in parameters or is_bare_get
    return request.url.path in ("/list", "/listPairs")


def error_body(status: int, explanation: str) -> dict[str, Any]:
    message = HTTPStatus(status).phrase
    return {"status": "error", "code": status, "message": message, "explanation": explanation}


def answer_body(data: object, details: str | None = None) -> dict[str, Any]:
    return {"responseData": data, "responseDetails": details, "responseStatus": 200}


async def translate(desk: Desk, parameters: dict[str, Any]) -> Answer:
    for name in ("langpair", "q"):
        if not isinstance(parameters.get(name), str):
            raise RefusalError(400, f"Missing argument {name}")
    names = ApyTranslate.model_fields
    asked = ApyTranslate(**{name: str(parameters[name]) for name in names if name in parameters})
    codes = asked.langpair.split("|")
    if len(codes) != 2:
        raise RefusalError(400, "That pair is invalid, use e.g. eng|spa")
    try:
        order = desk.order(*codes)
    except MetisError as error:
        raise RefusalError(400, "That pair is not installed") from error
    if order.source in (AUTO, order.target):
        raise RefusalError(400, "That pair is not installed")
    format = (asked.format or asked.deformat).removeprefix("apertium-des")
    format = format or ("html" if _TAG.search(asked.q) else "txt")
    if format not in _FORMATS:
        raise RefusalError(400, "That format is not supported, use txt or html")
    marks = asked.markUnknown.lower() in ("yes", "true", "1")
    order = order._replace(format=_FORMATS[format], mark_unknown=marks)
    results = await desk.lane([asked.q]).run(Service.translate, order, [asked.q])
    lines = ", ".join(dict.fromkeys(str(failure.line) for failure in results[0].failures))
    details = f"Copied, because translating it failed: line {lines}" if lines else None
    return Answer(answer_body({"translatedText": results[0].text}, details))


def routes(desk: Desk) -> APIRouter:
    router = APIRouter(tags=["APy"])
    example = answer_body([{"sourceLanguage": "spa", "targetLanguage": "eng"}])

    @router.get("/listPairs", openapi_extra=documented_answer(example))
    @router.post("/listPairs", include_in_schema=False)
    @router.api_route("/list", methods=["GET", "POST"], include_in_schema=False)
    async def list_pairs(request: Request) -> Answer:
        """The pairs, by codes of three letters. `include_deprecated_codes` adds those of two."""
        kind = request.query_params.get("q", "pairs")
        if kind in ("analyzers", "analysers", "generators", "taggers", "disambiguators"):
            return Answer({})
        if kind != "pairs":
            raise RefusalError(400, "Expecting q argument to be pairs")
        pairs = [(_three_letters(a), _three_letters(b)) for a, b in desk.service.pairs]
        if "include_deprecated_codes" in request.query_params:
            pairs += desk.service.pairs
        return Answer(answer_body([{"sourceLanguage": a, "targetLanguage": b} for a, b in pairs]))

    return router


def _three_letters(code: str) -> str:
    aliases = get_global("language_aliases")
    found = [own for own in aliases if aliases[own] == code and len(own) == 3 != len(code)]
    found = [own for own in found if not _BIBLIOGRAPHIC.fullmatch(own)]
    return min(found, key=lambda own: (not set(code) <= set(own), own), default=code)
