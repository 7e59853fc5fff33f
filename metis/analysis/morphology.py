"""All the analyses of a word out of context: from the pair's own table, else from transducers."""

import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple, Protocol

from metis._native import quickly_made
from metis.analysis.readings import FUNCTION_POS, PERSON_NAME, POS_TAGS, SURNAME, Reading
from metis.base import cache_sizes
from metis.base.errors import MetisError, suggestion
from metis.base.textfiles import composed, read_lines

_TAG = re.compile(r"<([^<>]+)>")
_JOIN = re.compile(r"(?<=>)\+")
HOMONYM_NUMBERS = "¹²³⁴⁵"
_PRONOUN_STAND_IN = "prpers"  # some analysers give every personal pronoun this lemma


class Analyser(Protocol):
    def apply(self, text: str, /) -> Sequence[str]:
        """Analyses as lttoolbox writes them: `de<pr>+le<det><def>`."""


@quickly_made
class Analysis(NamedTuple):
    parts: tuple[Reading, ...]  # several for a contraction, or a verb with clitics
    cost: float = 0.0


def table_rows(
    path: Path, columns: int, *, strict: bool = False
) -> Iterable[tuple[str, list[str]]]:
    """Each row of a TSV file, padded, with its place for messages. Further cells are dropped or,
    if `strict`, refused unless they are a comment."""
    for number, line in enumerate(read_lines(path), 1):
        if not line.strip() or line.startswith(("#", '"#')):
            continue
        place = f"{path.name}:{number}"
        if "\t" not in line and len(re.split("[,; ]+", line.strip())) > 1:
            raise MetisError(f"{place}: the columns must be parted by tabs; save the file as TSV")
        cells = [cell.strip() for cell in composed(line).split("\t")]
        if '"' in line:
            cells = _unquoted(cells)
        if strict and "".join(cells[columns:])[:1] not in ("", "#"):
            raise MetisError(f"{place}: this row has more than {columns} columns")
        yield place, [*cells, *[""] * columns][:columns]


def _unquoted(cells: list[str]) -> list[str]:
    """A spreadsheet quotes every cell, or those with quotes. Other quotes belong to the cell."""
    quoted = [len(cell) > 1 and cell[0] == cell[-1] == '"' for cell in cells]
    all_are = all(own or not cell for cell, own in zip(cells, quoted, strict=True))
    return [
        cell[1:-1].replace('""', '"') if own and (all_are or '""' in cell) else cell
        for cell, own in zip(cells, quoted, strict=True)
    ]


def cost_at(place: str, cell: str) -> float:
    if not re.fullmatch(r"(-?\d+([.,]\d+)?)?", cell):
        raise MetisError(f'{place}: the cost "{cell}" is not a number such as 1.5')
    return float(cell.replace(",", ".") or 0)


def read_forms(paths: Iterable[Path]) -> dict[str, list[Analysis]]:
    """Rows of form, lemma, part of speech, features and cost. An earlier file's forms win."""
    forms: dict[str, list[Analysis]] = {}
    for path in paths:
        own: dict[str, list[Analysis]] = {}
        for place, (form, lemma, pos, features, cost) in table_rows(path, 5):
            if pos not in POS_TAGS:
                raise MetisError(
                    f'{place}: unknown part of speech "{pos}"{suggestion(pos, POS_TAGS)}'
                )
            if (price := cost_at(place, cost)) < 0:
                raise MetisError(f"{place}: a reading's cost cannot be negative")
            spelling = lemma if form.endswith("'") else form.lower()  # as phrases have l' and d'
            reading = Reading(spelling, lemma, pos, frozenset(features.split()))
            own.setdefault(form.lower(), []).append(Analysis((reading,), price))
        forms = own | forms
    return forms


def read_tag_map(paths: Iterable[Path]) -> dict[str, list[str]]:
    """Rows of a transducer's tag, and the part of speech and features that it stands for."""
    return {
        tag: meaning.split()
        for path in reversed(list(paths))
        for _, (tag, meaning) in table_rows(path, 2)
    }


