"""A tiny tagged corpus, indexed for real, and source clauses made without a tagger."""

from collections.abc import Callable
from pathlib import Path

import pytest

from lm_build.corpus import TaggedWord, shard_path, shards, write_shard
from lm_build.index.building import build_index
from lm_build.index.english import ENGLISH
from metis.analysis.readings import Reading
from metis.lookup.meanings import Meaning
from metis.proposers.elements import Element, Group, make_term
from metis.proposers.index import CorpusIndex
from metis.proposers.tags import CONTENT
from metis.structure.chunks import Chunk
from metis.structure.clauses import Clause

CORPUS = {
    "the/AT0 farmer/NN1 sold/VVD/sell the/AT0 red/AJ0 car/NN1 ./PUN": 30,
    "the/AT0 farmer/NN1 sold/VVD/sell a/AT0 boat/NN1 in/PRP the/AT0 town/NN1 ./PUN": 10,
    "the/AT0 health/NN1 system/NN1 failed/VVD/fail ./PUN": 9,
    "the/AT0 system/NN1 of/PRF health/NN1 failed/VVD/fail ./PUN": 1,
    "the/AT0 end/NN1 of/PRF the/AT0 war/NN1 came/VVD/come ./PUN": 10,
    "Mary/NP0 's/POS house/NN1 is/VBZ/be not/XX0 big/AJ0 ./PUN": 10,
    "we/PNP listened/VVD/listen to/PRP the/AT0 radio/NN1 ./PUN": 40,
    "they/PNP visited/VVD/visit the/AT0 town/NN1 ./PUN": 60,
}


@pytest.fixture(scope="session")
def index(tmp_path_factory: pytest.TempPathFactory) -> CorpusIndex:
    folder: Path = tmp_path_factory.mktemp("index")
    sentences = [
        [
            TaggedWord(form, lemma[0] if lemma else form.lower(), tag)
            for form, tag, *lemma in (word.split("/") for word in sentence.split())
        ]
        for sentence, count in CORPUS.items()
        for _ in range(count)
    ]
    write_shard(shard_path(folder, 0), sentences)
    build_index(shards(folder), ENGLISH, folder, 1)
    return CorpusIndex(folder)


@pytest.fixture(scope="session")
def parse() -> Callable[[str], tuple[list[Group], list[Clause]]]:
    """From "NP the/DET *car|auto/NOUN/fact, VG ...", where * marks a head and NP! the subject."""

    def parse(text: str) -> tuple[list[Group], list[Clause]]:
        groups, chunks = [], []
        verb = subject = None
        at = 0
        for label, *words in map(str.split, text.split(",")):
            elements = []
            for word in words:
                senses, tag, *facts = word.lstrip("*").split("/")
                facts += [] if tag in CONTENT else ["function"]
                term = make_term(tag, senses.split("|"), frozenset(facts))
                elements.append(Element(at, at + 1, at, term))
                at += 1
            head = next((n for n, word in enumerate(words) if word[0] == "*"), 0)
            start, tags = elements[0].start, tuple(e.term.tag for e in elements)
            groups.append(Group(label.rstrip("!"), start, at, elements, head, tags))
            meaning = Meaning("", Reading("", "", ""), (), elements[head].term.facts)
            chunks.append(Chunk(label.rstrip("!"), start, at, start + head, meaning))
            verb = chunks[-1] if label == "VG" else verb
            subject = chunks[-1] if label == "NP!" else subject
        return groups, [Clause(tuple(chunks), verb, subject)]

    return parse
