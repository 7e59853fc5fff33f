"""Bytes to text: tells the encoding of a stream from its marks or, failing that, its letters."""

import codecs
import re
from collections.abc import Generator, Iterator
from itertools import chain

from metis.base.errors import MetisError
from metis.base.progress import tell

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
ASK_FOR_ENCODING = "save it as UTF-8 or name its encoding with --encoding"

_SAMPLE_BYTES = 1 << 16
_CONTROL = re.compile("[\x00-\x08\x0e-\x19\x1c-\x1f]")
# How UTF-8 spells accented Latin letters and typographic punctuation.
_UTF8_SPELLING = re.compile(b"[\xc2\xc3][\x80-\xbf]|\xe2\x80[\x80-\xbf]")
_MIXED = "the file mixes UTF-8 with another encoding; save it as UTF-8 or choose with --encoding"

# Statistics cannot tell these apart in a sentence or two, but spelling can. Commonest first.
_WESTERN_PAGES = ("windows-1252", "iso-8859-15", "mac-roman", "cp850")
_WESTERN_ALPHABETS = (
    "áéíóúüñ",
    "àèéíïòóúüç",
    "àâæçéèêëîïôœùûü",
    "äöüßé",
    "áàâãçéêíóôõú",
    "àèéìòù",
    "áéèëïóöü",
    "åäöé",
    "åæøé",
)
_WESTERN_SIGNS = "¡¿«»‘’“”„–—…€£°ºª·•§©®™±×²³½´\xa0\xad"
_LETTERS_OF_NAMES = "šžý"
_MISPLACED = (
    r"[a-z][À-ÖØ-Þ]|[à-öø-ÿ][A-Z]|[À-ÖØ-Þ](?<=\w.)[a-z]|[À-ÖØ-öø-ÿ]{4}"
    r"|(?<=[a-zA-Z])[¡¿£„§]|(?<=[a-zA-Z])[«»‘“”€°•©®™±×²³½](?=[a-zA-Z])"
)
# These are possible, so they only break ties.
_UNUSUAL = (
    rf"[{_LETTERS_OF_NAMES}]|(?<=[a-z])(?:[—\xa0]|–[a-z])"
    r"|(?<=[a-z])’(?<!\b[cdjlmnst]’)(?<!qu’)(?!(?:[stdm]|re|ve|ll)\b)[a-z]"
)
_MOST_ODDNESS = 0.2
_OTHER_PAGES = (
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "iso8859_2"),
    *("iso8859_7", "koi8_r", "cp932", "gb18030", "big5", "euc_jp", "euc_kr"),
)
_LEAST_EVIDENCE = 20  # bytes outside ASCII, for a guess from statistics


class UndecodableError(Exception):
    """Raised once the text before the fault has been yielded, so the caller can name the line."""


def decode_chunks(chunks: Iterator[bytes], name: str, encoding: str | None) -> Iterator[str]:
    """The text of each chunk. A byte-order mark overrules `encoding`, and stays in the text."""
    given = encoding and _codec_name(encoding)
    head = next(chunks, b"")
    chunks = chain([head], chunks)
    known = _marked_encoding(head) or given
    if known in (None, "utf-16", "utf-32"):
        known = _wide_encoding(head) or (known and f"{known}-le")
    if known:
        if rest := (yield from _decode_until_fault(chunks, known)):
            raise UndecodableError(_not_valid(rest, known))
        return
    if head.startswith(b"%PDF-") or len(_CONTROL.findall(head[:4096].decode("latin-1"))) > 40:
        raise UndecodableError(f"this is binary data, not text; if it is text, {ASK_FOR_ENCODING}")
    yield from _decode_unmarked(chunks, name)


def guess_code_page(sample: bytes) -> str | None:
    """The legacy encoding in which `sample` reads as language, if there is a clear one."""
    oddness = {page: _oddness(sample.decode(page, "replace")) for page in _WESTERN_PAGES}
    western = min(oddness, key=oddness.__getitem__)
    if oddness[western] <= _MOST_ODDNESS:
        return western
    if sum(byte > 127 for byte in sample) < _LEAST_EVIDENCE:
        return None
    from charset_normalizer import from_bytes

    whole_lines = sample[: sample.rfind(b"\n") + 1] or sample
    best = from_bytes(whole_lines, cp_isolation=["cp1252", *_OTHER_PAGES]).best()
    return best.encoding if best and (best.coherence or best.multi_byte_usage) else None


