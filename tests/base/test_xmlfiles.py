import pytest

from metis.base import xmlfiles
from metis.base.errors import MetisError
from metis.base.xmlfiles import read_elements, text_of


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "windows-1252"])
def test_elements_come_with_their_lines_and_without_prefixes(encoding):
    text = (
        f'<?xml version="1.0" encoding="{encoding}"?><r xmlns:t="urn:t">\n'
        '<t:e xml:lang="es">a<e>ñ</e>o</t:e>\n<other>x</other><e/></r>'
    )
    found = read_elements(text.encode(encoding), "f", ("e",))
    assert [(line, e.get("lang"), text_of(e)) for line, e in found] == [
        (2, "es", "año"),
        (3, None, ""),
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE e [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><e>&b;</e>', 'f:1: the entity "b"'),
        ('<!DOCTYPE e [<!ENTITY a SYSTEM "beside.txt">]><e>&a;</e>', 'the entity "a"'),
        ("<e>" * 201, "nested more than 200"),
        ("<e>\n<b></e>", "not well-formed.*line 2"),
        ('<?xml version="1.0" encoding="none"?><e/>', "not well-formed"),
        ("", "not well-formed"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(MetisError, match=message):
        list(read_elements(text.encode(), "f", ("e",)))


def test_the_size_limit_is_for_one_element(monkeypatch):
    monkeypatch.setattr(xmlfiles, "MAX_RECORD_BYTES", 1 << 20)
    entry = b"<e>" + b"x" * 300_000 + b"</e>"
    assert len(list(read_elements(b"<r>" + entry * 10 + b"</r>", "f", ("e",)))) == 10
    with pytest.raises(MetisError, match="larger than 1 MB"):
        list(read_elements(b"<e>" + entry * 10 + b"</e>", "f", ("e",)))
