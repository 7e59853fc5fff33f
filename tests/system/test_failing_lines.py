"""A defect that one line meets is reported, and costs no other line."""

import io
import json
from contextlib import closing

import docx
import pytest
from click.testing import CliRunner
from odf import opendocument, teletype
from odf import text as odf_text
from starlette.testclient import TestClient

from metis import MetisError
from metis.cli import main
from metis.documents.projection import project
from metis.engine import Engine
from metis.server.app import make_app
from metis.server.desk import Desk
from metis.server.limits import Limits
from metis.server.service import Order, Service

GOOD, BAD = "El perro duerme.", "El gato explota."
CAUSE = "IndexError: planted"


@pytest.fixture(autouse=True)
def _defect(translator, monkeypatch):
    stages_of_all = Engine.stages_of_all

    def failing(self, sentences):
        if any(token.text == "explota" for own in sentences for token in own.tokens):
            raise IndexError("planted")
        return stages_of_all(self, sentences)

    monkeypatch.setattr(Engine, "stages_of_all", failing)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_the_line_is_named_and_copied_and_the_rest_is_written(translator, tmp_path, jobs):
    lines = [BAD if number in (2, 700) else GOOD for number in range(1, 801)]
    source, target = tmp_path / "in.txt", tmp_path / "out.txt"
    source.write_text("\n".join(lines) + "\n")
    command = ["translate", "--pair", "es-en", "--jobs", jobs, str(source), "-o", str(target)]
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 1
    for number in (2, 700):
        assert f"in.txt:{number}: copied, because translating it failed" in result.stderr
    assert "2 of the lines" in result.stderr
    good = translator.translate(GOOD)
    assert target.read_text().splitlines() == [good if line == GOOD else BAD for line in lines]


def test_the_copy_is_the_only_entry_of_its_nbest_list():
    command = ["translate", "--pair", "es-en", "--nbest", "3"]
    result = CliRunner().invoke(main, command, input=f"{GOOD}\n{BAD}\n{GOOD}\n")
    rows = [row.split(" ||| ")[:2] for row in result.stdout.splitlines()]
    assert [text for number, text in rows if number == "1"] == [BAD]
    assert rows[-1][0] == "2"
    assert result.exit_code == 1
    assert "standard input:2: " in result.stderr


def test_python_callers_get_an_error_unless_they_ask_otherwise(translator):
    with pytest.raises(MetisError, match=r"line 2 could not be translated \(IndexError: planted"):
        list(translator.translate_lines([GOOD, BAD]))
    with pytest.raises(MetisError, match="line 3 could not be translated"):
        translator.translate(f"{GOOD}\r\n\r\n{BAD}")
    with pytest.raises(MetisError, match="the text:2 could not be translated"):
        translator.translate(f"<p>{GOOD}\n<p>{BAD}", "html")
    failures = []
    text = translator.but(on_failure=failures.append).translate(f"{GOOD}\n{BAD}")
    assert text == f"{translator.translate(GOOD)}\n{BAD}"
    assert [(own.line, own.text, own.cause) for own in failures] == [(2, BAD, CAUSE)]


def test_evaluate_scores_the_copy(tmp_path):
    (tmp_path / "es").write_text(f"{GOOD}\n{BAD}\n")
    (tmp_path / "en").write_text("The dog sleeps.\nThe cat explodes.\n")
    files = ["--source", f"{tmp_path}/es", "--reference", f"{tmp_path}/en", "-o", f"{tmp_path}/out"]
    result = CliRunner().invoke(main, ["evaluate", "--pair", "es-en", *files, "--json"])
    assert result.exit_code == 1
    assert "es:2: copied" in result.stderr
    assert 0 < json.loads(result.stdout)["systems"]["metis"]["chrf"] < 100
    assert (tmp_path / "out").read_text().splitlines()[1] == BAD


