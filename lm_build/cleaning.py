"""Paragraphs of English in; clean, distinct, tokenised sentences out."""

import gzip
import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from lm_build import budget
from lm_build.repeats import seen_lines
from lm_build.resuming import scratch_folder, step, whole_file
from metis.base.workers import Pool, batches
from metis.generation.english.words import ABBREVIATIONS, plain_punctuation, split_words

DAMAGED = "\ufffd"
"""A sentence that holds this character is dropped."""

TEXT_FOLDER = ".text"

_SENTENCES_FILE = "sentences.txt.gz"
_MAX_SENTENCE_TOKENS = 150
_MAX_TOKEN_CHARACTERS = 50
_BATCH_CHARACTERS = 300_000

_SENTENCE_END = re.compile(r"""[.!?]["')\]]{0,3} (?=["'(\[]{0,3}[A-Z0-9À-Þ])""")
_INITIALS = re.compile(r"(?:[A-Za-z]\.)*[A-Za-z]|No")
_SURE_START = re.compile(r"(?:The|It|He|She|They|We|But|This|In|However)\b")
_ENTITY = re.compile(r"&#?\w{2,8};")
_MARKUP = re.compile(
    r"</?[a-zA-Z][^<>]{0,200}>|\[(?:\d+|[a-z]|citation needed|[Aa]pplause|[Ll]aughter)\]"
    r"|\((?:[Aa]pplause|[Ll]aughter)\.?\)|[\x00-\x1f\x7f-\x9f]"
)
_DETACHED_CLITIC = re.compile(r" (?=(?:'(?:s|m|re|ve|ll|d)|n't)(?: |$))")
_UTF8_READ_AS_1252 = re.compile("â€.|[ÂÃ][\x80-\xbf]")
_NOT_PROSE = re.compile(rf"[{DAMAGED}|{{}}\\^]|https?:|www\.|\.com/|@\w|#[A-Za-z]")


def clean_sentences(paragraph: str) -> Iterator[list[str]]:
    for sentence in _split_sentences(_repaired(paragraph)):
        words = split_words(sentence)
        if len(words) <= _MAX_SENTENCE_TOKENS:
            if not _NOT_PROSE.search(sentence) and _is_prose(words):
                yield words
            continue
        # Text without stops, such as a transcript, is kept in pieces.
        for piece in batches(words, _MAX_SENTENCE_TOKENS):
            if not _NOT_PROSE.search(" ".join(piece)) and _is_prose(piece):
                yield piece


def store_sentences(
    paragraphs: Iterable[str], work: Path, jobs: int
) -> tuple[Path, dict[str, int]]:
    """`write_sentences` as a step of a build. Returns the folder that it wrote to, as well."""
    folder = work / TEXT_FOLDER

    def write() -> dict[str, int]:
        folder.mkdir(exist_ok=True)
        with budget.crew(jobs) as crew:
            return write_sentences(paragraphs, folder, crew.pool)

    return folder, step(work, "text", write)


def write_sentences(paragraphs: Iterable[str], folder: Path, pool: Pool) -> dict[str, int]:
    """Stores each sentence once, and returns how many sentences and tokens there are."""
    sentences = tokens = 0
    with (
        scratch_folder(folder) as scratch,
        seen_lines(scratch / "seen") as is_new,
        whole_file(folder / _SENTENCES_FILE) as path,
        path.open("wb") as raw,
        gzip.GzipFile("", "wb", 1, raw, mtime=0) as file,
    ):
        for cleaned in pool.map(_clean_batch, _batches_by_size(paragraphs)):
            text = "".join([line + "\n" for line in cleaned if is_new(line)])
            sentences += text.count("\n")
            tokens += text.count(" ")
            file.write(text.encode())
    return {"sentences": sentences, "tokens": tokens + sentences}


def read_sentences(folder: Path) -> Iterator[str]:
    """What `write_sentences` stored: tokens joined by spaces."""
    with gzip.open(folder / _SENTENCES_FILE, "rt", encoding="utf-8", newline="\n") as file:
        for line in file:
            yield line[:-1]


def _batches_by_size(paragraphs: Iterable[str]) -> Iterator[list[str]]:
    batch: list[str] = []
    size = 0
    for paragraph in paragraphs:
        batch.append(paragraph)
        size += len(paragraph)
        if size >= _BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    yield batch


def _clean_batch(paragraphs: list[str]) -> list[str]:
    return [" ".join(words) for paragraph in paragraphs for words in clean_sentences(paragraph)]


def _repaired(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", _UTF8_READ_AS_1252.sub(_decoded_again, text))
    text = _MARKUP.sub(" ", _ENTITY.sub(lambda entity: html.unescape(entity[0]), text))
    return _DETACHED_CLITIC.sub("", " ".join(plain_punctuation(text).split()))


def _decoded_again(match: re.Match[str]) -> str:
    # The few bytes that Windows-1252 leaves undefined came through as themselves.
    encodings = ("latin-1" if character < "\u0100" else "cp1252" for character in match[0])
    raw = b"".join(c.encode(e, "replace") for c, e in zip(match[0], encodings, strict=True))
    return raw.decode(errors="replace")


def _split_sentences(text: str) -> Iterator[str]:
    start = 0
    for end in _SENTENCE_END.finditer(text):
        if end[0] == ". ":
            word = text[max(0, end.start() - 12) : end.start()].rpartition(" ")[2].lstrip("\"'([")
            abbreviated = word in ABBREVIATIONS or _INITIALS.fullmatch(word)
            if abbreviated and not _SURE_START.match(text, end.end()):
                continue
        yield text[start : end.end() - 1]
        start = end.end()
    yield text[start:]


def _is_prose(words: list[str]) -> bool:
    """Not a table, a formula, a shouted heading, or text in another script."""
    latin = [word for word in words if word[0].isalpha() and word[0] < "\u0250"]
    return (
        5 * len(latin) >= len(words) > 0
        and 2 * len(latin) >= sum(word[0].isalnum() for word in words)
        and 2 * sum(map(str.isupper, latin)) <= len(latin)
        and max(map(len, words)) <= _MAX_TOKEN_CHARACTERS
    )
