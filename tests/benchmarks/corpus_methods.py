"""BLEU with each corpus method alone and left out, with the pair's rules and without them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from bench import Bench, Figures
from pages import paragraphs, table

from metis import Translator
from metis.base.pairs import open_pair
from metis.base.workers import ordered_map
from metis.building.pair_models import ensure_models
from metis.evaluation.comparison import compare
from metis.evaluation.testset import ParallelText
from metis.proposers.methods import CORPUS_METHODS

PAIR = "es-en"
NONE, ALL = "No corpus method", "All five"
ALONE = {f"`{m}` alone": [other for other in CORPUS_METHODS if other != m] for m in CORPUS_METHODS}
LEFT_OUT = {f"All but `{method}`": [method] for method in CORPUS_METHODS}
WITHOUT = {NONE: list(CORPUS_METHODS), **ALONE, ALL: [], **LEFT_OUT}


def column(text: ParallelText, also_without: Sequence[str]) -> Iterator[list[str]]:
    """A method alone is compared with no method, and a method left out with all five."""

    def translate(without: list[str]) -> list[str]:
        translator = Translator(PAIR, without=[*without, *also_without])
        return list(translator.translate_lines(text.source, jobs=1))

    outputs = dict(zip(WITHOUT, ordered_map(translate, WITHOUT.values(), jobs=None), strict=True))
    for base, others in ((NONE, [*ALONE, ALL]), (ALL, list(LEFT_OUT))):
        systems = {name: outputs[name] for name in (base, *others)}
        found = compare(systems, text.references, metric_names=["bleu"])
        baseline = found.systems[base]["bleu"]
        if base == NONE:
            yield [f"{baseline:.2f}", "", ""]
        for name in others:
            bleu = found.systems[name]["bleu"]
            yield [f"{bleu:.2f}", f"{bleu - baseline:+.2f}", f"{found.p_values[name]['bleu']:.3f}"]


def measure(bench: Bench) -> Figures:
    ensure_models(open_pair(PAIR))
    whole = bench.test_set("check/flores-dev", PAIR)
    text = replace(whole, source=whole.source[::2], references=whole.references[::2])
    columns = zip(WITHOUT, column(text, ["rules"]), column(text, []), strict=True)
    headings = ["Methods", "BLEU without rules", "Change", "p", "BLEU with rules", "Change", "p"]
    rows = ([name, *bare, *ruled] for name, bare, ruled in columns)
    note = f"{PAIR} on every other line of FLORES-200 dev: {len(text.source)} sentences."
    yield "methods", paragraphs(note, table(headings, rows))
