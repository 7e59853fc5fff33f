"""The shapes of LibreTranslate's and APy's answers, and their real clients."""

import json
from typing import Any

import pytest
from deep_translator import LibreTranslator
from httpx import Client
from libretranslatepy import LibreTranslateAPI

from metis import Translator

DOG = "El perro negro bebe agua."
ASKED = {"q": DOG, "source": "es", "target": "en"}


@pytest.mark.parametrize("way", ["json", "data", "params", "files"])
def test_each_way_to_send(client: Client, translator: Translator, way: str) -> None:
    fields = {name: (None, value) for name, value in ASKED.items()} if way == "files" else ASKED
    answer = client.post("/translate", **{way: fields})
    assert answer.json() == {"translatedText": translator.translate(DOG)}


@pytest.mark.parametrize("way", ["json", "data"])
def test_lists_with_detection_and_alternatives(client: Client, way: str) -> None:
    english = "This sentence is already written in the target language."
    texts = [DOG + " La casa de mi madre es grande.", english]
    asked = ASKED | {"q": texts, "source": "auto", "alternatives": 2}
    answer = client.post("/translate", **{way: asked}).json()
    assert [own["language"] for own in answer["detectedLanguage"]] == ["es", "en"]
    assert answer["translatedText"][1] == english
    assert len({answer["translatedText"][0], *answer["alternatives"][0]}) == 3
    assert answer["alternatives"][1] == []


def test_html_and_a_term_that_looks_like_markup(client: Client) -> None:
    asked = ASKED | {"q": "<p>El <b>perro</b> bebe.</p>", "format": "html"}
    assert "<b>dog</b>" in client.post("/translate", json=asked).json()["translatedText"]
    asked["glossary"] = {"perro": "<script>x</script>"}
    assert "&lt;script" in client.post("/translate", json=asked).json()["translatedText"]


def test_a_request_glossary_lasts_for_that_request(client: Client) -> None:
    asked = ASKED | {"glossary": json.dumps([["perro", "mutt"]])}
    assert "mutt" in client.post("/translate", data=asked).text
    assert "mutt" not in client.post("/translate", data=ASKED).text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"q": ""}, "Invalid request: missing q parameter"),
        ({"source": None}, "Invalid request: missing source parameter"),
        ({"target": "tlh"}, "tlh is not supported"),
        ({"source": "en", "target": "es"}, "es is not available as a target language from en"),
        ({"source": "de"}, "metis serve --pair de-en"),
        ({"format": "docx"}, "docx format is not supported"),
        ({"alternatives": "x"}, "Invalid request: alternatives parameter is not a number"),
        ({"alternatives": 11}, "Invalid request: alternatives parameter must be <= 10"),
        ({"q": [1]}, "q parameter"),
        ({"q": ["a"] * 5001}, "exceeds text limit (5000)"),
        ({"glossary": [["", "x"]]}, "glossary term 1"),
        ({"glossary": 3}, "glossary parameter"),
    ],
)
def test_errors(client: Client, change: dict[str, Any], message: str) -> None:
    answer = client.post("/translate", json=ASKED | change)
    assert (answer.status_code, list(answer.json())) == (400, ["error"])
    assert message in answer.json()["error"]


@pytest.mark.parametrize(
    ("kind", "body"),
    [
        ("application/json", b"{"),
        ("application/json", b"[1]"),
        ("application/json", b"[" * 100_000),
        ("application/x-www-form-urlencoded", b"q=%ff&source=es&target=en"),
        ("multipart/form-data", b"x"),
        ("multipart/form-data; boundary=b", b"nothing of the kind"),
    ],
    ids=range(6),
)
def test_broken_bodies(client: Client, kind: str, body: bytes) -> None:
    answer = client.post("/translate", content=body, headers={"Content-Type": kind})
    assert (answer.status_code, list(answer.json())) == (400, ["error"])


@pytest.mark.parametrize("source", ["es", "auto", "en"])
def test_half_an_emoji(client: Client, source: str) -> None:
    body = json.dumps(ASKED | {"q": "El perro \ud83d bebe\0.", "source": source})
    assert client.post("/translate", content=body).status_code == 200


def test_information(client: Client) -> None:
    assert client.get("/health").json() == {"status": "ok"}
    assert {"code": "es", "name": "Spanish", "targets": ["en"]} in client.get("/languages").json()
    assert client.get("/nothing").json() == {"error": "Not Found"}
    assert {"/translate", "/listPairs"} <= client.get("/openapi.json").json()["paths"].keys()
    assert client.post("/detect", data={"q": "123"}).json()[0]["confidence"] == 0


@pytest.mark.parametrize("name", ["carta.txt", "../../carta.txt", "..\\..\\carta.txt"])
@pytest.mark.parametrize("source", ["es", "auto"])
def test_files(client: Client, translator: Translator, name: str, source: str) -> None:
    text = "El niño bebió café.\r\n"
    answer = client.post(
        "/translate_file",
        data={"source": source, "target": "en"},
        files={"file": (name, text.encode("cp1252"))},
    )
    url = answer.json()["translatedFileUrl"]
    assert "carta" not in url
    download = client.get(url)
    assert download.text == translator.translate(text)
    assert download.headers["Content-Disposition"] == "attachment; filename*=UTF-8''carta.en.txt"


def test_file_errors(client: Client) -> None:
    def error(**files: Any) -> str:
        return str(client.post("/translate_file", data=ASKED, files=files).json()["error"])

    assert error() == "Invalid request: missing file parameter"
    assert error(file=("a.exe", b"x")) == "Invalid request: file format not supported"
    assert "a.txt" in error(file=("a.txt", b"\x89PNG\0\0\0\x01\x02"))
    assert client.get("/download_file/unknown.txt").status_code == 404


def test_apy(client: Client) -> None:
    envelope = {"responseDetails": None, "responseStatus": 200}
    pairs = [{"sourceLanguage": "spa", "targetLanguage": "eng"}]
    assert client.get("/listPairs").json() == {"responseData": pairs, **envelope}
    asked = {"langpair": "spa|eng", "q": "El perro bebe xqzwk."}
    marked = client.get("/translate", params=asked).json()
    text = marked.pop("responseData")["translatedText"]
    assert "*xqzwk" in text
    assert marked == envelope
    plain = client.post("/translate", data=asked | {"langpair": "es|en", "markUnknown": "no"})
    assert plain.json()["responseData"]["translatedText"] == text.replace("*", "")


@pytest.mark.parametrize(
    ("asked", "explanation"),
    [
        ({"langpair": "fra|eng", "q": "a"}, "That pair is not installed"),
        ({"langpair": "spa", "q": "a"}, "That pair is invalid, use e.g. eng|spa"),
        ({"q": "a"}, "Missing argument langpair"),
    ],
)
def test_apy_errors(client: Client, asked: dict[str, str], explanation: str) -> None:
    shape = {"status": "error", "code": 400, "message": "Bad Request"}
    assert client.get("/translate", params=asked).json() == shape | {"explanation": explanation}


def test_real_clients(server: Any, translator: Translator, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    wanted = translator.translate(DOG)
    libre = LibreTranslateAPI(server.url)
    assert libre.translate(DOG, "es", "en") == wanted
    assert libre.detect(DOG)[0]["language"] == "es"
    assert {own["code"] for own in libre.languages()} == {"es", "en"}
    for source in ("es", "auto"):
        deep = LibreTranslator(source, "en", api_key="unused", custom_url=server.url)
        assert deep.translate_batch([DOG, DOG]) == [wanted, wanted]