MARKED = "El <b>gato</b> explota."
CUES = f"1\n00:01.000 --> 00:02.000\n{GOOD}\n\n2\n00:03.000 --> 00:04.000\n{GOOD}\n{MARKED}\n"
XLIFF = f"""

<xliff version="1.2"><file><body>
<trans-unit id="1">
<source>{GOOD}
El <g id="1">gato</g> explota.</source></trans-unit></body></file></xliff>"""
PO = f'msgid "{GOOD}"\nmsgstr ""\n\nmsgctxt "a"\nmsgid "{GOOD}\\n{MARKED}"\nmsgstr ""\n'


@pytest.mark.parametrize(
    ("format", "document", "lines", "kept"),
    [
        ("html", f"<h1>{GOOD}</h1>\n<p>{MARKED} {GOOD}</p>", [2], f"<p>{MARKED} "),
        ("html", f"<p>{GOOD}</p>\r\n<p>{BAD}</p>\r\n<p>{BAD}</p>", [2, 3], f"<p>{BAD}</p>"),
        ("html", f"<p>\n<a\n>{GOOD}</a\n><!--\n--> <code>\n</code><br>\n{MARKED}", [7], MARKED),
        ("html", f'<p>{GOOD}\n<img\nalt="{BAD}">', [3], f'alt="{BAD}"'),
        ("markdown", f"# {GOOD}\n\n> {GOOD}\n> El *gato* explota.\n", [4], "> El *gato* explota."),
        ("markdown", f"---\na: b\n---\n{GOOD}\n\n<div>\n<p>{MARKED}\n", [7], MARKED),
        ("wrapped", f"{GOOD}\n\n\n{GOOD}\n  {BAD}\n", [5], f"\n  {BAD}\n"),
        ("text", f"{GOOD}\n{BAD}\n", [2], BAD),
        ("srt", CUES, [8], MARKED),
        ("vtt", "WEBVTT\n\n" + CUES, [10], MARKED),
        ("po", PO, [5], f'\n"{MARKED}"'),
        ("xliff", XLIFF, [6], 'El <g id="1">gato</g> explota.</target>'),
    ],
)
def test_a_documents_sentence_keeps_its_markup(translator, format, document, lines, kept):
    failures = []
    lenient = translator.but(on_failure=failures.append)
    written = lenient.translate_bytes(document.encode(), format, name="doc").decode()
    assert [(own.line, own.place, own.text.strip(), own.cause) for own in failures] == [
        (line, f"doc:{line}", BAD, CAUSE) for line in lines
    ]
    assert kept in written
    assert written.count(translator.translate(GOOD)) == document.count(GOOD)


def test_word_documents_name_the_paragraph(translator):
    document = docx.Document()
    document.add_paragraph(GOOD)
    document.add_paragraph()
    paragraph = document.add_paragraph(f"{GOOD} El ")
    paragraph.add_run("gato").bold = True
    paragraph.add_run(" explota.")
    document.sections[0].header.paragraphs[0].text = BAD
    document.save(saved := io.BytesIO())
    failures = []
    lenient = translator.but(on_failure=failures.append)
    written = docx.Document(io.BytesIO(lenient.translate_bytes(saved.getvalue(), "docx", name="a")))
    assert {own.place for own in failures} == {
        "a, paragraph 3",
        "a (word/header1.xml), paragraph 1",
    }
    good = translator.translate(GOOD)
    assert [own.text for own in written.paragraphs] == [good, "", f"{good} {BAD}"]
    assert [run.text for run in written.paragraphs[2].runs if run.bold] == ["gato"]


def test_open_documents_name_the_paragraph(translator):
    document = opendocument.OpenDocumentText()
    document.text.addElement(odf_text.H(outlinelevel=1, text=GOOD))
    document.text.addElement(odf_text.P(text=BAD))
    document.write(saved := io.BytesIO())
    failures = []
    written = translator.but(on_failure=failures.append).translate_bytes(saved.getvalue(), "odt")
    assert [own.place for own in failures] == ["the document, paragraph 2"]
    parts = opendocument.load(io.BytesIO(written)).text.childNodes
    assert list(map(teletype.extractText, parts)) == [translator.translate(GOOD), BAD]


