"""How often the server detects a short sentence's language."""

from bench import Bench, Figures, shipped_pairs
from pages import paragraphs

from metis import Translator
from metis.server.service import Service

LINES = 300


def measure(bench: Bench) -> Figures:
    pairs = [pair for pair in shipped_pairs() if pair.endswith("-en")]
    service = Service([Translator(pair) for pair in pairs])
    sets = {pair.split("-")[0]: pair for pair in pairs} | {"en": pairs[0]}
    hits = [
        service.detect(line)[0]["language"] == language
        for language, pair in sets.items()
        for line in bench.lines(f"tune/tatoeba-{pair}/{language}.txt")[:LINES]
    ]
    text = (
        f"With {', '.join(sorted(sets.keys() - {'en'}))} and English served, it names the language "
        f"of {sum(hits):,} of {len(hits):,} Tatoeba sentences: the first {LINES} of each language "
        "in the tuning sets."
    )
    yield "detection", paragraphs(text)
