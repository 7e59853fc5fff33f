"""Plain source-language text from the packages that a pair names."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from metis.base.errors import MetisError
from metis.resources import fetch


def paragraphs(declaration: Mapping[str, Any], offline: bool) -> Iterator[str]:
    """`declaration` has a resource, its files, and their format."""
    readers = {"summaries": _summaries, "fortunes": _fortunes}
    if declaration["format"] not in readers:
        raise MetisError(
            f'unknown text format "{declaration["format"]}"; use {" or ".join(readers)}'
        )
    archive = fetch(declaration["resource"], offline)
    for name in archive.names(declaration["file"]):
        if "/off/" not in name:  # fortunes keeps its offensive ones there
            yield from readers[declaration["format"]](archive.read(name).decode(errors="replace"))


def _summaries(text: str) -> Iterator[str]:
    articles = json.loads(text)
    for article in articles.values() if isinstance(articles, dict) else articles:
        yield " ".join(article.get("extract", "").split())


def _fortunes(text: str) -> Iterator[str]:
    for fortune in text.split("\n%\n"):
        yield " ".join(re.split(r"\n\s+--", fortune)[0].split())  # without its author
