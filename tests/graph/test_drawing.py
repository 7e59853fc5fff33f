from collections.abc import Callable
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

from metis import Translator
from metis.graph.drawing import MOST_SENTENCES, MOST_WORDS, draw_graphs


def boxes(picture: str, style: str) -> list[ElementTree.Element]:
    groups = ElementTree.fromstring(picture).findall("{*}g")
    return [group for group in groups if set(style.split()) <= set(group.attrib["class"].split())]


def test_the_best_path_is_highlighted(translator: Translator) -> None:
    picture = draw_graphs(translator.explain("El perro negro duerme en la casa de campo de Ana."))
    chosen = {box.findtext("{*}text") for box in boxes(picture, "bag best")}
    assert {"the", "dog", "black", "."} <= chosen
    assert any("black · dog" in box.findtext("{*}title") for box in boxes(picture, "rule best"))
    assert len(boxes(picture, "best")) < len(boxes(picture, "arc"))


def test_long_text_is_bounded_and_no_boxes_overlap(translator: Translator) -> None:
    long = "el precio alto de la casa del pueblo sube y " * 30 + "baja. "
    sentences = translator.explain(long + "Llueve. " * MOST_SENTENCES)
    picture = draw_graphs(sentences)
    assert f"all after word {MOST_WORDS}" in picture
    assert f"Not drawn: {len(sentences) - MOST_SENTENCES} more" in picture
    page = ElementTree.fromstring(picture).attrib
    places = [
        [float(box.find("{*}rect").attrib[key]) for key in ("x", "y", "width", "height")]
        for box in boxes(picture, "arc")
    ]
    assert all(
        x + w <= int(page["width"]) and y + h <= int(page["height"]) for x, y, w, h in places
    )
    for (x, y, w, h), (x2, y2, w2, h2) in combinations(places, 2):
        assert x + w <= x2 or x2 + w2 <= x or y + h <= y2 or y2 + h2 <= y


def test_the_command_keeps_text_as_text(
    translator: Translator, run_metis: Callable, tmp_path: Path
) -> None:
    path = tmp_path / "graph.svg"
    done = run_metis("explain", "--pair", "es-en", "Un <script> & \x01 más.", "--svg", path)
    assert "Translation:" in done.stdout
    root = ElementTree.parse(path).getroot()
    assert not root.findall(".//{*}script")
    assert "Un <script> &" in "".join(root.itertext())
