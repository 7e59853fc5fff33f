"""The work behind each request. It is done in worker processes, and knows nothing of HTTP."""

import io
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import Any, NamedTuple

from metis.alignment import AlignedWord
from metis.base.errors import MetisError
from metis.base.pairs import pair_names
from metis.base.progress import tell
from metis.base.textfiles import decode_lines
from metis.documents.formats import FORMATS
from metis.glossary.files import parse_glossary
from metis.glossary.terms import Term
from metis.line_tasks import Failure
from metis.lookup.senses import GLOSSARY
from metis.server.detection import Detection, Detector
from metis.translator import Translator

AUTO = "auto"
_CACHED_GLOSSARIES = 8
_SHORT_TEXT = 40  # in a list, such a text is taken to be in the language of the whole
_MOST_SENSES = 8
_SAMPLE_BYTES = 1 << 18
_OFFICE_TEXT_PARTS = ("word/document.xml", "content.xml")


class Order(NamedTuple):
    """What a request asks for, whatever its text."""

    source: str
    target: str
    format: str = "text"
    terms: tuple[Term, ...] = ()
    mark_unknown: bool = False


class Result(NamedTuple):
    text: str
    alternatives: list[str]
    detected: Detection
    failures: list[Failure]


class Service:
    def __init__(self, translators: Sequence[Translator]) -> None:
        """Of two pairs with the same languages, the first is served."""
        self.pairs: dict[tuple[str, str], Translator] = {}
        knows_word: dict[str, Callable[[str], bool]] = {}
        for translator in translators:
            self.pairs.setdefault((translator.pair.source, translator.pair.target), translator)
            knows_word.setdefault(translator.pair.target, translator.is_target_word)
            knows_word.setdefault(translator.pair.source, partial(_is_source_word, translator))
        self.languages = list(knows_word)
        self._detector = Detector(knows_word)
        self._with_terms = lru_cache(_CACHED_GLOSSARIES)(self._add_terms)

    def check(self, source: str, target: str) -> None:
        if (source, target) in self.pairs:
            return
        if source in (AUTO, target) and any(target == own for _, own in self.pairs):
            return
        if (name := f"{source}-{target}") in pair_names():
            raise MetisError(
                f"{name} is not loaded on this server; start it with `metis serve --pair {name}`"
            )
        for code in (target,) if source == AUTO else (source, target):
            if code not in self.languages:
                raise MetisError(f"{code[:20]} is not supported")
        raise MetisError(f"{target} is not available as a target language from {source}")

    def detect(self, text: str) -> list[Detection]:
        return self._detector.detect(text)

    def translate(self, order: Order, texts: Sequence[str], alternatives: int = 0) -> list[Result]:
        overall = self._source_of(order, " ".join(texts))
        results = []
        for text in texts:
            is_alone = len(texts) > 1 and len(text) > _SHORT_TEXT
            detected = self._source_of(order, text) if is_alone else overall
            failures: list[Failure] = []
            if translator := self._translator(order, detected["language"], failures):
                translated = translator.translate(text, order.format)
                wanted = alternatives if order.format == "text" and not failures else 0
                others = _alternatives(translator, text, wanted) if wanted else []
                results.append(Result(translated, others, detected, failures))
            else:
                results.append(Result(text, [], detected, []))
        return results

    def translate_file(
        self, order: Order, data: bytes, name: str, encoding: str | None
    ) -> tuple[bytes, Detection, list[Failure]]:
        """`name` is only for messages."""
        detected: Detection = {"confidence": 100.0, "language": order.source}
        if order.source == AUTO:
            # Markup is written in English, and nobody sends a file to get the same one back.
            sources = [own for own, target in self.pairs if target == order.target]
            sample = _sample(data, order.format, name, encoding)
            detected = self._detector.detect(sample, sources)[0]
        failures: list[Failure] = []
        if translator := self._translator(order, detected["language"], failures):
            data = translator.translate_bytes(data, order.format, encoding, name=name)
        return data, detected, failures

    def explain(self, order: Order, text: str) -> dict[str, Any]:
        detected = self._source_of(order, text)
        failures: list[Failure] = []
        translator = self._translator(order, detected["language"], failures)
        if translator is None:
            return {"translatedText": text, "detectedLanguage": detected, "words": []}
        try:
            translation = translator.align(text, reasons=True)
        except Exception:
            translated = translator.translate(text)
            if not failures:
                raise
            answer = {"translatedText": translated, "detectedLanguage": detected, "words": []}
            return answer | {"untranslated": as_data(failures)}
        words = translation.as_data()["words"]
        if order.terms and any(map(_is_term, translation.words)):
            plain = self.pairs[detected["language"], order.target].align(text, reasons=True)
            _add_overruled_senses(words, translation.words, plain.as_data()["words"])
        for word in words:
            word["reasons"]["senses"] = word["reasons"]["senses"][:_MOST_SENSES]
        return {"translatedText": translation.text, "detectedLanguage": detected, "words": words}

    def read_glossary(self, order: Order, data: bytes, name: str) -> tuple[list[Term], list[str]]:
        return parse_glossary(data, name, (order.source, order.target))

    def _source_of(self, order: Order, text: str) -> Detection:
        if order.source != AUTO:
            return {"confidence": 100.0, "language": order.source}
        sources = [source for source, target in self.pairs if target == order.target]
        return self._detector.detect(text, [order.target, *sources])[0]

    def _translator(self, order: Order, source: str, failures: list[Failure]) -> Translator | None:
        """None for a text that is in the target language already. It adds to `failures`."""
        if (source, order.target) not in self.pairs:
            return None

        def on_failure(failure: Failure) -> None:
            failures.append(failure)
            tell(f"{source}-{order.target}: a sentence failed ({_kind(failure)}), and was copied")

        translator = self._with_terms(source, order.target, order.terms)
        return translator.but(mark_unknown=order.mark_unknown or None, on_failure=on_failure)

    def _add_terms(self, source: str, target: str, terms: tuple[Term, ...]) -> Translator:
        translator = self.pairs[source, target]
        return translator.but(glossary=terms) if terms else translator


