from pathlib import Path

import numpy as np

from lm_build.corpus import TaggedWord, read_corpus, shard_path, write_shard
from lm_build.counting import model_spellings, number_shard, truecased, write_stream

TEXT = """
The/AT0 cat/NN1 met/VVD President/NP0 Lee/NP0 in/PRP 1999/CRD
President/NP0 Lee/NP0 said/VVD ,/PUN "/PUQ The/AT0 president/NN1 is/VBZ French/AJ0
"/PUQ French/AJ0 cats/NN2 like/VVB the/AT0 President/NP0 Lee/NP0
NATO/NN1 met/VVD Zorblat/NP0
"""
SENTENCES = [
    [TaggedWord(form, form.lower(), tag) for form, tag in (w.split("/") for w in line.split())]
    for line in TEXT.strip().splitlines()
]


def test_what_the_word_model_sees(tmp_path: Path) -> None:
    write_shard(tmp_path / "0", SENTENCES[:1])
    write_shard(tmp_path / "1", SENTENCES[1:])
    corpus, _ = truecased([number_shard(tmp_path / name) for name in "01"], tmp_path / "codes")
    vocabulary, counts = write_stream(corpus, model_spellings(corpus)["word"], tmp_path / "words")
    stream = np.fromfile(tmp_path / "words", np.int32)
    assert counts.tolist() == np.bincount(stream).tolist()
    assert " ".join(vocabulary[number] for number in stream) == (
        "<s> the cat met President Lee in <year> </s> "
        '<s> President Lee said , " the president is French </s> '
        '<s> " French cats like the President Lee </s> '
        "<s> NATO met <name> </s>"
    )


def test_shards_read_back_in_order(tmp_path: Path) -> None:
    last = [[TaggedWord("Went", "go", "VVD"), TaggedWord("é", "é", "UNC")]]
    write_shard(shard_path(tmp_path, 10), last)
    write_shard(shard_path(tmp_path, 9), SENTENCES)
    assert list(read_corpus(tmp_path)) == SENTENCES + last