def test_a_defect_in_placing_the_tags_costs_one_paragraph(translator, monkeypatch):
    def failing(flat, translation):
        return flat.places[9] if flat.places else project(flat, translation)

    monkeypatch.setattr("metis.documents.job.project", failing)
    failures, marked = [], "<p>\nEl <b>perro</b> duerme.</p>"
    written = translator.but(on_failure=failures.append).translate(f"{marked}<p>{GOOD}", "html")
    assert written == f"{marked}<p>{translator.translate(GOOD)}"
    assert [own.line for own in failures] == [2]


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize("is_folder", [False, True])
def test_the_command_writes_documents_and_then_fails(translator, tmp_path, jobs, is_folder):
    rows = [f"<p>{GOOD} {number}</p>" for number in range(400)]
    rows[349] = f"<p>{MARKED}</p>"
    (tmp_path / "in").mkdir()
    (tmp_path / "out").mkdir()
    (tmp_path / "in/a.html").write_text("\n".join(rows))
    (tmp_path / "in/b.txt").write_text(f"{GOOD}\n{BAD}\n")
    name = "" if is_folder else "/a.html"
    files = [f"{tmp_path}/in{name}", "-o", f"{tmp_path}/out{name}"]
    result = CliRunner().invoke(main, ["translate", "--pair", "es-en", "--jobs", jobs, *files])
    assert result.exit_code == 1
    assert f"a.html:350: copied, because translating it failed ({CAUSE}): '{BAD}'" in result.stderr
    assert ("b.txt:2: copied" in result.stderr) == is_folder
    assert f"{1 + is_folder} of the sentences" in result.stderr
    written = (tmp_path / "out/a.html").read_text()
    assert written.splitlines()[349] == rows[349]
    assert written.count(translator.translate(GOOD)) == 399


def test_the_server_answers_and_says_what_it_copied(translator):
    asked, good = {"source": "es", "target": "en"}, translator.translate(GOOD)
    text, copied = f"{GOOD}\n{BAD}", {"line": 2, "text": BAD, "cause": "IndexError"}
    desk = Desk(Service([translator]), Limits(), None, 1)
    with closing(desk), TestClient(make_app(desk)) as client:
        answer = client.post("/translate", json=asked | {"q": [GOOD, text], "alternatives": 1})
        assert answer.json()["translatedText"] == [good, f"{good}\n{BAD}"]
        assert answer.json()["untranslated"] == [[], [copied | {"place": "line 2"}]]
        assert "untranslated" not in client.post("/translate", json=asked | {"q": GOOD}).json()

        answer = client.post("/explain", json=asked | {"q": text}).json()
        assert (answer["translatedText"], len(answer["untranslated"])) == (f"{good}\n{BAD}", 1)

        answer = client.get("/translate", params={"langpair": "spa|eng", "q": text}).json()
        assert answer["responseData"]["translatedText"] == f"{good}\n{BAD}"
        assert answer["responseDetails"].endswith("line 2")

        file = {"file": ("a.html", f"<p>{GOOD}\n<p>{MARKED}".encode())}
        answer = client.post("/translate_file", data=asked, files=file).json()
        assert answer["untranslated"] == [copied | {"place": "a.html:2"}]
        assert client.get(answer["translatedFileUrl"]).text == f"<p>{good}\n<p>{MARKED}"


def test_detection_and_alternatives_do_not_cost_the_translation(translator, monkeypatch, capsys):
    def failing(*_, **__):
        raise IndexError("planted")

    monkeypatch.setattr(Engine, "knows", failing)
    monkeypatch.setattr(Engine, "write_all", failing)
    text = "El perro de mis vecinos duerme todo el día en la cocina."
    (result,) = Service([translator]).translate(Order("auto", "en"), [text], alternatives=2)
    assert (result.text, result.alternatives) == (translator.translate(text), [])
    assert "finding alternatives failed (IndexError)" in capsys.readouterr().err
