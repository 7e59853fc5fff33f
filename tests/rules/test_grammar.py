"""The rule language, from a file to the orders that its graph offers for a few tagged words."""

from itertools import product
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from metis._native import Chart, Item, Ranker
from metis.base.errors import MetisError
from metis.generation.english.generator import EnglishGenerator
from metis.generation.models import TargetModels
from metis.rules.grammar import Grammar
from metis.search.features import FeatureNames

WORDS = {
    "la": "DET function Number=Sing",
    "de": 'ADP function "de"',
    "casa": "NOUN Number=Sing",
    "casas": "NOUN Number=Plur",
    "mar": "NOUN Number=Sing mass",
    "roja": "ADJ Number=Sing",
    "muy": "ADV",
}
SWAP = "rule r\n match n=NOUN a=ADJ\n write a n\n"


def compiled(folder: Path, *texts: str) -> Grammar:
    files = [folder / f"{name}.rules" for name in "ab"[: len(texts)]]
    for path, text in zip(files, texts, strict=True):
        path.write_text(text, encoding="utf-8")
    return Grammar(files, EnglishGenerator.vocabulary, [], FeatureNames(["word"]))


def chart_of(grammar: Grammar, source: str) -> Chart:
    units = [
        (Item(grammar.numbers(WORDS[word].split()), word), at, at + 1, 0.0, True)
        for at, word in enumerate(source.split())
    ]
    return Chart(grammar.native, len(units), units)


def offered(grammar: Grammar, source: str, models: TargetModels) -> set[str]:
    """Every path, with each word standing for its own senses."""
    ranker = Ranker([models.ngrams["word"]], [1.0], 1, 1.0)

    def realize(word: str | None, row: int, *_: object) -> list:
        texts = [
            " ".join(word if part.word == "@" else part.word for part in wording.parts)
            for wording in grammar.rows[row].wordings
        ]
        return [(None, ranker.bag([([], [], text) for text in texts]))]

    chart = chart_of(grammar, source)
    chart.apply_marks()
    graph = chart.graph(realize)
    paths: list[set[str]] = []
    for kind, children, _, options, *_ in graph.nodes():
        below = [paths[child] for child in children]
        if kind == "and":
            paths.append({" ".join(filter(None, parts)) for parts in product(*below)})
        else:
            paths.append({text for (text,) in options}.union(*below))
    return paths[graph.root]


@pytest.mark.parametrize(
    ("rules", "source", "added"),
    [
        (SWAP, "la casa roja", {"la roja casa"}),
        (SWAP, "casa muy roja", set()),
        (SWAP + " agree n a Number", "casas roja", set()),
        (SWAP + " agree n a Number", "casa roja", {"roja casa"}),
        (
            SWAP + ' write a "of" n with 0.5  # a comment',
            "casa roja",
            {"roja casa", "roja of casa"},
        ),
        (SWAP.replace("a=ADJ", "a={ADV* ADJ}"), "casa muy muy roja", {"muy muy roja casa"}),
        (SWAP.replace("n=NOUN", "n=NOUN[!mass]"), "mar roja", set()),
        (SWAP.replace("n=NOUN", "<(DET) n=NOUN"), "casa roja", set()),
        (SWAP.replace("n=NOUN", "<(ADP DET) n=NOUN"), "de la casa roja", {"de la roja casa"}),
        (SWAP.replace("a=ADJ", "a=ADJ !>(ADV)"), "casa roja muy", set()),
        (SWAP.replace("n=NOUN a=ADJ", "^ n=NOUN a=ADJ $"), "casa roja", {"roja casa"}),
        (SWAP.replace("n=NOUN", "^ n=NOUN"), "la casa roja", set()),
        ("let N = NOUN | PROPN\n" + SWAP.replace("=NOUN", "=N[mass]"), "mar roja", {"roja mar"}),
        ('rule r\n match a=NOUN of="de" b=NOUN\n write b of:- a', "casa de mar", {"mar casa"}),
        ('let OF = "de"\nwhen ADP[OF] -> @ | -', "de mar", {"mar"}),
        ('let OF = "de"\nwhen [function !OF] -> @ | -', "de la mar", {"de mar"}),
        # A content word cannot be dropped or replaced.
        ("rule r\n match n=NOUN a=ADJ\n write n a:-", "casa roja", set()),
        ("when NOUN -> it", "casa", set()),
        ("when DET -> @ | the | -", "la casa", {"the casa", "casa"}),
        ("when DET[x] -> @ | -\nmark m\n match d=DET >([mass])\n set d[x]", "la mar", {"mar"}),
        ("when DET[x] -> @ | -\nmark m\n match d=DET >([mass])\n set d[x]", "la casa", set()),
        (
            "table t\n [Number=Plur] -> they\n . -> it\nrule r\n match n=NOUN\n write t(n) n",
            "casas",
            {"they casas"},
        ),
        (
            SWAP + 'rule s\n match a=NOUN of="de" b={NOUN ADJ}\n write b of:- a',
            "casa de mar roja",
            {"casa de roja mar", "mar roja casa", "roja mar casa"},
        ),
    ],
)
def test_rules_add_alternatives(
    tmp_path: Path, english_models: TargetModels, rules: str, source: str, added: set[str]
) -> None:
    assert offered(compiled(tmp_path, rules), source, english_models) == {source, *added}


