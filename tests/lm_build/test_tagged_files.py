"""BNC XML and CoNLL-U corpora."""

import gzip

import pytest

from lm_build.corpus import read_corpus
from lm_build.custom import build_user_model, find_user_model
from lm_build.tagged_files import reader_for, store_tagged
from metis.base.errors import MetisError
from metis.proposers.index import open_index

SENTENCE = """<s n="1"><c c5="PUQ">‘</c><mw c5="AV0"><w c5="PRF" hw="of">Of </w>
<w c5="NN1" hw="course">course</w></mw><c c5="PUN">, </c><w c5="NN2" hw="café">cafés </w><pause/>
<w c5="VVD-VVN" hw="feed">fed </w><gap desc="name"/><w c5="PNP" hw="he">him</w><c c5="PUN">.</c></s>
"""
HEAD = '<?xml version="1.0" encoding="UTF-8"?>\n<bncDoc><teiHeader>A title</teiHeader><wtext>\n'
TAIL = "</wtext></bncDoc>\n"
BNC = HEAD + SENTENCE + TAIL
CONLLU = """# text = She can't sell cafés
1 She she PRON PRP _ 4 nsubj _ _
2-3 can't _ _ _ _ _ _ _ _
2 ca can AUX MD _ 4 aux _ _
3 n't not PART _ _ 4 advmod _ _
4 sell sell VERB _ VerbForm=Inf 0 root _ _
4.1 sell sell VERB _ _ _ _ _ _
5 cafés café NOUN NN2 _ 4 obj _ _
""".replace(" ", "\t")


def stored(tmp_path, data, name="corpus"):
    (path := tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
    store_tagged({path: reader_for(path, None)}, None, tmp_path / "model")
    return [" ".join(map("/".join, words)) for words in read_corpus(tmp_path / "model")]


@pytest.fixture(autouse=True)
def empty_home(tmp_path, monkeypatch):
    monkeypatch.setenv("METIS_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("METIS_ARCHIVES", raising=False)
    (tmp_path / "model").mkdir()


SAVED_AS = [
    str.encode,
    lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    lambda text: text.encode("utf-16"),
    lambda text: gzip.compress(text.encode()),
]


@pytest.mark.parametrize("save", SAVED_AS)
def test_bnc_keeps_its_own_tags(tmp_path, save):
    assert stored(tmp_path, save(BNC)) == [
        '"/"/PUQ Of/of/PRF course/course/NN1 ,/,/PUN '
        "cafés/café/NN2 fed/feed/VVD him/him/PNP ././PUN"
    ]


@pytest.mark.parametrize("save", SAVED_AS)
def test_conllu_may_have_penn_claws_or_universal_tags(tmp_path, save):
    assert stored(tmp_path, save(CONLLU)) == [
        "She/she/PNP can/can/VM0 not/not/XX0 sell/sell/VVI cafés/café/NN2"
    ]


def test_tags_that_both_sets_have_are_told_apart(tmp_path):
    rows = ("1 runs run VERB VBZ", "2 is be AUX VBZ", "3 in in ADP PRP")
    text = "".join(f"{row} _ _ _ _ _\n" for row in rows).replace(" ", "\t")
    assert stored(tmp_path, text) == ["runs/run/VVZ is/be/VBZ in/in/PRP"]


def test_plain_text_is_neither(tmp_path):
    (path := tmp_path / "text").write_text("# Notes\n1\tThe first point is <b>this</b>.\n")
    assert reader_for(path, None) is None


def with_entities(declarations, use):
    return f"<!DOCTYPE bncDoc [{declarations}]>\n<bncDoc><s><w c5='NN1'>{use}</w></s></bncDoc>"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (BNC.replace("</mw>", ""), r"corpus is not well-formed XML .*line 5"),
        (HEAD + SENTENCE, r"corpus is not well-formed XML .*line 6"),
        (BNC.replace("NN2", "NOUN"), 'corpus:3: "NOUN" is not a CLAWS5 tag'),
        (BNC.replace('c5="NN2"', ""), "corpus:3: a word .* has no c5 tag"),
        ('<?xml version="1.0"?><html/>', "this file is <html>"),
        (with_entities('<!ENTITY a "ha"><!ENTITY b "&a;&a;">', "&b;"), 'corpus:1: the entity "b"'),
        (with_entities('<!ENTITY a SYSTEM "other.txt">', "&a;"), 'corpus:1: the entity "a"'),
        (CONLLU.replace("\tobj", ""), "corpus:8: .* 10 columns .* has 9"),
        (CONLLU + CONLLU, "corpus:10: expected word 6"),
        (CONLLU.replace("VERB", "VRB"), 'corpus:6: "VRB" is not a universal part of speech'),
    ],
)
def test_a_malformed_file_is_named_with_its_line(tmp_path, data, message):
    with pytest.raises(MetisError, match=message):
        stored(tmp_path, data)


def test_a_model_gets_an_index_and_outlasts_bad_corpora(tmp_path):
    def build(text):
        (path := tmp_path / "corpus.xml").write_text(text, encoding="utf-8")
        return build_user_model("own", "en", [path], jobs=1, offline=True)

    build(HEAD + SENTENCE * 150 + TAIL)
    with pytest.raises(MetisError, match="not well-formed"):
        build(HEAD + SENTENCE * 150)
    with pytest.raises(MetisError, match=r"has 8 words .* at least 1,000 are needed"):
        build(BNC)
    assert open_index(find_user_model("own")).clauses("feed", 3)[0].frequency == 150
