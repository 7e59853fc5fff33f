"""DOCX and ODT, made and read by python-docx and odfpy, and opened in LibreOffice."""

import io
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import docx
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from odf import opendocument, teletype, text

from metis import MetisError, Translator

LINK = (
    '<w:p {}><w:r><w:t xml:space="preserve">Pan y </w:t></w:r>'
    '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
    '<w:r><w:instrText>HYPERLINK \\l "perro"</w:instrText></w:r>'
    '<w:r><w:fldChar w:fldCharType="separate"/></w:r><w:r><w:t>queso blanco</w:t></w:r>'
    '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
    '<w:r><w:tab/><w:t xml:space="preserve">el </w:t></w:r>'
    '<w:bookmarkStart w:id="1" w:name="perro"/><w:r><w:t>perro</w:t></w:r><w:bookmarkEnd w:id="1"/>'
    '<w:hyperlink w:anchor="perro"><w:r><w:t xml:space="preserve"> negro</w:t></w:r></w:hyperlink>'
    "</w:p>"
)


def word_document() -> bytes:
    document = docx.Document()
    paragraph = document.add_paragraph("El co", "Heading 1")
    paragraph.add_run("che ")
    paragraph.add_run("rojo").bold = True
    paragraph._p.addnext(parse_xml(LINK.format(nsdecls("w"))))
    document.add_paragraph("el perro", "macro")
    document.add_table(1, 1).cell(0, 0).text = "pan < queso"
    document.sections[0].header.paragraphs[0].text = "La ventana"
    document.save(saved := io.BytesIO())
    return saved.getvalue()


def open_document() -> bytes:
    document = opendocument.OpenDocumentText()
    paragraph = text.P(text="El ")
    paragraph.addElement(text.Span(text="coche"))
    paragraph.addElement(note := text.Note(noteclass="footnote"))
    note.addElement(text.NoteCitation(text="1"))
    note.addElement(body := text.NoteBody())
    body.addElement(text.P(text="La ventana"))
    paragraph.addText(" ")
    paragraph.addElement(text.A(href="#perro", text="rojo"))
    paragraph.addElement(text.Tab())
    paragraph.addText("pan < queso")
    document.text.addElement(paragraph)
    document.write(saved := io.BytesIO())
    return saved.getvalue()


def test_docx(translator: Translator) -> None:
    source = word_document()
    output = translator.translate_bytes(source, "docx")
    document = docx.Document(io.BytesIO(output))
    heading, link, code = document.paragraphs
    assert [(r.text, r.bold) for r in heading.runs] == [
        ("The ", None),
        ("red", True),
        (" car", None),
    ]
    assert (heading.style.name, code.text) == ("Heading 1", "el perro")
    assert link.text == "Bread and white cheese\tthe black dog"
    leaves = [e.text or e.tag.partition("}")[2] for e in link._p.iter() if len(e) == 0]
    assert leaves == [
        *("Bread and ", "fldChar", 'HYPERLINK \\l "perro"', "fldChar", "white cheese", "fldChar"),
        *("tab", "the ", "black", " ", "bookmarkStart", "dog", "bookmarkEnd"),
    ]
    assert document.tables[0].cell(0, 0).text == "bread < cheese"
    assert document.sections[0].header.paragraphs[0].text == "The window"
    before, after = (zipfile.ZipFile(io.BytesIO(data)) for data in (source, output))
    assert after.namelist() == before.namelist()
    assert after.read("docProps/thumbnail.jpeg") == before.read("docProps/thumbnail.jpeg")


def test_odt(translator: Translator) -> None:
    output = translator.translate_bytes(open_document(), "odt")
    body = opendocument.load(io.BytesIO(output)).text
    assert teletype.extractText(body) == "The red car1The window\tbread < cheese"
    assert [str(body.getElementsByType(kind)[0]) for kind in (text.A, text.Span)] == ["red", "car"]
    first = zipfile.ZipFile(io.BytesIO(output)).infolist()[0]
    assert (first.filename, first.compress_type) == ("mimetype", zipfile.ZIP_STORED)


@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_results_open_in_libreoffice(translator: Translator, tmp_path: Path) -> None:
    for name, data in (("a.docx", word_document()), ("b.odt", open_document())):
        (tmp_path / name).write_bytes(translator.translate_bytes(data, name[2:]))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "txt:Text", "a.docx", "b.odt"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for name in ("a.txt", "b.txt"):
        shown = (tmp_path / name).read_text("utf-8")
        assert "The red car" in shown and "bread < cheese" in shown


def archive(parts: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(saved := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, data in parts.items():
            packed.writestr(name, data)
    return saved.getvalue()


@pytest.mark.parametrize(
    ("format", "part"), [("docx", "word/document.xml"), ("odt", "content.xml")]
)
def test_bad_files_are_refused(translator: Translator, format: str, part: str) -> None:
    for data, message in (
        (b"el perro", "is damaged or not"),
        (word_document()[:-100], "is damaged or not"),
        (b"\xd0\xcf\x11\xe0", "has a password"),
        (archive({"a.txt": b"pan"}), "is not a text document"),
        (archive({part: b"<a/>", "a.png": bytes(5 << 20)}), "200 times its size"),
        (archive({part: b"<a>" * 300}), "nested more than 200"),
        (archive({part: b'<!DOCTYPE a [<!ENTITY b "&c;&c;">]><a/>'}), "the entity"),
    ):
        with pytest.raises(MetisError, match=message):
            translator.translate_bytes(data, format)


def test_a_missing_extra_is_named(translator: Translator, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setitem(sys.modules, "lxml", None)
    monkeypatch.delitem(sys.modules, "metis.documents.docx", raising=False)
    with pytest.raises(MetisError, match=r"need lxml.*metis-mt\[documents\]"):
        translator.translate_bytes(b"", "docx")
