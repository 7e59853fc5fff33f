"""The page in Chromium."""

import re
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest
from playwright.sync_api import Browser, Page, expect, sync_playwright

from metis.glossary.files import glossary_terms
from metis.glossary.terms import Term

BANKS = "Los bancos europeos cierran."
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser() -> Iterator[Browser]:
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (program := next(filter(None, map(shutil.which, names)), None)):
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser: Browser, server: Any) -> Iterator[Page]:
    """A script error fails the test, and so does a request to another host, which is not sent."""
    faults: list[object] = []
    with browser.new_context() as context:
        context.route(
            lambda url: not url.startswith(server.url),
            lambda route: (faults.append(route.request.url), route.abort()),
        )
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda note: "Policy" in note.text and faults.append(note.text))
        page.goto(server.url)
        expect(page.locator("#glossary-about")).to_contain_text("Spanish")
        yield page
    assert faults == []


def word(page: Page, text: str) -> Any:
    return page.locator(".word", has_text=re.compile(text, re.IGNORECASE))


def test_pointing_shows_source_senses_and_order(page: Page) -> None:
    page.fill("#source", "😀 Mi abuela lee novelas históricas.")
    word(page, "historic").hover()
    expect(page.locator("#mirror mark")).to_have_text("históricas")
    expect(page.locator("#senses button").nth(1)).to_contain_text(re.compile(r"%.*\d\.\d\d"))
    expect(page.locator("#order")).to_contain_text("reordered")
    expect(page.locator("#corpus-sentence")).to_contain_text(re.compile(r"\w+ \w+"))
    expect(page.locator("#ribbon path.current")).to_have_count(1)


def test_a_sense_picked_by_keyboard_is_kept(page: Page) -> None:
    page.keyboard.type(BANKS)
    expect(page.locator("#translation")).to_contain_text(re.compile(r"banks .*\.$"))
    for key in ("Tab", "Tab", "End", "ArrowLeft"):
        page.keyboard.press(key)
    expect(word(page, "banks")).to_be_focused()
    for key in ("Enter", "ArrowDown"):
        page.keyboard.press(key)
    picked = page.locator("#senses button:focus span").first.inner_text()
    page.keyboard.press("Enter")
    expect(word(page, picked)).to_be_focused()
    expect(page.locator("#senses")).to_contain_text("bank")
    page.reload()
    page.fill("#source", "Un banco.")
    expect(page.locator(".word.term").last).to_contain_text(picked.split()[-1])
    page.get_by_label("Remove banco").click()
    expect(word(page, "bank")).to_be_visible()


def test_export_and_import(page: Page, tmp_path: Path) -> None:
    terms = [Term("=suma", '@a, "b"'), Term("cañón", "gorge"), Term("Nube")]
    for term in reversed(terms):
        page.fill("#term-source", term.source)
        page.fill("#term-target", term.target)
        page.keyboard.press("Enter")
    with page.expect_download() as download:
        page.click("#export")
    download.value.save_as(path := tmp_path / "terms.csv")
    assert '"\'=suma","\'@a' in path.read_text("utf-8")
    assert glossary_terms(path, ("es", "en")) == terms
    path.write_text("banco;pew\n")
    page.set_input_files("#glossary-file", path)
    expect(page.locator("#terms li")).to_have_count(4)


def test_text_stays_text(page: Page) -> None:
    markup = "<img src=x onerror=alert(1)>"
    page.fill("#term-source", "perro")
    page.fill("#term-target", markup)
    page.keyboard.press("Enter")
    page.fill("#source", "El perro <b>bebe</b>.")
    word(page, "onerror").click()
    expect(page.locator("#word")).to_contain_text(markup)
    assert page.locator("main img, main b").count() == 0


def test_a_dropped_file_is_translated_with_the_glossary(page: Page) -> None:
    page.fill("#term-source", "banco")
    page.fill("#term-target", "pew")
    page.keyboard.press("Enter")
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "año.html"));
            transfer.items.add(new File(["x"], "a.exe"));
            return transfer;
        }""",
        f"<p>{BANKS}</p>",
    )
    page.dispatch_event("#source", "drop", {"dataTransfer": dropped})
    with page.expect_download() as download:
        page.get_by_role("link", name="Download").click()
    assert download.value.suggested_filename == "año.en.html"
    assert "pews" in download.value.path().read_text()
    expect(page.locator("#files .failed")).to_contain_text(".docx")


def test_a_phone_needs_no_sideways_scrolling(page: Page) -> None:
    page.set_viewport_size({"width": 320, "height": 640})
    page.fill("#source", f"{'a' * 80} y el gobierno del país dice que {BANKS.lower()}")
    word(page, "european").click()
    expect(page.locator("#reasons")).to_be_visible()
    assert page.evaluate("() => document.documentElement.scrollWidth") == 320


def test_the_openapi_page(page: Page) -> None:
    page.get_by_role("link", name="API").click()
    expect(page.get_by_text("/translate_file")).to_be_visible()


def test_what_was_not_translated_is_named(page: Page, tmp_path: Path) -> None:
    def with_a_failure(route: Any) -> None:
        route.fulfill(json=answer | {"untranslated": [{"place": "line 2"}]})

    answer = {
        "translatedText": "Hola.",
        "translatedFileUrl": "download_file/key",
        "detectedLanguage": {"language": "es"},
    }
    page.route(re.compile("/(explain|translate_file)$"), with_a_failure)
    page.fill("#source", BANKS)
    expect(page.locator("#status")).to_have_text("Not translated: line 2")
    (tmp_path / "a.txt").write_text(BANKS)
    page.set_input_files("#document-file", tmp_path / "a.txt")
    expect(page.locator("#files .failed")).to_have_text("Not translated: line 2")
    expect(page.locator("#files a")).to_have_attribute("href", "download_file/key")
