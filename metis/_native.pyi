"""The C++ extension. Its sources are in metis/native. KenLM's failures raise RuntimeError."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar

_Record = TypeVar("_Record", bound=type[tuple[Any, ...]])
_Made = TypeVar("_Made")
_Unit = tuple[Item, int, int, float, bool]

def quickly_made(record: _Record) -> _Record:
    """Gives a named tuple a native constructor, which is four times as fast."""

def use_huge_pages() -> None:
    """For the whole process's heap, from now on. It does nothing outside Linux with glibc."""

class NgramModel:
    def __init__(self, path: str, bonus: float = 0.0) -> None:
        """`bonus` is added to the score of every word, and of the sentence's end."""
    @property
    def order(self) -> int: ...
    def index(self, word: str) -> int:
        """0 for a word that the model lacks."""
    def score(self, words: Sequence[str], begin: bool = True, end: bool = True) -> float:
        """log10 probability, with or without the sentence's boundaries."""

def compile_arpa(arpa_path: str, binary_path: str) -> None: ...

class PackedTransducer:
    def __init__(self, buffer: object) -> None: ...
    def apply(self, text: str) -> list[str]:
        """Every output for exactly this input."""
    def reach(self, text: str) -> int:
        """How many of its first symbols some path can read."""

def context_features(tokens: list[Any]) -> list[list[str]]:
    """For each of a sentence's `Candidates`, what the disambiguator sees of it and its context."""

class Disambiguator:
    def __init__(self, model: bytes, analysis_type: type) -> None:
        """`model` is CRFsuite's file, trained on `context_features`."""
    def weigh(self, tokens: list[Any]) -> list[Sequence[Any]]:
        """Each token's analyses, cheapest first, with what their labels cost in this context."""

class BestLabels:
    def __init__(self, model: bytes) -> None:
        """From a file of CRFsuite's. It tags as CRFsuite does, several times as fast."""
    def tag(self, features: list[list[bytes]]) -> list[str]: ...

def add_plain_words(
    tokens: list[_Made],
    token_type: type[_Made],
    text: str,
    kind: object,
    start: int,
    gap: str,
    plain: Callable[[str], str],
    /,
) -> None:
    """A token for each word of a text with single spaces. `plain` respells those not in ASCII."""

def tagged_words(
    candidates: list[Any],
    weighed: list[Any],
    word_type: type[_Made],
    most_cost: float,
    doubtful: tuple[str, ...],
    narrow: Callable[[int, Any, list[_Made]], Sequence[Any]],
    /,
) -> list[_Made]:
    """From each token's analyses, cheapest first. Where there are several, and the token has a
    capital or one has a `doubtful` feature, `narrow` is given the token's number, them and the
    words so far, and returns those to keep."""

def placed_leaves(
    words: list[Any], leaves: Iterable[Any], placed_type: type[_Made], copied: str, /
) -> list[_Made]:
    """A path's leaves, by the tokens that they stand for. `copied` is the origin of copies."""

def write_plain_leaves(
    written: list[_Made],
    written_type: type[_Made],
    placed: list[Any],
    first: int,
    finished: Iterator[tuple[str, bool]],
    are_words: list[bool],
    closing: frozenset[str],
    /,
) -> tuple[int, int, bool]:
    """Adds the leaves from `first` on, for as long as each is a word after a word. Returns the next
    leaf's number, that of the last which wrote something or -1, and whether it ended in a word."""

def best_assignment(scores: Sequence[Sequence[float]]) -> list[int]:
    """For each row a column of its own, so that the scores' sum is largest. There must be at least
    as many columns as rows."""

class UnitWalker:
    def __init__(self, source: object, capacity: int) -> None:
        """`source` is from metis.lookup.units. The records of `capacity` readings are kept."""
    def walk(self, words: list[Any], /) -> tuple[list[_Unit], list[_Unit], list[tuple[int, str]]]:
        """The units of single words, those of phrases, and marks by position."""
    def knows(self, reading: object, /) -> bool: ...

class NodeReader:
    def __init__(self, node_type: type, headword_type: type, option_type: type) -> None: ...
    def node(self, key: str, own_row: bytes | None, imported_row: bytes | None, /) -> Any:
        """Merges a key's rows in the lexicon and the imported dictionaries."""

