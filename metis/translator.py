"""Text in, text out."""

import heapq
import io
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import partial
from itertools import chain, islice
from os import PathLike, fspath
from typing import TYPE_CHECKING, Any, NamedTuple

import metis
from metis.base import store
from metis.base.pairs import open_pair
from metis.base.progress import tell
from metis.building.pair_models import PairModels, ensure_models
from metis.engine import Engine, Stages
from metis.line_tasks import Failure, each_in_parallel, in_parallel, refuse
from metis.segmentation.sentences import Sentence
from metis.segmentation.tokens import Tokenizer
from metis.survey import Survey, survey

if TYPE_CHECKING:
    from metis.alignment import Translation
    from metis.documents.job import Job
    from metis.glossary.terms import GlossarySource, Term
    from metis.memory.stored import Learner

_LINE = re.compile(r"[^\r\n]+")
_LEAST_COUNT_OF_A_WORD = 5  # a corpus quotes foreign words too
_BATCH_SENTENCES = 160


class Candidate(NamedTuple):
    text: str
    features: Mapping[str, float]
    score: float


class Translator:
    """Translates with one pair. The first use of a pair downloads and builds its models.

    `lm` names models made with `metis lm build`; `without` switches off methods or features;
    `weights` replaces some of the pair's; `mark_unknown` puts * before words that were copied
    because no dictionary has them; `glossary` is a file, or a mapping from source terms to target
    terms; `memory` names one made with `metis memory build`, and after a colon perhaps its engine.
    Threads may share a translator.

    If a line, or a document's sentence, cannot be translated, `on_failure` is told, and unless it
    raises an error, as it does by default, that text is copied.
    """

    def __init__(
        self,
        pair: str,
        *,
        lm: str | None = None,
        without: Iterable[str] = (),
        offline: bool = False,
        weights: Mapping[str, float] | None = None,
        mark_unknown: bool = False,
        glossary: "GlossarySource | None" = None,
        on_failure: Callable[[Failure], None] = refuse,
        memory: str | None = None,
    ) -> None:
        self.pair = open_pair(str(pair))
        self._on_failure = on_failure
        self._without = sorted({without} if isinstance(without, str) else set(without))
        self._mark_unknown = mark_unknown
        self._terms = self._read_terms(glossary)  # a bad file is refused before any build
        self._folders = ensure_models(self.pair, lm=lm, offline=offline)
        # Read now, because a later build may remove a folder that this process has open.
        self._model_inputs = [store.open_model(folder)["inputs"] for folder in self._folders]
        self._tokenizer = Tokenizer(
            *(
                self.pair.setting(f"spelling.{words}", list, [])
                for words in ("abbreviations", "before_ordinals", "after_ordinals")
            ),
            marks=self.pair.setting("spelling.marks", dict, {}),
        )
        self._memory = memory
        if memory is None:
            self._engine = Engine(self.pair, self._folders, self._without, weights or {})
        else:
            from metis.memory.opening import open_engine

            parts = self.pair, self._folders, self._tokenizer
            self._engine, identity = open_engine(memory, *parts, self._without, weights or {})
            self._model_inputs.append(identity)
        if self._terms:
            self._engine = self._engine.with_glossary(self._terms, self._tokenizer)

    def but(
        self,
        *,
        glossary: "GlossarySource | None" = None,
        mark_unknown: bool | None = None,
        on_failure: Callable[[Failure], None] | None = None,
    ) -> "Translator":
        """A translator that shares this one's models, and so is ready at once. The terms of
        `glossary` are added to its own, and overrule those with the same source."""
        other = copy(self)
        other._mark_unknown = self._mark_unknown if mark_unknown is None else mark_unknown
        other._on_failure = self._on_failure if on_failure is None else on_failure
        if added := self._read_terms(glossary):
            sources = {term.source.lower() for term in added}
            other._terms = added + [t for t in self._terms if t.source.lower() not in sources]
            other._engine = self._engine.with_glossary(other._terms, self._tokenizer)
        return other

    @property
    def weights(self) -> Mapping[str, float]:
        return dict(self._engine.weights)

    @property
    def model_folders(self) -> PairModels:
        return self._folders

    @property
    def signature(self) -> str:
        """Equal signatures give equal translations."""
        models = self._model_inputs
        own_files = self.pair.files("forms.tsv") + self.pair.files("similarity.toml")
        rules = store.contents_hash(self.pair.rule_files() + own_files)
        data = store.fingerprint([models, rules, self.pair.settings, self._engine.weights])
        data = store.fingerprint([data, self._terms]) if self._terms else data
        without = ",".join(self._without) or "none"
        return f"pair:{self.pair.name}|data:{data}|without:{without}|version:{metis.__version__}"

    def translate(self, text: str, format: str = "text") -> str:
        """Line breaks, the space around sentences, and a format's markup stay as they are."""
        if format == "text":
            return "".join(self.translate_lines(io.StringIO(text, newline=""), jobs=1))
        from metis.documents.formats import translate_text

        return translate_text(text, format, self._job("the text", jobs=1))

    def translate_bytes(
        self,
        data: bytes,
        format: str,
        encoding: str | None = None,
        *,
        name: str = "the document",
        jobs: int | None = 1,
    ) -> bytes:
        """A whole file's contents. Text comes back as UTF-8. `name` is only for messages."""
        from metis.documents.formats import translate_bytes

        return translate_bytes(data, format, encoding, self._job(name, jobs))

    def translate_file(
        self,
        source: str | PathLike[str],
        target: str | PathLike[str],
        format: str | None = None,
        encoding: str | None = None,
        *,
        jobs: int | None = 1,
    ) -> None:
        """The format is by default the extension's, or text. A failure leaves `target` alone."""
        from metis.documents.files import convert_file
        from metis.documents.formats import format_of

        name = fspath(source)
        format = format or format_of(name) or "text"
        convert = partial(self.translate_bytes, name=name, jobs=jobs)
        convert_file(source, target, lambda data: convert(data, format, encoding))

    def align(self, text: str, *, reasons: bool = False) -> "Translation":
        """The translation, with each word's source and, if asked, why it was chosen and put so."""
        from metis.alignment import align

        found = ((m.start(), own) for m in _LINE.finditer(text) for own in self._sentences(m[0]))
        return align(self._engine, text, found, reasons, self._mark_unknown)

    def alternatives(self, text: str, n: int) -> list[str]:
        """Up to `n` translations other than the best, better ones first."""
        best = self.translate(text)
        found = self.nbest(text, 2 * n + 2, wide=True) if n > 0 else []  # some are spelled alike
        return [candidate.text for candidate in found if candidate.text != best][:n]

    def translate_lines(self, lines: Iterable[str], *, jobs: int | None = None) -> Iterator[str]:
        """One result for each item, in order, from `jobs` processes (by default, all cores)."""
        return chain.from_iterable(self.translate_batches([lines], jobs=jobs))

    def translate_batches(
        self, batches: Iterable[Iterable[str]], *, jobs: int | None = None
    ) -> Iterator[list[str]]:
        """Yields all of a batch's lines, in one or more lists, before it asks for the next."""
        return in_parallel(self._translate_texts, batches, jobs, self._copied)

    def nbest(self, line: str, n: int, *, wide: bool = False) -> list[Candidate]:
        """Up to `n` different translations, best first. A `wide` search finds more."""
        names = self._engine.features.names()
        best: list[tuple[float, str, Sequence[float]]] = [(0.0, "", [0.0] * len(names))]
        reached = 0
        for number, sentence in enumerate(self._sentences(line)):
            gap, reached = line[reached : sentence.tokens[0].start], sentence.tokens[-1].end
            stages = self._engine.stages(sentence)
            paths = self._engine.search(stages, n, with_features=True, wide=wide)
            written = self._engine.write_all(stages, paths, mark_unknown=self._mark_unknown)
            ranked = [
                (path.score, gap + "".join([space + text for space, text, _ in own]), path.features)
                for path, own in zip(paths, written, strict=True)
            ]
            best = _best_joined(best, _distinct(ranked), n) if number else _distinct(ranked)
        return [
            Candidate(text + line[reached:], dict(zip(names, features, strict=True)), score)
            for score, text, features in best
        ]

    def nbest_lines(
        self, lines: Iterable[str], n: int, *, jobs: int | None = None
    ) -> Iterator[list[Candidate]]:
        return self.nbest_batches([lines], n, jobs=jobs)

    def nbest_batches(
        self, batches: Iterable[Iterable[str]], n: int, *, jobs: int | None = None
    ) -> Iterator[list[Candidate]]:
        """Yields the list of each of a batch's lines before it asks for the next batch."""

        def copied(failure: Failure) -> list[Candidate]:
            return [Candidate(self._copied(failure), dict.fromkeys(self.weights, 0.0), 0.0)]

        return chain.from_iterable(
            in_parallel(lambda task: [self.nbest(line, n) for line in task], batches, jobs, copied)
        )

    def survey_lines(
        self, lines: Iterable[str], n: int, *, jobs: int | None = None
    ) -> Iterator[Survey]:
        """For each line, its unknown words, all that its graph offers, and `n` translations."""

        def survey_line(line: str) -> Survey:
            candidates = [candidate.text for candidate in self.nbest(line, n)]
            return survey(self._engine, self._sentences(line), candidates)

        return each_in_parallel(survey_line, lines, jobs)

    def explain(self, text: str) -> list[dict[str, Any]]:
        """For each sentence, what every stage made of it, as data that JSON can hold."""
        from metis.explanation import explain_sentence

        lines = _LINE.findall(text)
        explained = [explain_sentence(self._engine, s) for n in lines for s in self._sentences(n)]
        for own, recalled in zip(explained, self.memory_use(text), strict=False):
            own["memory"] = recalled
        return explained

    def memory_use(self, text: str) -> list[dict[str, Any]]:
        """For each sentence, the engine and the example behind each span. Empty with no memory."""
        if self._memory is None:
            return []
        from metis.memory.provenance import describe

        lines = _LINE.findall(text)
        return [describe(self._engine, s) for line in lines for s in self._sentences(line)]

    def memory_use_lines(
        self, lines: Iterable[str], *, jobs: int | None = None
    ) -> Iterator[list[dict[str, Any]]]:
        return each_in_parallel(self.memory_use, lines, jobs)

    def memory_learner(self, jobs: int | None = None) -> "Learner":
        """What `metis.memory.stored.add_units` makes a memory's tables with."""
        from metis.memory.opening import learner

        return learner(self.pair, self._folders, self._tokenizer, jobs)

    def is_source_word(self, word: str) -> bool:
        """Whether the pair knows this form, in lower case. It helps to tell languages apart."""
        return self._engine.knows(self._sentences(word))

    def is_target_word(self, word: str) -> bool:
        return sum(self._engine.models.tag_counts(word).values()) >= _LEAST_COUNT_OF_A_WORD

    def analyse(self, line: str) -> Iterator[Stages]:
        """What the stages before the search make of each sentence."""
        return map(self._engine.stages, self._sentences(line))

    def _copied(self, failure: Failure) -> str:
        self._on_failure(failure)
        return failure.text

    def _read_terms(self, glossary: "GlossarySource | None") -> list["Term"]:
        if glossary is None:
            return []
        from metis.glossary.files import glossary_terms

        return glossary_terms(glossary, (self.pair.source, self.pair.target))

    def _job(self, name: str, jobs: int | None) -> "Job":
        from metis.documents.job import Job
        from metis.salvage import align_each

        def copied(failure: Failure) -> str:
            return self._copied(failure._replace(place=f"{name}:{failure.line}"))

        def lines(own: Iterable[str]) -> Iterator[str]:
            return chain.from_iterable(in_parallel(self._translate_texts, [own], jobs, copied))

        align = partial(align_each, self.align, self._sentences, jobs=jobs)
        return Job(name, self.pair.source, self.pair.target, lines, align, tell, self._on_failure)

    def _sentences(self, line: str) -> Iterator[Sentence]:
        return self._engine.sentences(self._tokenizer.tokenize(line))

    def _translate_texts(self, texts: Sequence[str]) -> list[str]:
        results: list[list[str]] = [[] for _ in texts]
        reached = [0] * len(texts)
        found = (
            (number, line.start(), sentence)
            for number, text in enumerate(texts)
            for line in _LINE.finditer(text)
            for sentence in self._sentences(line[0])
        )
        while batch := list(islice(found, _BATCH_SENTENCES)):
            sentences = [sentence for *_, sentence in batch]
            translations = self._engine.translate_all(sentences, mark_unknown=self._mark_unknown)
            for (number, offset, sentence), translation in zip(batch, translations, strict=True):
                start, end = offset + sentence.tokens[0].start, offset + sentence.tokens[-1].end
                results[number] += texts[number][reached[number] : start], translation
                reached[number] = end
        return [
            "".join(parts) + text[end:]
            for parts, text, end in zip(results, texts, reached, strict=True)
        ]


_Ranked = list[tuple[float, str, Sequence[float]]]


def _distinct(ranked: _Ranked) -> _Ranked:
    """Paths whose words differ can still be spelled alike, as with a and an."""
    by_text: dict[str, tuple[float, str, Sequence[float]]] = {}
    for row in ranked:
        by_text.setdefault(row[1], row)
    return list(by_text.values())


def _best_joined(starts: _Ranked, endings: _Ranked, n: int) -> _Ranked:
    """The `n` best ways to follow one of `starts` with one of `endings`."""
    pairs = (
        (start, ending)
        for rank, start in enumerate(starts, 1)
        for ending in endings[: n // rank]  # any later one has n better pairs before it
    )
    return [
        (
            start[0] + end[0],
            start[1] + end[1],
            [a + b for a, b in zip(start[2], end[2], strict=True)],
        )
        for start, end in heapq.nlargest(n, pairs, key=lambda pair: pair[0][0] + pair[1][0])
    ]
