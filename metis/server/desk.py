"""What every route does first: admit the request, make its order, and choose its lane."""

import json
import secrets
from collections.abc import Sequence
from typing import Any

from starlette.requests import Request
from starlette.responses import JSONResponse

from dictionaries.importers.languages import language_code
from metis.base.errors import MetisError
from metis.glossary.terms import Term, given_terms
from metis.server.lanes import Lane
from metis.server.limits import (
    MAX_REQUEST_TERMS,
    MAX_TEXTS,
    Limits,
    RateLimit,
    RefusalError,
    invalid,
)
from metis.server.parameters import read_parameters
from metis.server.service import AUTO, Order, Service

_LONGEST_SHORT_WORK = 3000  # in characters to translate
_WORK_OF_A_TEXT = 20
_MOST_WAITING_SHORT = 512
_MOST_WAITING_LONG = 32
_NICENESS_OF_LONG = 10


class Answer(JSONResponse):
    def render(self, content: Any) -> bytes:
        """JSON may bring a lone surrogate, which UTF-8 cannot take back."""
        text = json.dumps(content, ensure_ascii=False, separators=(",", ":"))
        return text.encode(errors="replace")


class Desk:
    def __init__(self, service: Service, limits: Limits, api_key: str | None, jobs: int) -> None:
        self.service, self.limits, self.api_key = service, limits, api_key
        self._rate = RateLimit(limits.requests_a_minute)
        seconds = limits.seconds
        self.short = Lane(service, jobs, most_waiting=_MOST_WAITING_SHORT, seconds=seconds)
        self.long = Lane(
            service,
            jobs,
            most_waiting=_MOST_WAITING_LONG,
            seconds=seconds,
            niceness=_NICENESS_OF_LONG,
        )

    def close(self) -> None:
        self.short.close()
        self.long.close()

    async def admit(self, request: Request, *, has_file: bool = False) -> dict[str, Any]:
        parameters = await read_parameters(request, self.limits, has_file)
        self._rate.count(request.client.host if request.client else "")
        if self.api_key:
            bearer = request.headers.get("authorization", "").removeprefix("Bearer ")
            given = parameters.get("api_key") or parameters.get("key") or bearer
            if not given:
                raise RefusalError(400, "Please contact the server operator to get an API key")
            if not secrets.compare_digest(
                str(given).encode(errors="replace"), self.api_key.encode()
            ):
                raise RefusalError(403, "Invalid API key")
        return parameters

    def order(self, source: str, target: str, glossary: Any = None) -> Order:
        source, target = self._code(source), self._code(target)
        self.service.check(source, target)
        return Order(source, target, terms=_terms(glossary))

    def lane(
        self, texts: Sequence[str], terms: Sequence[Term] = (), effort: int = 1
    ) -> Lane[Service]:
        """Refuses texts past the limits. `effort` is how many times each is translated."""
        size = sum(map(len, texts))
        for own, most in ((len(texts), MAX_TEXTS), (size, self.limits.characters)):
            if own > most:
                raise invalid(f"request ({own}) exceeds text limit ({most})")
        work = (size + _WORK_OF_A_TEXT * len(texts)) * effort + len(terms) // 2
        return self.short if work <= _LONGEST_SHORT_WORK else self.long

    def _code(self, given: str) -> str:
        """es for ES, es-MX and spa."""
        if given.lower() == AUTO:
            return AUTO
        known = {language_code(own): own for own in self.service.languages}
        if given in self.service.languages or not (code := language_code(given[:40])):
            return given
        return known.get(code, code)


def _terms(glossary: Any) -> tuple[Term, ...]:
    if isinstance(glossary, str):
        try:
            glossary = json.loads(glossary)
        except (ValueError, RecursionError) as error:
            raise invalid("glossary parameter is not JSON") from error
    if glossary is None:
        return ()
    if not isinstance(glossary, dict | list):
        raise invalid("glossary parameter must be an object, or a list of rows")
    if len(glossary) > MAX_REQUEST_TERMS:
        raise MetisError(f"a request may bring {MAX_REQUEST_TERMS:,} terms; use serve --glossary")
    return tuple(given_terms(glossary))
