"""What the `related_words` feature gives es-en on its tuning sets."""

from bench import Bench, Figures
from pages import paragraphs

from metis import Translator
from metis.evaluation.comparison import compare

SETS = ("newstest2011", "ntrex-head", "tatoeba-es-en")
METRICS = ("bleu", "chrf")


def measure(bench: Bench) -> Figures:
    texts = [bench.test_set(f"tune/{name}", "es-en") for name in SETS]
    source = [line for text in texts for line in text.source]
    outputs = {
        name: list(Translator("es-en", without=without).translate_lines(source))
        for name, without in (("with", []), ("without", ["related_words"]))
    }
    references = [own for text in texts for own in text.references]
    found = compare(outputs, references, metric_names=METRICS)
    ours, bare, p = found.systems["with"], found.systems["without"], found.p_values["without"]
    text = (
        f"As shipped, es-en scores {ours['bleu']:.2f} BLEU and {ours['chrf']:.2f} chrF on those "
        f"segments, against {bare['bleu']:.2f} and {bare['chrf']:.2f} with "
        f"`--without related_words` (p = {p['bleu']:.3f} and {p['chrf']:.3f})."
    )
    yield "word-choice", paragraphs(text)
