"""The product's promise, checked for all paths of real graphs at once: each source word is covered
once, and only function words are inserted or dropped."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from metis import Translator
from metis.engine import Stages
from metis.generation.english.generator import EnglishGenerator
from metis.rules.grammar import FUNCTION_WORD

SENTENCES = [
    "No se lo he dicho nunca a la hermana mayor del alcalde.",
    "¿Por qué no quieres que vengan los niños pequeños el 3 de mayo de 2021?",
    "Ayer se vendieron dos millones de coches eléctricos, según dijo el ministro de Industria.",
    "A Marta le gustan las casas más antiguas de la ciudad, a pesar de su precio.",
    "Dámelo antes de irte, porque hace tres años que no hay pan en https://pan.test.",
    "Se dio cuenta de que «el sistema de salud público» ya no tiene en cuenta 25,5 €.",
]
WORDS = sorted({word for sentence in SENTENCES for word in sentence.split()})
FUNCTION_WORDS = {word.lower() for word in EnglishGenerator.vocabulary.function_words}


def check_graph(stages: Stages) -> None:
    droppable = {
        (start, end)
        for item, start, end, *_ in stages.units.units
        if FUNCTION_WORD in item.meaning.facts
    }
    covered: list[list[int]] = []  # by each node, on every path through it
    for kind, children, _, options, start, end, covers, _ in stages.graph.nodes():
        if kind == "and":
            covered.append(sorted(word for child in children for word in covered[child]))
        elif kind == "or":
            assert all(covered[child] == covered[children[0]] for child in children)
            covered.append(covered[children[0]])
        else:
            covered.append(list(range(start, end)) if covers else [])
            assert options
            for choices in options:
                senses = [choice for choice in choices if choice.sense]
                assert len(senses) <= covers
                if covers and not any(choice.sense.target for choice in senses):
                    assert (start, end) in droppable
                for word in (w for choice in choices if not choice.sense for w in choice.words):
                    assert {word.lemma.lower(), word.form.lower()} & FUNCTION_WORDS, word
    assert covered[stages.graph.root] == list(range(len(stages.words)))


def check_line(translator: Translator, line: str) -> None:
    for sentence in translator._sentences(line):
        stages = translator._engine.stages(sentence)
        assert sorted({word.token for word in stages.words}) == list(range(len(sentence.tokens)))
        check_graph(stages)


def test_sentences(translator: Translator) -> None:
    check_line(translator, " ".join(SENTENCES))


@settings(max_examples=60)
@given(words=st.lists(st.sampled_from(WORDS), min_size=1, max_size=14))
def test_words_in_any_order(translator: Translator, words: list[str]) -> None:
    check_line(translator, " ".join(words))


OTHER_PAIRS = {
    "ca-en": "no hi en va vam haver ha dir-li se'n anar d'ell l'hi Joan el meu pas % 3r que ?",
    "de-en": "er hat nicht das alte Haus im Dorf gekauft , weil sie sich fängt an zu lesen wird ?",
    "nl-en": "hij heeft niet het oude huis in gekocht , omdat zij zich er op belt te lezen zal ?",
    "el-en": "δεν θα να του το δώσει ο Νίκος στην παλιά πόλη , που είχε γράψει πιο της ;",
}


@pytest.mark.parametrize("pair", OTHER_PAIRS)
def test_other_pairs(pair: str) -> None:
    translator = Translator(pair)

    @settings(max_examples=80)
    @given(st.lists(st.sampled_from(OTHER_PAIRS[pair].split()), min_size=1, max_size=9))
    def check(words: list[str]) -> None:
        check_line(translator, " ".join(words))

    check()
