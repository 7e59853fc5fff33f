import gzip
import string

import pytest

from dictionaries.importers import apertium, cldr, dacco, dictd, ding, multiwordnet, tei
from dictionaries.importers.apertium import parse_analysis
from dictionaries.importers.link import Link, Material
from dictionaries.pivots import compose
from metis.analysis.transducer import Section, Transducer
from metis.base.errors import MetisError


def plain(links):
    return {(link.source, link.source_pos, link.target) for link in links}


def dictd_files(*articles):
    digits = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
    index, text = "", b""
    for article in map(str.encode, articles):
        span = [digits[n // 64] + digits[n % 64] for n in (len(text), len(article))]
        index += "word\t" + "\t".join(span) + "\n"
        text += article
    return {"x.index": index.encode(), "x.dict.dz": gzip.compress(text)}


def test_dictd_leaves_out_pronunciations_notes_and_definitions():
    files = dictd_files(
        "Bank /baŋk/ <n, fem>\n1. banco, escaño 2.\nein Sitz\n 3.\nnoch einer\n2. banca (dinero)\n",
        "alto, alta /a/ /b/ <adj>\nhoch <adj>\neine Erklärung\n",
        "ir /iɾ/\ngehen\n",
    )
    assert plain(dictd.read(Material(files))) == {
        *(("Bank", "NOUN", target) for target in ("banco", "escaño", "banca")),
        ("alto", "ADJ", "hoch"),
        ("alta", "ADJ", "hoch"),
        ("ir", "", "gehen"),
    }


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"x.index": b"word\t?\tA\n"}, "x.index:1: expected"),
        ({"x.index": b"word\tzz\tB\n"}, "x.index:1: the entry lies beyond"),
        ({"x.dict.dz": b"text"}, "x.dict.dz is damaged"),
    ],
)
def test_damaged_dictd(change, message):
    with pytest.raises(MetisError, match=message):
        list(dictd.read(Material(dictd_files("a\nb\n") | change)))


def test_ding_leaves_out_forms_and_objects():
    text = (
        "# a :: comment\n"
        "Hut {m} (Kleidung; Mode) | Hüte {pl} | Strohhut {m} :: hat; lid [slang] | hats | boater\n"
        "jdn./etw. sehen {vt} | sehend :: to see sb./sth. {saw; seen} | seeing\n"
    )
    links = list(ding.read(Material({"de-en": text.encode()})))
    assert [link[:3] for link in links] == [
        ("Hut", "NOUN", "hat"),
        ("Hut", "NOUN", "lid"),
        ("Strohhut", "NOUN", "boater"),
        ("sehen", "VERB", "see"),
    ]
    assert links[0].weight > links[1].weight


def test_dacco():
    text = """<dictionary><Entry>peu<nouns><translations>
        <translation>foot / base (of a lamp)<example>x</example></translation>
        </translations></nouns><expressions>anar a peu
        <translations><translation>to walk</translation></translations>
        </expressions></Entry></dictionary>"""
    assert plain(dacco.read(Material({"p.dic": text.encode()}))) == {
        ("peu", "NOUN", "foot"),
        ("peu", "NOUN", "base"),
        ("anar a peu", "VERB", "walk"),
    }
    with pytest.raises(MetisError, match=r"p\.dic is not well-formed"):
        list(dacco.read(Material({"p.dic": text.encode()[:-5]})))


