"""A request's parameters, from its query string and from JSON or a form."""

import json
from collections.abc import Iterable
from typing import Any, NamedTuple, TypeVar
from urllib.parse import parse_qsl

from pydantic import BaseModel, ValidationError
from starlette.requests import Request
from starlette.types import Message

from metis.server.limits import MAX_TEXTS, Limits, RefusalError, invalid

Model = TypeVar("Model", bound=BaseModel)

_MOST_FIELDS = MAX_TEXTS + 20
_MOST_NAME_CHARACTERS = 120


class Upload(NamedTuple):
    name: str  # without folders; for messages, and for the download's name
    data: bytes


async def read_parameters(request: Request, limits: Limits, has_file: bool) -> dict[str, Any]:
    """The body's overrule the query's. Too large a body is refused before it is all read."""
    parameters = request.state.parameters = _form(request.scope["query_string"])
    most = limits.body_bytes(has_file)
    size = limits.file_megabytes if has_file else most >> 20
    too_large = RefusalError(413, f"Invalid request: it is larger than the limit of {size} MB")
    if int(request.headers.get("content-length", 0)) > most:
        raise too_large
    received = 0

    async def receive() -> Message:
        nonlocal received
        message = await request.receive()
        if (received := received + len(message.get("body", b""))) > most:
            raise too_large
        return message

    bounded = Request(request.scope, receive)
    kind = request.headers.get("content-type", "").lower()
    if kind.startswith("multipart/form-data"):
        parameters |= await _multipart(bounded, most)
    elif body := await bounded.body():
        is_json = "json" in kind or body.lstrip().startswith(b"{")
        parameters |= _json(body) if is_json else _form(body)
    if isinstance(file := parameters.get("file"), Upload) and len(file.data) > limits.file_bytes:
        raise too_large
    return parameters


def validated(model: type[Model], parameters: dict[str, Any]) -> Model:
    """As in LibreTranslate, an empty parameter is a missing one."""
    given = {name: value for name, value in parameters.items() if value not in (None, "", [])}
    try:
        return model.model_validate(given)
    except ValidationError as error:
        fault = error.errors(include_input=False)[0]
        name = fault["loc"][0]
        if fault["type"] == "missing":
            raise invalid(f"missing {name} parameter") from error
        if fault["type"].startswith("int_"):
            raise invalid(f"{name} parameter is not a number") from error
        raise invalid(f"{name} parameter: {fault['msg'].lower()}") from error


def _json(body: bytes) -> dict[str, Any]:
    try:
        parameters = json.loads(body)
    except (ValueError, RecursionError) as error:
        raise RefusalError(400, "Invalid JSON format") from error
    if not isinstance(parameters, dict):
        raise RefusalError(400, "Invalid JSON format")
    parameters.pop("file", None)
    return parameters


def _form(encoded: bytes) -> dict[str, Any]:
    try:
        fields = parse_qsl(encoded.decode(), True, errors="strict", max_num_fields=_MOST_FIELDS)
    except UnicodeError as error:
        raise invalid("the parameters are not in UTF-8") from error
    except ValueError as error:
        raise invalid(f"there are more than {MAX_TEXTS} parameters") from error
    return _gathered(fields)


async def _multipart(request: Request, most_bytes: int) -> dict[str, Any]:
    fields: list[tuple[str, Any]] = []
    try:
        async with request.form(
            max_files=2, max_fields=_MOST_FIELDS, max_part_size=most_bytes
        ) as form:
            for name, value in form.multi_items():
                if isinstance(value, str):
                    fields.append((name, value))
                else:
                    fields.append((name, Upload(_bare_name(value.filename), await value.read())))
    except ValueError as error:
        raise invalid("the multipart form is damaged") from error
    return _gathered(fields)


def _gathered(fields: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    """A form gives a list of texts by repeating `q`, or as `q[]`."""
    fields = list(fields)
    parameters = dict(fields)
    texts = [value for name, value in fields if name in ("q", "q[]")]
    if len(texts) > 1 or "q[]" in parameters:
        parameters["q"] = texts
    return parameters


def _bare_name(given: str | None) -> str:
    name = (given or "").replace("\\", "/").rpartition("/")[2]
    return "".join(filter(str.isprintable, name))[-_MOST_NAME_CHARACTERS:]
