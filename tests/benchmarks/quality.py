"""BLEU and chrF of every shipped pair on every set of check/, beside other systems."""

from collections.abc import Iterator
from pathlib import Path

from apertium import apertium_lines, apertium_version
from bar_chart import bar_chart
from bench import Bench, Figures, shipped_pairs
from beside_apertium import MODES
from pages import paragraphs, table

from metis import Translator
from metis.base.progress import tell
from metis.evaluation.comparison import Comparison, compare

METRICS = ("bleu", "chrf")
HEADLINE_SET = "flores-dev"  # the one that every pair has
SYSTEMS = {
    "apertium": "Apertium",
    "onlineD": "onlineD, an anonymised online service at WMT12",
    "uedin-wmt12": "Edinburgh's statistical system at WMT12",
    "firefox": "Firefox's neural model",
}
Results = dict[tuple[str, str], Comparison]  # by pair and set


def sets_of(bench: Bench, pair: str) -> Iterator[Path]:
    for folder in sorted((bench.data / "check").iterdir()):
        if all((folder / f"{language}.txt").is_file() for language in pair.split("-")):
            yield folder


def score(bench: Bench, translator: Translator, folder: Path) -> Comparison:
    pair = translator.pair.name
    text = bench.test_set(folder, pair)
    outputs = {"Metis": list(translator.translate_lines(text.source))}
    for path in sorted(folder.glob(f"systems/{pair}.*.txt")):
        name = path.stem.partition(".")[2]
        outputs[SYSTEMS.get(name, name)] = bench.lines(path)
    if "Apertium" not in outputs and pair in MODES:
        outputs["Apertium"] = apertium_lines(pair, text.source)
    return compare(outputs, text.references, metric_names=METRICS)


def cells(found: Comparison, system: str) -> list[str]:
    return [f"{found.systems[system][m]:.1f}" if system in found.systems else "" for m in METRICS]


def main_table(results: Results) -> str:
    rows = []
    for (pair, name), found in results.items():
        bleu, chrf = cells(found, "Metis")
        references = found.signatures["bleu"].partition("nrefs:")[2].partition("|")[0]
        p_value = found.p_values.get("Apertium", {}).get("bleu")
        rows.append(
            [
                pair,
                name if references == "1" else f"{name}, {references} references",
                f"{found.segments:,}",
                f"{bleu} ±{found.confidence['Metis']['bleu']:.1f}",
                chrf,
                *cells(found, "Apertium"),
                "" if p_value is None else f"{p_value:.3f}",
            ]
        )
    return table(
        ["Pair", "Set", "Segments", "BLEU", "chrF", "Apertium's BLEU", "Apertium's chrF", "p"], rows
    )


def other_systems(results: Results) -> str:
    rows = (
        [pair, name, system, *cells(found, system)]
        for (pair, name), found in results.items()
        for system in found.systems
        if system not in ("Metis", "Apertium")
    )
    return table(["Pair", "Set", "System", "BLEU", "chrF"], rows)


def headline(results: Results) -> str:
    own = {pair: found for (pair, name), found in results.items() if name == HEADLINE_SET}
    rows = (
        [system, *(cells(found, system)[0] for found in own.values())]
        for system in ("Metis", "Apertium")
    )
    return table(["BLEU on FLORES-200 dev", *own], rows)


def measure(bench: Bench) -> Figures:
    version = apertium_version()
    results: Results = {}
    for pair in shipped_pairs():
        translator = Translator(pair)
        for folder in sets_of(bench, pair):
            results[pair, folder.name] = found = score(bench, translator, folder)
            tell(f"{pair} {folder.name}: {' / '.join(cells(found, 'Metis'))}")
    bars = {
        f"{pair}, {name}": {
            system: found.systems[system]["bleu"]
            for system in ("Metis", "Apertium")
            if system in found.systems
        }
        for (pair, name), found in results.items()
    }
    signatures = next(iter(results.values())).signatures
    note = (
        f"Where a set has no stored output of Apertium's for {' or '.join(MODES)}, {version} was "
        f"run. The signatures are `{signatures['bleu']}` and `{signatures['chrf']}`."
    )
    picture = "![BLEU of Metis and Apertium on each set](charts/quality.svg)"
    yield "quality.svg", bar_chart("BLEU", bars, ".1f")
    yield "quality", paragraphs(main_table(results), note, picture)
    yield "other-systems", other_systems(results)
    yield "headline-quality", headline(results)
