"""Pairs as `metis pair new` makes them: the tutorial's French, and an untaught Spanish tagger."""

import os
import subprocess
import tempfile
from pathlib import Path

from bench import Bench, Figures, python_output
from pages import table
from tagger_accuracy import accuracies, accuracy_table

from metis import Translator
from metis.base import home
from metis.evaluation.comparison import compare
from metis.resources import fetch

FREEDICTS = [f"dict-freedict-{own}" for own in ("fra-eng", "eng-fra", "spa-eng", "eng-spa")]
PACKAGES = ["apertium-fra-cat", "apertium-eng-cat", "apertium-eng-spa", *FREEDICTS]


def new_pair(name: str, folder: Path, analyser: Path, *options: object) -> str:
    tagger = f"lttoolbox:{analyser}"
    arguments = [name, "--folder", folder, "--tagger", tagger, "--adjectives-after", *options]
    python_output("-m", "metis", "pair", "new", *arguments)
    return str(folder)


def measure(bench: Bench) -> Figures:
    python_output("-m", "metis", "build", "--pair", "es-en")  # for the English models
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        for package in PACKAGES:
            subprocess.run(["dpkg-deb", "-x", fetch(package).path, scratch], check=True)
        (scratch / "built").mkdir()
        for folder in home.built().glob("en-*"):
            (scratch / "built" / folder.name).symlink_to(folder)
        os.environ["METIS_HOME"] = name

        def transducer(name: str) -> Path:
            return next(scratch.glob(f"usr/share/apertium/*/{name}.bin"))

        def freedicts(language: str) -> list[object]:
            paths = sorted(scratch.glob(f"usr/share/dictd/*{language}*.index"))
            return [own for path in paths for own in ("--dictionary", path)]

        text, rows = bench.test_set("check/flores-dev", "fr-en"), []
        pivot = ["--pivot", transducer("fra-cat.autobil"), transducer("cat-eng.autobil")]
        for label, more in (
            ("FreeDict, both directions", []),
            ("With the pivot through Catalan, as above", pivot),
        ):
            options = [*freedicts("fra"), *more, "--no-dropped-subjects"]
            folder = scratch / str(len(rows)) / "fr-en"
            pair = new_pair("fr-en", folder, transducer("fra-cat.automorf"), *options)
            output = {"": list(Translator(pair).translate_lines(text.source))}
            scores = compare(output, text.references, metric_names=["bleu", "chrf"]).systems[""]
            rows.append([label, f"{scores['bleu']:.1f}", f"{scores['chrf']:.1f}"])
        yield "french", table(["Dictionaries", "BLEU", "chrF"], rows)

        analyser = transducer("spa-eng.automorf")
        pair = new_pair("es-en", scratch / "es-en", analyser, *freedicts("spa"))
        yield "untaught-accuracy", accuracy_table(accuracies(bench, [pair]))