MAX_FACTS: int
MAX_CAPTURES: int

_Features = Sequence[tuple[int, float]]
_Variants = Sequence[tuple[Bag | None, Bag]]

class Bag:
    @property
    def choices(self) -> list[Any]: ...

class Graph:
    root: int
    def add_leaf(
        self, bag: Bag, start: int, end: int, covers: bool = True, features: _Features = ()
    ) -> int: ...
    def add_and(
        self,
        children: Sequence[int],
        features: _Features = (),
        label: int = -1,
        start: int = 0,
        end: int = 0,
    ) -> int: ...
    def add_or(self, children: Sequence[int]) -> int: ...
    def nodes(self) -> list[tuple[str, list[int], _Features, list[Any], int, int, bool, int]]:
        """Kind, children, features, choices, start, end, covers and label of each node."""

class Ranker:
    def __init__(
        self, models: Sequence[NgramModel], weights: Sequence[float], beam: int, threshold: float
    ) -> None: ...
    def word(self, form: str, keys: Sequence[str]) -> bytes:
        """An opaque value. One key for each model; a model skips a word whose key is empty."""
    def bag(
        self,
        options: Sequence[tuple[Sequence[bytes], _Features, object]],
        senses: Sequence[str] = (),
    ) -> Bag:
        """`senses` has each option's target, by which `Chart.add_sense_feature` finds it."""
    def join(self, alternatives: Sequence[tuple[Sequence[Bag], _Features]]) -> Bag:
        """One bag with, for each alternative, every way through its series of bags."""
    def best_steps(self, graph: Graph, begin: bool, end: bool) -> list[tuple[int, int]]:
        """The best path's leaves with their option's number, and its rules' nodes with -1."""
    def search(
        self,
        graph: Graph,
        count: int = 1,
        with_features: bool = False,
        begin: bool = True,
        end: bool = True,
    ) -> list[
        tuple[float, list[tuple[Any, int, int, bool]], list[tuple[int, int, int]], list[float]]
    ]:
        """Each path's score, leaves, and with features its labelled nodes and feature totals."""

class BagMaker:
    def __init__(
        self, ranker: Ranker, source: object, weights: Sequence[float], margin: float, capacity: int
    ) -> None:
        """`source` is a metis.graph.target_words.WordSource. A sense more than `margin` behind
        its best rival is left out. The words of `capacity` senses are remembered."""
    def senses_in_form(
        self, meaning: object, is_function_word: bool, form: str, facts: frozenset[str]
    ) -> Bag | None: ...
    def fixed_bag(self, phrase: tuple[Any, ...], place: str) -> Bag:
        """Words that are no sense of any unit."""
    def compiled(self, phrase: tuple[Any, ...]) -> tuple[list[bytes], list[tuple[int, float]]]:
        """The words and their features, as `Ranker.bag` takes them."""

class Cooccurrences:
    def __init__(
        self,
        lemmas: Sequence[str],
        relations: Sequence[tuple[str, str]],
        rows: object,
        dependents: object,
        counts: object,
        margins: object,
        feature: int,
    ) -> None:
        """The objects are buffers, as lm_build.cooccurrence writes them."""
    def add_features(
        self, chart: Chart, links: Sequence[tuple[int, int, int, int, int]]
    ) -> None: ...

class Grammar:
    def __init__(self, compiled: object) -> None: ...

class Item:
    def __init__(self, facts: Iterable[int], meaning: object) -> None: ...
    @property
    def meaning(self) -> Any: ...