def _codec_name(encoding: str) -> str:
    try:
        "a".encode(encoding)  # also refuses codecs that are not for text, such as base64
    except (LookupError, ValueError) as error:
        raise MetisError(
            f'unknown encoding "{encoding}"; try utf-8, utf-16 or windows-1252'
        ) from error
    return codecs.lookup(encoding).name


def _marked_encoding(head: bytes) -> str | None:
    marks = {codecs.BOM_UTF8: "utf-8", **BYTE_ORDER_MARKS}
    return next((encoding for mark, encoding in marks.items() if head.startswith(mark)), None)


def _wide_encoding(head: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark. Read in the wrong one, alphabets become ideographs."""
    if b"\0" not in head:
        return None
    for encoding in BYTE_ORDER_MARKS.values():
        try:
            text = codecs.getincrementaldecoder(encoding)().decode(head[:4096])
        except UnicodeDecodeError:
            continue
        alphabetic = sum(c < "\u0800" or "\u2010" <= c <= "\u20ac" for c in text)
        if alphabetic > 0.7 * len(text) and not _CONTROL.search(text):
            return encoding
    return None


def _decode_until_fault(chunks: Iterator[bytes], encoding: str) -> Generator[str, None, bytes]:
    """Returns what is left of the chunk in which decoding failed: nothing if all went well."""
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        for chunk in chunks:
            yield decoder.decode(chunk)
        yield decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        yield error.object[: error.start].decode(encoding, "replace")
        return error.object[error.start :]
    return b""


def _decode_unmarked(chunks: Iterator[bytes], name: str) -> Iterator[str]:
    """UTF-8, unless the very first byte outside ASCII rules that out."""
    texts = _decode_until_fault(chunks, "utf-8")
    only_ascii = True
    context = ""
    while True:
        try:
            text = next(texts)
        except StopIteration as end:
            rest: bytes = end.value
            break
        only_ascii = only_ascii and text.isascii()
        context = (context + text[-80:])[-80:]
        yield text
    if not rest:
        return
    if b"\0" in rest:
        raise UndecodableError(f"this is binary data, not text; if it is text, {ASK_FOR_ENCODING}")
    if not only_ascii or any(map(_is_utf8, rest.splitlines())):
        raise UndecodableError(f"byte 0x{rest[0]:02X} is not valid UTF-8: {_MIXED}")
    page = guess_code_page(context.encode() + rest[:_SAMPLE_BYTES])
    if page is None:
        raise UndecodableError(
            f"byte 0x{rest[0]:02X} is not valid UTF-8, and the code page is unclear; "
            + ASK_FOR_ENCODING
        )
    tell(f"{name} is not UTF-8; reading it as {page} (if that is wrong, use --encoding)")
    if rest := (yield from _decode_until_fault(_without_utf8(chain([rest], chunks)), page)):
        raise UndecodableError(_not_valid(rest, page))


def _without_utf8(chunks: Iterator[bytes]) -> Iterator[bytes]:
    for chunk in chunks:
        if not _UTF8_SPELLING.search(chunk):
            yield chunk
            continue
        for line in chunk.splitlines(keepends=True):
            if _is_utf8(line):
                raise UndecodableError(f"this line is UTF-8, unlike those above: {_MIXED}")
            yield line


def _is_utf8(line: bytes) -> bool:
    return bool(_UTF8_SPELLING.search(line)) and "\ufffd" not in line.decode(errors="replace")


def _not_valid(rest: bytes, encoding: str) -> str:
    return f"byte 0x{rest[0]:02X} is not valid {encoding}; {ASK_FOR_ENCODING}"


def _oddness(text: str) -> float:
    """The share of the characters outside ASCII that a Western language would not put there."""
    special = [character for character in text if not character.isascii()]
    letters = [c.lower() for c in special if c not in _WESTERN_SIGNS + _LETTERS_OF_NAMES]
    foreign = min(sum(c not in alphabet for c in letters) for alphabet in _WESTERN_ALPHABETS)
    misplaced = len(re.findall(_MISPLACED, text)) + 0.05 * len(re.findall(_UNUSUAL, text))
    return (foreign + misplaced) / max(len(special), 1)
