"""Translation memories on the manuals' test pages."""

import tempfile
from pathlib import Path
from statistics import median

import manuals
from bench import Bench, Figures, machine
from beside_apertium import METIS, Run, run
from pages import paragraphs, table
from sacrebleu import corpus_bleu

from metis import Translator
from metis.memory.stored import remove_memory

PARAGRAPHS = 500
SETS = ("test-unseen", "test")
ENGINES = ("templates", "weights", "chunks", "phrases", "igtree", "templates+phrases")
ENGINES += ("hierarchy", "graph", "templates+graph", "revision", "templates+revision")
SIZES = (100, 1000, 10_000, None)
BUILT_PAIRS = 30_000
TIMED_RUNS = 5
GENERAL_TEXTS = {
    "es-en": ("tune/newstest2011", "check/newstest2012"),
    "de-en": ("tune/newstest2011", "check/newstest2012"),
    "nl-en": ("tune/tatoeba-nl-en", "check/tatoeba-nl-en"),
    "el-en": ("tune/tatoeba-el-en", "check/tatoeba-el-en"),
}


def bleu(translator: Translator, pairs: list[tuple[str, str]], digits: int = 1) -> str:
    output = list(translator.translate_lines([source for source, _ in pairs], jobs=1))
    return f"{corpus_bleu(output, [[target for _, target in pairs]]).score:.{digits}f}"


def scores(bench: Bench, pair: str, memory: str | None) -> list[str]:
    translator = manuals.translator(pair, memory)
    return [bleu(translator, bench.sample(manuals.sample(pair, n, PARAGRAPHS))) for n in SETS]


def measure(bench: Bench) -> Figures:
    rows = []
    for engine in (None, *ENGINES):
        row = [f"`{engine}`" if engine else "no memory"]
        for pair in manuals.PAIRS:
            memory = manuals.memory(pair, SIZES[0] if bench.is_trial else None)
            row += scores(bench, pair, engine and f"{memory}:{engine}")
        rows.append(row)
    headings = [f"{pair} {name}" for pair in manuals.PAIRS for name in ("unseen", "all")]
    yield "memory-engines", table(["Engine", *headings], rows)


def sizes(bench: Bench) -> Figures:
    rows = [
        [
            f"{size:,}" if size else "all",
            *scores(bench, "nl-en", manuals.memory("nl-en", size)),
        ]
        for size in SIZES[: 1 if bench.is_trial else None]
    ]
    yield "memory-sizes", table(["Pairs", "Unseen", "All"], rows)


def pairs_of(bench: Bench, folder: str, pair: str) -> list[tuple[str, str]]:
    text = bench.test_set(folder, pair)
    return [(s, r[0]) for s, r in zip(text.source, text.references, strict=True)]


def general_text(bench: Bench) -> Figures:
    rows = []
    for pair, folders in GENERAL_TEXTS.items():
        stored, tested = (pairs_of(bench, folder, pair) for folder in folders)
        memory = manuals.memory_of(f"general-{pair}-{len(stored)}", pair, stored)
        quality = [bleu(Translator(pair, memory=own), tested) for own in (None, memory)]
        rows.append([pair, folders[0], f"{len(stored):,}", folders[1], *quality])
    yield "memory-general", table(["Pair", "Memory", "Pairs", "Text", "Without", "With"], rows)


def costs(bench: Bench) -> Figures:
    rows, circumstances = [], machine()
    for pair in manuals.PAIRS:
        flores = pairs_of(bench, "check/flores-dev", pair)
        text = "\n".join(own for own, _ in bench.sample(manuals.sample(pair, "test-unseen", None)))
        memory = manuals.memory(pair, SIZES[0] if bench.is_trial else None)
        quality = [bleu(Translator(pair, memory=own), flores, 2) for own in (None, memory)]
        command = [*METIS, "translate", "--pair", pair]
        speeds = [speed(bench, [*command, *jobs], memory, text) for jobs in ([], ["--jobs", "1"])]
        done = run([*command, "--memory", memory], text, watch_memory=True)
        rows.append([pair, *quality, *speeds, peak(done)])
    headings = ["FLORES without", "FLORES with", "Speed", "Speed on one core", "Largest process"]
    yield "memory-costs", table(["Pair", *headings], rows)
    yield "memory-building", paragraphs(building(bench), circumstances)


def speed(bench: Bench, command: list[str], memory: str, text: str) -> str:
    """The median of runs that take turns."""
    ratios = [
        run(command, text).seconds / run([*command, "--memory", memory], text).seconds
        for _ in range(1 if bench.is_trial else TIMED_RUNS)
    ]
    return f"{median(ratios):.2f}"


def peak(done: Run) -> str:
    return f"{max(done.memory.peaks.values(), default=0):,.0f} MB"


def building(bench: Bench) -> str:
    rows = []
    for pair in manuals.PAIRS:
        pairs = bench.sample(list(dict.fromkeys(manuals.sample(pair, "train", None)))[:BUILT_PAIRS])
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, "pairs.tsv")
            path.write_text("".join(f"{s}\t{t}\n" for s, t in pairs), encoding="utf-8")
            command = [*METIS, "memory", "build", "manuals-timed", "--replace", "--pair", pair]
            done = run([*command, str(path)], watch_memory=True)
        remove_memory("manuals-timed")
        together = f"{done.memory.total_peak:,.0f} MB"
        rows.append([pair, f"{len(pairs):,}", f"{done.seconds:.0f} s", peak(done), together])
    return table(["Pair", "Pairs", "Time", "Largest process", "All processes"], rows)