class Chart:
    def __init__(self, grammar: Grammar, length: int, units: Sequence[_Unit]) -> None: ...
    def chunks(self) -> list[tuple[int, int, int, int]]:
        """Chunk rule (-1 for a lone unit), start, end and head unit."""
    def add_facts(self, positions_and_facts: Sequence[tuple[int, int]]) -> None: ...
    def apply_marks(self) -> None: ...
    def add_sense_feature(self, unit: int, sense: str, feature: int, value: float) -> None:
        """Before `graph`: a feature for this occurrence alone, on every form of the sense with
        that target. Values add up."""
    def ruled_tokens(self) -> bytes:
        """After the marks: for each token, 1 if a rule's match holds it, else 0."""
    def facts_of(self, unit: int) -> list[int]: ...
    def propose(
        self,
        start: int,
        end: int,
        parts: Sequence[tuple[int, int] | Bag | tuple[int, int, Bag]],
        features: _Features,
        label: int,
        yields: bool = False,
        learned: bool = False,
    ) -> None:
        """A part is a span, inserted words, or a function word's span with words in its place.

        One that yields is left out if a rule matches the same span. One that is `learned` from a
        translation memory may put words in the place of any span."""
    def graph(self, realize: BagMaker | Callable[[Any, int], _Variants]) -> Graph:
        """A function is given a unit's meaning, or None, and the number of a row of wordings."""

def pack_table(rows: Iterable[tuple[str, Iterable[int | float | str]]], /) -> bytes:
    """A hash table for the extension to read in place. Keys must be distinct."""

def pack_keys(keys: Iterable[str], /) -> bytes: ...

class PackedTable:
    def __init__(self, buffer: object, /) -> None: ...
    def __contains__(self, key: str, /) -> bool: ...
    def completions(self, start: str, endings: Iterable[str], /) -> list[str]:
        """The endings with which `start` is a key."""

class HeadwordIndex:
    """Kinds of headwords are the bits of metis.lookup.headword_index."""

    def __init__(self, lexicon: object, imported: object, /) -> None: ...
    def has(self, key: str, kinds: int, /) -> bool: ...
    def lists(self, key: str, kinds: int, /) -> bool:
        """Whether the lexicon has it."""

class MorphemeModel:
    def __init__(self, table: object, facts: dict[str, Any], /) -> None:
        """As metis.taggers.hanta_tables makes them."""
    def cuts(self, word: str, guess: bool) -> list[tuple[int, float, list[tuple[int, int]]]]:
        """Best first: each tag, the natural logarithm of P(word, tag), and the end and tag of each
        morpheme. With `guess`, the first morpheme may be a new one."""

class MorphemeAnalyser:
    def __init__(
        self,
        model: MorphemeModel,
        facts: dict[str, Any],
        verb_tag: str,
        noun_tag: str,
        noun_endings: Sequence[str],
        capitalized_nouns: bool,
        /,
    ) -> None: ...
    def analyses(
        self, text: str, lowered: str, case_counts: bool, /
    ) -> list[tuple[int, float, str, str, str]]:
        """Best first: tag, emission, lemma, description, and the lemma of a verb in the word."""
    def usual_tag(self, word: str, /) -> int | None: ...

class TagTrigrams:
    def __init__(
        self, table: object, size: int, word_type: type, is_structural: Callable[[Any], bool], /
    ) -> None: ...
    def words(self, candidates: list[Any], /) -> list[Any]:
        """A sentence's words, each reading with its cost by the forward-backward algorithm."""
    def ranked_alone(self, candidates: object, /) -> Any:
        """One word's readings, with their costs out of context."""

class CompoundCutter:
    def __init__(
        self,
        index: HeadwordIndex,
        links: Sequence[tuple[str, str]],
        modifier_kinds: int,
        is_target_word: Callable[[str], bool],
        /,
    ) -> None: ...
    def best_cut(
        self, written: str, spellings: Iterable[str], head_kinds: int, /
    ) -> tuple[float, tuple[Any, ...], str] | None:
        """Cost, modifier and head, in the first spelling that has a cut. A modifier is "headword",
        "loan" or "name" with a text, or "joined" with two modifiers."""

class Options:
    """A word's readings out of context."""

_Tests = Sequence[tuple[bool, Sequence[str], Sequence[str]]]

class NeighbourTable:
    def __init__(
        self,
        rows: Sequence[tuple[_Tests, _Tests, float, Sequence[int]]],
        features: Sequence[str],
        edge: object,
        word_type: type,
        /,
    ) -> None:
        """A row has tests for either word, a cost, and the numbers of features. A test says whether
        one of its facts or lemmas is wanted, or none. `edge` stands at both ends of a sentence."""
    def options(self, readings: Iterable[tuple[Any, float]], /) -> Options:
        """From readings, or plain tuples of readings in a row, with their costs."""
    def weighed(self, tokens: list[list[Options]], most_cost: float, /) -> list[Any]:
        """Each reading costs what the best sequence through it costs more than the best of all."""
    def cheapest(self, tokens: list[Options], /) -> list[Any]:
        """The words of the best sequence, for options that are tuples."""