def test_multiwordnet_joins_both_kinds_of_id():
    rows = {"n#1": "casa_de_campo", "v#00700000": "ver", "n#2": "Sevilla Hispalis", "n#9": "nada"}
    spanish = "".join(f'INSERT INTO s VALUES ("{id}","{w}",NULL);\n' for id, w in rows.items())
    english = "VALUES ('n#1',' cottage ',NULL);\nVALUES ('n#2',' Seville ',NULL);"
    kinds = ("noun", "verb", "adj", "adv")
    princeton = {f"{part}.{kind}": b"  licence\n" for part in ("data", "index") for kind in kinds}
    princeton["data.verb"] = b"00700018 39 v 02 see 0 look_at 1 000 | gloss\n"
    extras = {"english": {"english_synset.sql": english.encode()}, "princeton": princeton}
    assert plain(multiwordnet.read(Material({"spanish_synset.sql": spanish.encode()}, extras))) == {
        ("casa de campo", "NOUN", "cottage"),
        ("ver", "VERB", "see"),
        ("ver", "VERB", "look at"),
        ("Sevilla", "PROPN", "Seville"),
    }


def test_cldr():
    assert plain(cldr.read(Material({}, languages=("es", "en")))) >= {
        ("Alemania", "PROPN", "Germany"),
        ("alemán", "ADJ", "German"),
        ("enero", "NOUN", "January"),
        ("Londres", "PROPN", "London"),
    }


def test_apertium_files_a_feminine_under_its_own_form(monkeypatch):
    tags = ("<n>", "<m>", "<f>", "<sg>", "<vblex>", "<np>", "<ant>")

    def symbols(text):
        for index, tag in enumerate(tags):
            text = text.replace(tag, chr(index + 1))
        return [ord(letter) if letter >= " " else -ord(letter) for letter in text]

    def transducer(*pairs):
        arcs = [[], []]
        for left, right in pairs:
            state = 0
            for label in [(x, 0) for x in symbols(left)] + [(0, x) for x in symbols(right)]:
                arcs[state].append((*label, len(arcs)))
                state = len(arcs)
                arcs.append([])
            arcs[state].append((0, 0, 1))
        return Transducer("toy", tags, (Section("main", 0, frozenset([1]), arcs),))

    by_name = {
        "forms.bin": transducer(("rey<n><f><sg>", "reina")),
        "words.bin": transducer(
            ("rey<n><m>", "king<n>"),
            ("rey<n><f>", "queen<n>"),
            ("echar# de menos<vblex>", "miss<vblex>"),
            ("Juan<np><ant>", "John<np><ant>"),
        ),
    }
    monkeypatch.setattr(apertium, "read_transducer", lambda _, name: by_name[name])
    always = {("rey", "NOUN", "king"), ("echar de menos", "VERB", "miss")}
    assert plain(apertium.read(Material({"words.bin": b""}))) == always
    with_forms = Material({"words.bin": b""}, {"head_forms": {"forms.bin": b""}})
    assert plain(apertium.read(with_forms)) == always | {("reina", "NOUN", "queen")}


def test_a_pivot_sums_over_middle_words_of_the_same_part_of_speech():
    def links(*rows):
        return [Link(source, pos, target, pos) for source, pos, target in map(str.split, rows)]

    first = links("coche NOUN Auto", "coche NOUN Wagen")
    second = links("Auto NOUN car", "Wagen NOUN car", "Wagen NOUN cart", "Wagen VERB dare")
    weights = {link.target: link.weight for link in compose(first, second)}
    assert weights == {"car": 0.75, "cart": 0.25}


def test_a_homonyms_number_is_no_part_of_its_lemma():
    assert parse_analysis("vara¹<vblex><inf>").lemma == "vara"


def test_tei_takes_the_bodys_language_and_one_language_of_translations():
    text = """<TEI><teiHeader xml:lang="en"/><text><body xml:lang="it"><entry>
        <form><orth>gatto</orth></form><gramGrp><pos>n</pos></gramGrp><sense>
        <cit type="trans" xml:lang="fr"><quote>chat</quote></cit>
        <cit type="trans" xml:lang="en"><quote>cat</quote></cit>
        </sense></entry></body></text></TEI>"""
    material = Material({"words.tei": text.encode()}, languages=("it", "en"))
    assert tei.languages(material) == ("it", "en")
    assert plain(tei.read(material)) == {("gatto", "NOUN", "cat")}
