import pytest
from hypothesis import given
from hypothesis import strategies as st

from metis.segmentation.tokens import Kind, Tokenizer

tokenize = Tokenizer(["sr", "etc"]).tokenize


@pytest.mark.parametrize(
    ("line", "tokens"),
    [
        ("¿Vienes, Ana?", "¿|Vienes|,|Ana|?"),
        ("El Sr. J. Ruiz, etc.", "El|Sr.|J.|Ruiz|,|etc."),
        ("en EE.UU. hoy.", "en|EE.UU.|hoy|."),
        ("franco-alemán, O'Brien y COVID-19", "franco-alemán|,|O'Brien|y|COVID-19"),
        ("3.400,50 € o 1 000 000 a las 19:30.", "3.400,50|€|o|1 000 000|a|las|19:30|."),
        ("en 2020 100 casas", "en|2020|100|casas"),
        ("el 1.º y el 50%", "el|1.º|y|el|50|%"),
        ("bueno... y/o", "bueno|...|y|/|o"),
        ("ven\u00adtana nin\u0303o ﬁesta", "ventana|niño|fiesta"),
        ("a \ud800", "a|\ufffd"),
        (" \t\u200b", ""),
    ],
    ids=ascii,
)
def test_tokens(line: str, tokens: str) -> None:
    assert "|".join(token.text for token in tokenize(line)) == tokens


@pytest.mark.parametrize(
    "text",
    [
        *("https://a.test/b_(c)?d=1&e=2", "www.casa.test/la-casa", "josé.p+casa@correo.test"),
        *("{cuenta}", "{{ a.b }}", "${casa}", "$(CASA)", ":nombre", "%s", "%1$s", "%(días)d"),
        *("<b>", "&amp;", "`la casa`", "--borrar-todo", "-v", "la_casa", "@casa", "#casa"),
        *("/usr/local/casa", "C:\\Mis\\casa", "casa.txt", "+34 912 345 678"),
        *("👨‍👩‍👧", "🇪🇸", "👍🏽"),
    ],
)
def test_protected(text: str) -> None:
    tokens = tokenize(f"mira {text}, vale")
    assert [token.text for token in tokens] == ["mira", text, ",", "vale"]
    assert tokens[1].kind is Kind.PROTECTED


@pytest.mark.parametrize(
    ("line", "protected"),
    [
        ("16 GB a 100 km/h y 5 mW", ["GB", "km/h", "mW"]),
        ("en 2010 ha ido a GB", []),
        ("a) la casa", ["a"]),
        ("b. La casa", ["b"]),
        ("a la casa (y) no", []),
    ],
)
def test_symbols_are_known_by_their_place(line: str, protected: list[str]) -> None:
    assert [token.text for token in tokenize(line) if token.kind is Kind.PROTECTED] == protected


@given(st.text() | st.text("a1 .,-@/:%{}<\u00ad\u0301"))
def test_tokens_and_gaps_make_up_the_line(line: str) -> None:
    reached = 0
    for token in tokenize(line):
        assert token.text
        assert token.gap == line[reached : token.start]
        reached = token.end
    assert all(rest.isspace() or rest in "\u00ad\u200b\u2060\ufeff" for rest in line[reached:])