class Morphology:
    def __init__(
        self,
        transducers: Sequence[Analyser],
        tag_map: Mapping[str, Sequence[str]],
        forms: Mapping[str, Sequence[Analysis]],
        contractions: Mapping[str, str],
    ) -> None:
        self._transducers = transducers
        self._tag_map = tag_map
        self._forms = forms
        self._contractions = contractions
        self._meanings: dict[str, tuple[str, frozenset[str]]] = {}
        self._enclitic = lru_cache(cache_sizes.PARTS)(self._find_enclitic)

    def is_listed(self, form: str) -> bool:
        return form in self._forms or form in self._contractions

    def analyses(self, form: str) -> Sequence[Analysis]:
        """Of exactly this spelling. The first transducer that knows the word decides."""
        if form in self._forms:
            return self._forms[form]
        if form in self._contractions:
            parts = self._contractions[form].split()
            return [Analysis(tuple(self._first_reading(part) for part in parts))]
        for transducer in self._transducers:
            if outputs := transducer.apply(form):
                parsed = [self._parse(form, output) for output in outputs]
                return _merge_persons(parsed) if len(parsed) > 1 else parsed
        return ()

    def name_features(self, name: str) -> set[str]:
        """What any transducer knows of a proper name. Only a person's gender is of use."""
        features: set[str] = set()
        for transducer in self._transducers:
            for output in transducer.apply(name):
                reading = self._parse(name, output).parts[0]
                if reading.pos == "PROPN":
                    is_person = PERSON_NAME in reading.features and SURNAME not in reading.features
                    wanted = ("NameType=", "Gender=") if is_person else "NameType="
                    features.update(f for f in reading.features if f.startswith(wanted))
        return features

    def _first_reading(self, form: str) -> Reading:
        analyses = self.analyses(form)
        return analyses[0].parts[0] if analyses else Reading(form, form, "X")

    def _parse(self, form: str, output: str) -> Analysis:
        parts: list[Reading] = []
        for part in _JOIN.split(output) if "+" in output else (output,):
            lemma, bracket, tags = part.partition("<")
            tags, _, invariable = tags.partition("#")
            lemma = lemma.replace("#", "") + invariable if lemma != "#" else lemma
            lemma = lemma.rstrip(HOMONYM_NUMBERS)
            pos, features = self._meanings.get(tags) or self._meaning(bracket + tags)
            if lemma == _PRONOUN_STAND_IN and not parts:
                lemma = form
            if parts:
                parts.append(self._enclitic(Reading(lemma, lemma, pos, features)))
            else:
                parts.append(Reading(form, lemma or form, pos, features))
        is_elided = form.endswith("'") and parts[0].pos in FUNCTION_POS | {"ADV"}
        if is_elided or (
            len(parts) > 1 and parts[0].pos == "ADP"
        ):  # the entry of du would bring a second article
            parts[0] = parts[0]._replace(form=parts[0].lemma)
        return Analysis(tuple(parts))

    def _meaning(self, tags: str) -> tuple[str, frozenset[str]]:
        names = _TAG.findall(tags)
        facts = [fact for tag in names for fact in self._facts(names[0], tag)]
        pos = next((fact for fact in facts if fact in POS_TAGS), "X")
        self._meanings[tags[1:]] = pos, frozenset(facts) - POS_TAGS
        return self._meanings[tags[1:]]

    def _facts(self, first_tag: str, tag: str) -> Sequence[str]:
        """A row such as `np loc` holds after its first tag. UD's tags stand for themselves."""
        for key in (f"{first_tag} {tag}", tag):
            if key in self._tag_map:
                return self._tag_map[key]
        return (tag,) if tag in POS_TAGS or "=" in tag else ()

    def _find_enclitic(self, reading: Reading) -> Reading:
        """The table's reading of the same pronoun, so that it is one word wherever it stands."""
        shape = {f for f in reading.features if f.startswith(("Gender=", "Number=", "Person="))}
        listed = [
            part
            for analyses in self._forms.values()
            for analysis in analyses
            if (part := analysis.parts[0]).lemma == reading.lemma and part.pos == reading.pos
        ]
        best = max(listed, key=lambda part: len(part.features & shape), default=reading)
        return best._replace(features=best.features | {"enclitic"})


def _merge_persons(analyses: Iterable[Analysis]) -> list[Analysis]:
    """One reading for a form that is both first and third person: only its subject can tell."""
    merged: dict[tuple[object, ...], Analysis] = {}
    for analysis in analyses:
        head, *clitics = analysis.parts
        key = (head.lemma, head.pos, head.features - {"Person=1", "Person=3"}, *clitics)
        if known := merged.get(key):
            head = head._replace(features=head.features | known.parts[0].features)
        merged[key] = Analysis((head, *clitics))
    return list(merged.values())