class Inflections:
    def __init__(
        self,
        endings: dict[str, Any],
        stems: dict[str, Any],
        stress: object,
        changing: frozenset[str],
        reading_type: type,
        /,
    ) -> None:
        """See metis.analysis.paradigms."""
    def analyses(
        self,
        word: str,
        names: bool,
        index: HeadwordIndex | None,
        find: Callable[[str, str], object],
        undo_prefixes: Callable[[str], Iterable[tuple[frozenset[str], str]]],
        /,
    ) -> list[tuple[Any, float]]: ...
    def guesses(self, word: str, added: frozenset[str], /) -> list[tuple[Any, float]]: ...

def likeness(one: str, other: str, /) -> float:
    """From 0 to 1, by Ratcliff and Obershelp's measure, as difflib's `ratio`."""

class SequenceWeigher:
    def __init__(self, link: Callable[[int, int], float], analysis_type: type, /) -> None:
        """`link` is asked once for each two shapes, by their numbers."""
    def weigh(self, columns: list[Sequence[Any]], /) -> list[Sequence[Any]]:
        """From each token's states, between two edges, its analyses, cheapest first."""

class SuffixAutomaton:
    def __init__(
        self,
        states: int,
        suffixes: Sequence[tuple[int, str, int]],
        rules: Sequence[tuple[int, str, str, Sequence[str], int]],
        /,
    ) -> None:
        """State 0 ends a word. A rule has a state, the endings of stem and lemma, how the suffixes
        may begin, and kinds of headwords."""
    def starts(self, word: str, state: int, /) -> list[int]:
        """The positions from which suffixes, beginning in this state, lead to the word's end."""
    def stems(
        self, word: str, least: int, index: HeadwordIndex | None, /
    ) -> list[tuple[int, str, int]]:
        """Each stem's end, its lemma and the rule's number. An index keeps the known lemmas."""

_Respellings = Sequence[tuple[str, Sequence[str]]]

class LoanSpeller:
    def __init__(self, letters: _Respellings, endings: _Respellings, keys: bytes, /) -> None: ...
    def spellings(self, lemma: str, /) -> list[tuple[str, int]]:
        """Those among the packed keys, each with the length of the ending that was replaced."""

class Draft:
    """A graph's best path, as a memory revises it."""

    ranks: list[int]  # each source word's place in its order
    wordings: list[int]  # a hash of what each became
    rules: list[tuple[int, int, int]]
    def __init__(
        self, graph: Graph, steps: Sequence[tuple[int, int]], length: int, has_suffixes: bool
    ) -> None: ...
    def has_any(self, model: int, indices: Sequence[int]) -> bool:
        """Whether one of its words has one of these indices in that model."""

class Reviser:
    def __init__(
        self,
        arrays: dict[str, memoryview],
        ranker: Ranker,
        general: int,
        own: int,
        general_index: Callable[[int], int],
    ) -> None:
        """`general` and `own` number the pair's and the memory's model among the ranker's."""
    def has_bigrams(self, numbers: Sequence[int]) -> list[bool]: ...
    def familiarity(self, draft: Draft, other: int, begins: bool, ends: bool) -> float:
        """log10 of how much likelier the memory's model finds it than `other`, for each word."""
    def revise(
        self,
        draft: Draft,
        numbers: Sequence[int],
        flags: Sequence[int],
        clues: bytes,
        fixed: Sequence[int],
        in_turn: Sequence[int],
        begins: bool,
        ends: bool,
        weights: Sequence[float],
        pruning: tuple[int, float],
        count: int,
        with_features: bool,
        /,
    ) -> list[tuple[float, list[Any], list[float]]]:
        """Best first: score, leaves and features. A phrase's leaf is its row, start and end.
        A sentence that is too long, or that the search cannot finish, gets none."""

def train_word_network(arrays: dict[str, Any], clue_count: int, passes: int) -> bytes: ...
def train_order_network(arrays: dict[str, Any], clue_count: int, passes: int) -> bytes: ...
