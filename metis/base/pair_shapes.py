"""What the lists, tables and numbers of pair.toml may hold."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

Test = Callable[[Any], bool]

MAX_BEAM = 10_000
CORPUS_METHODS = ("permutation", "insertion", "deletion", "bags", "patterns")
_TABLES = ("tagger", "traits", "spelling", "derivation", "search", "fields", "compounds", "order")


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value < 1e6


def _list_of(test: Test) -> Test:
    return lambda value: isinstance(value, list) and all(map(test, value))


def _table_of(test: Test) -> Test:
    return lambda value: isinstance(value, dict) and all(map(test, value.values()))


def _is_teaching_text(value: Any) -> bool:
    return (
        isinstance(value, dict)
        and all(_is_text(value.get(key)) for key in ("resource", "file", "format"))
        and _is_amount(value.get("tokens"))
    )


_TEXTS = _list_of(_is_text), 'a list of texts, such as ["a", "b"]'
_TEXT_TABLE = _table_of(_is_text), 'a table of texts, such as { a = "b" }'
_WORD_TABLE = (
    _table_of(lambda value: _is_text(value) and bool(value.strip())),
    'a table of texts that are not empty, such as { a = "b" }',
)
_LIST_TABLE = _table_of(_list_of(_is_text)), 'a table of lists, such as { a = ["b"] }'
_AMOUNT = _is_amount, "a number that is not negative"
_BEAM: tuple[Test, str] = (
    lambda value: type(value) is int and 1 <= value <= MAX_BEAM,
    f"a whole number from 1 to {MAX_BEAM}",
)
_SHAPES: dict[str, tuple[Test, str]] = {
    **dict.fromkeys(("description", "source", "target"), (_is_text, "text")),
    "tagger.analysers": (
        _list_of(_table_of(_is_text)),
        'like [{ file = "tagger/it.automorf.bin" }]',
    ),
    "spelling.decimal_mark": (lambda value: value in (".", ","), '"." or ","'),
    **dict.fromkeys(("spelling.contractions", "spelling.marks"), _WORD_TABLE),
    **dict.fromkeys(("search.beam", "search.revision_beam"), _BEAM),
    **dict.fromkeys(("search.threshold", "search.revision_threshold", "search.margin"), _AMOUNT),
    "search.beside_rules": (
        _list_of(lambda value: value in CORPUS_METHODS),
        f"a list of some of {', '.join(CORPUS_METHODS)}",
    ),
    "tagger.feature_costs": (
        _table_of(lambda value: type(value) in (int, float) and _is_amount(abs(value))),
        'a table of numbers, such as { "Mood=Imp" = 0.2 }',
    ),
    "tagger.texts": (
        _list_of(_is_teaching_text),
        "a list of tables, each with a resource, a file, a format and a number of tokens",
    ),
    **dict.fromkeys(("shared_rules", "tagger.clause_initial", "spelling.abbreviations"), _TEXTS),
    **dict.fromkeys(("spelling.raising_verbs", "spelling.noun_endings"), _TEXTS),
    **dict.fromkeys(("spelling.before_ordinals", "spelling.after_ordinals"), _TEXTS),
    **dict.fromkeys(("compounds.links", "compounds.endings"), _TEXTS),
    **dict.fromkeys(("respelling.ordinal_endings", "guessing.impossible_endings"), _TEXTS),
    **dict.fromkeys(("spelling.plural_endings", "spelling.clitics"), _TEXT_TABLE),
    **dict.fromkeys(("tagger.lookalikes", "tagger.numeral_endings"), _TEXT_TABLE),
    **dict.fromkeys(("tagger.respellings", "compounds.respellings"), _TEXT_TABLE),
    **dict.fromkeys(("compounds.particles", "compounds.numbered"), _TEXT_TABLE),
    **dict.fromkeys(("derivation.prefixes", "finite_verbs.prefixes"), _TEXT_TABLE),
    "respelling.verb_forms": _TEXT_TABLE,
    "finite_verbs.stem_changes": _TEXTS,
    **dict.fromkeys(("derivation.cognates", "respelling.steps"), _LIST_TABLE),
    **dict.fromkeys(("guessing.endings", "guessing.letters", "guessing.loan_endings"), _LIST_TABLE),
}


def misshapen(settings: Mapping[str, Any]) -> Iterator[str]:
    """A message for each setting of the wrong shape. Its reader checks a plain text or flag."""
    for key, value in settings.items():
        if key in _TABLES and not isinstance(value, dict):
            yield f"{key} must be a table, headed [{key}]"
        inner = value.items() if isinstance(value, dict) else ()
        for name, own in ((key, value), *((f"{key}.{name}", own) for name, own in inner)):
            if name in _SHAPES and not _SHAPES[name][0](own):
                yield f"{name} must be {_SHAPES[name][1]}"
