"""Users' files as units: TMX, XLIFF, PO, tables, and pairs of aligned text files."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path

from dictionaries.importers.languages import language_code, language_named
from metis.base.errors import MetisError
from metis.base.spreadsheets import ZIP_MARK, parse_table
from metis.documents.formats import FORMATS, MAX_DOCUMENT_BYTES, decoded
from metis.documents.po_entries import read_entries
from metis.memory import exchange
from metis.memory.exchange import Record, plain_text
from metis.memory.units import Unit

MAX_FILE_BYTES = MAX_DOCUMENT_BYTES
MAX_UNIT_CHARACTERS = 5000
_TABLES = (".tsv", ".tab", ".csv", ".xlsx", ".xls")
_XML = (".tmx", ".xlf", ".xliff", ".sdlxliff", ".mqxliff", ".xml")
_XML_START = re.compile(r"\s*<(?:\?xml|!DOCTYPE (?:tmx|xliff)|tmx\b|xliff\b)")
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_PO_ENTRY = re.compile(r'(?m)^msgstr(?:\[0\])? "')
_QUOTED_CELL = re.compile(r'"(?:[^"]|"")*+"')
_QUOTED_TAB = re.compile(r'(?:^|\t)"[^"\t]*+\t[^"]*+"(?:\t|$)')
_HEADINGS = {"source": 0, "src": 0, "original": 0, "target": 1, "tgt": 1, "translation": 1}
_WORD = re.compile(r"[^\W\d_]+")
_SAMPLE_UNITS, _SAMPLE_WORDS = 300, 1000
_FEWEST_WORDS_TO_JUDGE = 25
_LEAST_KNOWN = 0.5

IsWord = Callable[[str], bool]


class Importer:
    """`knows` tells a word of the source language, and one of the target language."""

    def __init__(
        self, languages: tuple[str, str], knows: tuple[IsWord, IsWord], encoding: str | None
    ) -> None:
        self._languages = language_code(languages[0]), language_code(languages[1])
        self._knows = knows
        self._encoding = encoding
        self.skipped: Counter[str] = Counter()

    def read(self, paths: Sequence[Path]) -> list[Unit]:
        """Plain text files go in twos: a source, then its translation."""
        units: list[Unit] = []
        waiting: tuple[Path, list[str]] | None = None
        for path in paths:
            name, data = str(path), _contents(path)
            suffix = Path(name.lower().removesuffix(".gz").removesuffix(".xz")).suffix
            if data.startswith(ZIP_MARK) or suffix in (".csv", ".xls"):
                units += self._units(path, self._table_records(self._cells(data, name)))
                continue
            is_po = suffix in FORMATS["po"].extensions
            text = decoded(data, FORMATS["po" if is_po else "xliff"], self._encoding, name)
            lines = re.split(r"\r\n?|\n", text.removesuffix("\n").removesuffix("\r"))
            if not text.strip():
                raise MetisError(f"{name} is empty")
            if suffix in _XML or _XML_START.match(text):
                units += self._units(path, _xml_records(text, name))
            elif is_po or _PO_ENTRY.search(text):
                units += self._units(path, self._po_records(text, name))
            elif suffix in _TABLES or 2 * sum("\t" in line.strip() for line in lines) > len(lines):
                rows = _tab_rows(lines) or self._cells(text.encode(), name, "utf-8")
                units += self._units(path, self._table_records(rows))
            elif waiting is None:
                waiting = path, lines
            else:
                records = _aligned_records(*waiting, path, lines)
                units += self._units(waiting[0], records, f"{waiting[0]} with {path}")
                waiting = None
        if waiting:
            raise MetisError(
                f"{waiting[0]} is not TMX, XLIFF, PO or a table with two columns; if it is plain "
                "text, name its translation after it"
            )
        return units

    def _units(self, path: Path, records: Iterable[Record], name: str = "") -> list[Unit]:
        name = name or str(path)
        origin = path.name.encode(errors="replace").decode()
        units, unlabelled = [], []
        skipped: Counter[str] = Counter()
        met: set[str] = set()
        for line, texts, flaw in records:
            labels = [language for language, _ in texts]
            met.update(filter(None, labels))
            source, target = self._sides(texts)
            if flaw:
                skipped[flaw] += 1
            elif source is None or target is None:
                skipped["without both {} and {}".format(*self._languages)] += 1
            elif not source or not target:
                skipped["with an empty side"] += 1
            elif max(len(source), len(target)) > MAX_UNIT_CHARACTERS:
                skipped[f"longer than {MAX_UNIT_CHARACTERS:,} characters"] += 1
            else:
                units.append(Unit(source, target, f"{origin}:{line}"))
                unlabelled += [] if all(labels) else units[-1:]
        if not units:
            if met and not met >= set(self._languages) and any("both" in own for own in skipped):
                wanted = "-".join(self._languages)
                raise MetisError(f"{name} has {', '.join(sorted(met))}, and the pair is {wanted}")
            raise MetisError(f"{name} has no translations: {describe(skipped) or 'no units'}")
        self._check_languages(name, unlabelled)
        self.skipped += skipped
        return units

    def _sides(self, texts: list[tuple[str, str]]) -> tuple[str | None, str | None]:
        """A text with no label is in the language that no other has."""
        unlabelled = (text for language, text in texts if not language)
        source, target = (
            next((text for own, text in texts if own == language), None)
            for language in self._languages
        )
        source = next(unlabelled, None) if source is None else source
        return source, next(unlabelled, None) if target is None else target

    def _cells(self, data: bytes, name: str, encoding: str = "") -> list[tuple[int, list[str]]]:
        return [row[:2] for row in parse_table(data, name, encoding or self._encoding)]

    def _table_records(self, rows: list[tuple[int, list[str]]]) -> Iterator[Record]:
        labels = ["", ""]
        for number, (_, cells) in enumerate(rows[:5]):  # a title may come before the header
            named = [self._column_language(cell) for cell in cells]
            if len(set(filter(None, named))) > 1:
                labels, rows = [own or "-" for own in named], rows[number + 1 :]
                break
        for line, cells in rows:
            if any(cells[len(labels) :]) and not labels[0]:
                yield Record(line, [], "with more than two columns and no header")
            else:
                texts = zip(labels, map(plain_text, [*cells, *[""] * len(labels)]), strict=False)
                yield Record(line, [own for own in texts if own[0] != "-"])

    def _column_language(self, heading: str) -> str:
        if (side := _HEADINGS.get(heading.strip().lower())) is not None:
            return self._languages[side]
        return language_named(heading, self._languages)

    def _po_records(self, text: str, name: str) -> list[Record]:
        entries = [entry for entry in read_entries(text, name) if entry.fields]
        header = next((e.fields.get("msgstr", "") for e in entries if e.is_header), "")
        declared = re.search(r"(?mi)^Language:[ \t]*([\w-]+)", header)
        language = language_code(declared[1]) if declared else ""
        records = []
        for entry in (entry for entry in entries if not entry.is_header):
            fields = {key: plain_text(value) for key, value in entry.fields.items()}
            own = re.split(r"(?m)^\s*#~.*", "".join(entry.comments))[-1]
            flaw = "fuzzy" if re.search(r"(?m)^\s*#,.*\bfuzzy\b", own) else ""
            flaw = flaw if entry.is_translated else "untranslated"
            forms = [(fields["msgid"], fields.get("msgstr") or fields.get("msgstr[0]", ""))]
            if "msgid_plural" in fields and "msgstr[1]" in fields and not flaw:
                forms.append((fields["msgid_plural"], fields["msgstr[1]"]))
            records += [Record(entry.line, [("", a), (language, b)], flaw) for a, b in forms]
        if language:
            return records
        # Most catalogues lead out of English, so their words must tell which way this one runs.
        sides = [[r.texts[side][1] for r in records if not r.flaw] for side in (0, 1)]
        is_reversed = self._fit(sides[::-1]) > self._fit(sides)
        return [r._replace(texts=r.texts[::-1]) for r in records] if is_reversed else records

    def _check_languages(self, name: str, units: Sequence[Unit]) -> None:
        sides = [[unit.source for unit in units], [unit.target for unit in units]]
        if min(len(_sample(side)) for side in sides) < _FEWEST_WORDS_TO_JUDGE:
            return
        source, target = self._languages
        if self._fit(sides[::-1]) > max(self._fit(sides), 2 * _LEAST_KNOWN) + 0.2:
            raise MetisError(f"{name} seems to be {target}-{source}; put the {source} text first")
        for side, knows, language in zip(sides, self._knows, self._languages, strict=True):
            if (share := _known_share(side, knows)) < _LEAST_KNOWN:
                raise MetisError(
                    f"{name} does not seem to be {source}-{target}: only {share:.0%} of the words "
                    f"that should be {language} are. If it is, give it as a table whose header "
                    f"names {source} and {target}"
                )

    def _fit(self, sides: Sequence[Sequence[str]]) -> float:
        return sum(map(_known_share, sides, self._knows))


def describe(skipped: Counter[str]) -> str:
    return ", ".join(f"{count:,} {cause}" for cause, count in skipped.most_common())


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise MetisError(f"cannot read {path}: {(error.strerror or '').lower()}") from error
    if len(data) > MAX_FILE_BYTES:
        raise MetisError(f"{path} is larger than {MAX_FILE_BYTES >> 20} MB; split it")
    return data


def _xml_records(text: str, name: str) -> Iterator[Record]:
    data = _XML_DECLARATION.sub("", text).encode()  # it names the encoding that the file had
    readers = {"tmx": exchange.tmx_records, "xliff": exchange.xliff_records}
    if (root := exchange.root_name(data, name)) not in readers:
        raise MetisError(f"{name} is XML, but its root is <{root}>, not <tmx> or <xliff>")
    return readers[root](data, name)


def _tab_rows(lines: Sequence[str]) -> list[tuple[int, list[str]]]:
    """Quotes belong to the sentences, unless a spreadsheet wrote them; then this gives no rows."""
    rows = [(number, line.split("\t")) for number, line in enumerate(lines, 1) if line.strip()]
    cells = [cell for _, own in rows for cell in own if cell]
    with_quotes = [cell for cell in cells if '"' in cell]
    is_escaped = all(cell[0] == '"' or cell[-1] == '"' for cell in with_quotes) and (
        len(with_quotes) == len(cells)
        or any(_QUOTED_CELL.fullmatch(cell) and '""' in cell for cell in with_quotes)
        or any(len(own) == 1 and own[0].count('"') % 2 for _, own in rows)
        or any(len(own) > 2 and _QUOTED_TAB.search("\t".join(own)) for _, own in rows)
    )
    return [] if is_escaped or all(len(own) == 1 for _, own in rows) else rows


def _aligned_records(
    path: Path, sources: Sequence[str], other: Path, targets: Sequence[str]
) -> Iterator[Record]:
    surplus = [*sources[len(targets) :], *targets[len(sources) :]]
    if any(map(str.strip, surplus)):
        raise MetisError(
            f"{path} has {len(sources):,} lines and {other} has {len(targets):,}; "
            "aligned files need a line for a line"
        )
    for line, both in enumerate(zip(sources, targets, strict=False), 1):
        if any(texts := list(map(plain_text, both))):
            yield Record(line, [("", text) for text in texts])


def _sample(texts: Sequence[str]) -> list[str]:
    chosen = texts[:: len(texts) // _SAMPLE_UNITS + 1]
    words = [word for text in chosen for word in _WORD.findall(text) if word.islower()]
    return words[:: len(words) // _SAMPLE_WORDS + 1]


def _known_share(texts: Sequence[str], knows: IsWord) -> float:
    counts = Counter(_sample(texts))
    return sum(count for word, count in counts.items() if knows(word)) / max(counts.total(), 1)