def _is_source_word(translator: Translator, word: str) -> bool:
    """A defect that the word meets is reported when its sentence is translated."""
    try:
        return translator.is_source_word(word)
    except (MetisError, MemoryError, OSError):
        raise
    except Exception:
        return False


def _alternatives(translator: Translator, text: str, n: int) -> list[str]:
    """A defect that only the wider search meets does not cost the translation."""
    try:
        return translator.alternatives(text, n)
    except (MetisError, MemoryError, OSError):
        raise
    except Exception as error:
        tell(f"{translator.pair.name}: finding alternatives failed ({type(error).__name__})")
        return []


def as_data(failures: Sequence[Failure]) -> list[dict[str, Any]]:
    """The `untranslated` of an answer."""
    return [
        {
            "line": own.line,
            "place": own.place or f"line {own.line}",
            "text": own.text.strip(),
            "cause": _kind(own),
        }
        for own in failures
    ]


def _kind(failure: Failure) -> str:
    """The rest of the cause may quote the client's text, or this machine's paths."""
    return failure.cause.partition(":")[0]


def _is_term(word: AlignedWord) -> bool:
    return word.reasons is not None and GLOSSARY in word.reasons.origins


def _add_overruled_senses(
    words: list[dict[str, Any]], aligned: Sequence[AlignedWord], plain: list[dict[str, Any]]
) -> None:
    """So that a reader who has picked one sense can still pick another."""
    ordinary = {
        (word["source_start"], word["reasons"]["entry"]): word["reasons"]["senses"]
        for word in plain
    }
    for word in (word for word, own in zip(words, aligned, strict=True) if _is_term(own)):
        reasons = word["reasons"]
        chosen = reasons["senses"][0]
        reasons["senses"] = [chosen] + [
            sense | {"chosen": False, "score": None}
            for sense in ordinary.get((word["source_start"], reasons["entry"]), ())
            if sense["target"] != chosen["target"]
        ]


def _sample(data: bytes, format: str, name: str, encoding: str | None) -> str:
    """Enough of a file's text to tell its language. A broken file is reported later."""
    if FORMATS[format].is_binary:
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(data)) as archive:
            part = next(own for own in _OFFICE_TEXT_PARTS if own in archive.namelist())
            with archive.open(part) as file:
                xml = file.read(4 * _SAMPLE_BYTES).decode(errors="ignore")
            return " ".join(piece.partition(">")[2] for piece in xml.split("<"))
        return ""
    sample = ""
    for line in decode_lines(io.BytesIO(data), name, encoding):
        if len(sample := sample + line) > _SAMPLE_BYTES:
            break
    return sample