def test_the_first_file_replaces_a_rule(tmp_path: Path, english_models: TargetModels) -> None:
    grammar = compiled(tmp_path, SWAP.replace("write a n", 'write "the" n a'), SWAP)
    assert offered(grammar, "casa roja", english_models) == {"casa roja", "the casa roja"}


def test_chunks_are_longest_matches(tmp_path: Path) -> None:
    grammar = compiled(tmp_path, "chunk N = head=NOUN\nchunk NP = DET? head=NOUN ADJ*")
    chunks = chart_of(grammar, "la casa roja de mar").chunks()
    assert chunks == [(1, 0, 3, 1), (-1, 3, 4, 3), (0, 4, 5, 4)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\nrul r", 'a.rules:2: unknown keyword "rul"; did you mean rule?'),
        (" match n=NOUN", "a.rules:1: this indented line has no rule above it"),
        ("rule r\n match n=NOUN", "a.rules:1: a rule needs one match, and a write"),
        (SWAP.replace("NOUN", "NOUM"), 'a.rules:2: unknown name "NOUM"; did you mean NOUN?'),
        (SWAP.replace("NOUN", "[NOUM]"), 'unknown part of speech "NOUM"'),
        (SWAP.replace("write a n", "write a"), "a.rules:3: n must be written exactly once"),
        (SWAP.replace("write a n", "write a n n"), "n must be written exactly once"),
        (SWAP.replace("write a n", 'write a n "house"'), '"house" is not a function word'),
        (SWAP.replace("write a n", 'write a n "@"'), "would translate twice"),
        (SWAP.replace("write a n", "write a n x"), '"x" is neither a capture nor a table'),
        (SWAP.replace("n=NOUN", "DET n=NOUN"), "must be in a capture"),
        (SWAP.replace("a=ADJ", "n=ADJ"), "n is captured twice"),
        (SWAP.replace("a=ADJ", "a=ADJ+"), "a cannot repeat"),
        (SWAP.replace("a=ADJ", "a=(ADV ADJ)"), "a may match several words"),
        (SWAP.replace("a=ADJ", ">(a=ADJ)"), "captured inside a context"),
        (SWAP.replace("a=ADJ", "a={ADJ"), 'expected "}", but found the end of the line'),
        (SWAP + " agree n x Number", 'a.rules:4: the pattern has no capture "x"'),
        ("rule r\n match n=NOUN?\n write n", "may match no word at all"),
        ("chunk NP = NOUN", 'no capture "head"'),
        ("when NOUN @", "expected a test, then ->"),
        ("when DET NOUN -> @", "must test one word"),
        ("when NOUN -> @plurl", 'unknown form "plurl"; did you mean plural?'),
        ("when NOUN -> @ @", "would translate the word twice"),
        ("when NOUN -> @:0", "a share above 0"),
        ("let A = DET NOUN\nwhen [A] -> @", "A is not a plain list"),
        ("let A = [A]\nwhen A -> @", "nest more than 20 deep"),
        ("let A = A\nwhen A -> @", "nest more than 20 deep"),
        ("when " + "(" * 5000 + " -> @", "nest more than 20 deep"),
        ('when "' + "|".join(f"w{n}" for n in range(2000)) + '" -> @', "more than 1024 words"),
    ],
    ids=lambda value: value[:40],
)
def test_errors_say_what_and_where(tmp_path: Path, text: str, message: str) -> None:
    with pytest.raises(MetisError) as raised:
        compiled(tmp_path, text)
    assert message in str(raised.value)


SYMBOLS = [*'(){}[]<>|?*+^$.=:-"@!', "n", "a=", "NOUN", "[x]", "[F=n]", '"of"', "with", "!<(", "1"]
SOUP = st.lists(st.sampled_from(SYMBOLS), max_size=6).map(" ".join)


@given(pattern=SOUP, output=SOUP, form=st.sampled_from(["rule r|write", "mark m|set"]))
def test_any_text_compiles_or_is_refused_with_its_place(
    tmp_path_factory: pytest.TempPathFactory, pattern: str, output: str, form: str
) -> None:
    head, action = form.split("|")
    for match, ending in ((pattern, ""), ("", output)):
        text = f"{head}\n match n=NOUN {match}\n {action} n {ending}"
        try:
            compiled(tmp_path_factory.getbasetemp(), text)
        except MetisError as error:
            assert str(error).startswith("a.rules:")
