"""Figures of the English models: those that their tests print, and those of their manifests.

The tests hold these figures to bounds, and read ../shared/data whatever --data says.
"""

import re

from bench import ROOT, Bench, Figures, python_output
from pages import paragraphs, table

from lm_build.default import default_model_folder
from lm_build.recipe import stage_folder
from metis.base import store
from metis.base.errors import MetisError


def printed(file: str, keyword: str) -> list[float]:
    """The numbers of the first line that the test prints."""
    output = python_output("-m", "pytest", "-qs", ROOT / "tests" / file, "-k", keyword)
    if " skipped" in output:
        raise MetisError(f"tests/{file} was skipped:\n{output}")
    return [float(number) for number in re.findall(r"\d+(?:\.\d+)?", output.splitlines()[0])]


def measure(_: Bench) -> Figures:
    ngrams, from_lmplz = printed("lm_build/test_kneser_ney.py", "agrees_with_lmplz")
    trigrams, from_sphinx = printed("lm_build/test_speech.py", "agrees_with_pocketsphinx")
    right, tagged, _share = printed("lm_build/test_tagger.py", "english_ewt")
    model = store.open_model(default_model_folder("en"))["about"]
    tagger = store.open_model(stage_folder("tagger"))["about"]
    rows = [
        ["Default corpus", f"{model['tokens'] / 1e6:.2f}M tokens", "after cleaning"],
        [
            "Kneser-Ney against `lmplz`",
            f"within {from_lmplz:f} log10",
            f"all {ngrams:,.0f} n-grams of a trigram model, probabilities and back-offs",
        ],
        [
            "Speech model against pocketsphinx",
            f"within {from_sphinx:f} log10",
            f"{trigrams:,.0f} trigrams of the corpus",
        ],
        [
            "Tagger against spaCy",
            f"{tagger['agreement']:.1%}",
            f"{tagger['held_out_tokens']:,} held-out tokens; "
            f"trained on {tagger['training_tokens']:,}",
        ],
        [
            "Tagger on English-EWT",
            f"{right / tagged:.1%}",
            f"{tagged:,.0f} tokens of the sentences without apostrophes; "
            "the treebank's Penn tags converted to CLAWS5",
        ],
    ]
    yield "english-models", table(["What", "Figure", "Method"], rows)

    total, *forms, lemmas = printed("generation/english/test_lemmatizer.py", "english_ewt")
    ways = (
        "from lemma and tag alone",
        "with person and number for *be*",
        "among those that `inflections` offers",
    )
    rows = [[way, f"{count / total:.1%}"] for way, count in zip(ways, forms, strict=True)]
    note = (
        f"In the other direction, {lemmas / total:.1%} of these {total:,.0f} words get the "
        "treebank's lemma."
    )
    yield "english-generation", paragraphs(table(["Right form", "Share"], rows), note)
