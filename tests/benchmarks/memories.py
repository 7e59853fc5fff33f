"""Translation memories on the manuals' test pages."""

import subprocess
import sys
import tempfile
from pathlib import Path

import manuals
from bench import Bench, Figures
from pages import table
from sacrebleu import corpus_bleu

from metis import Translator
from metis.memory.stored import remove_memory

PARAGRAPHS = 500
SETS = ("test-unseen", "test")
ENGINES = ("templates", "weights", "chunks", "phrases", "igtree", "templates+phrases")
ENGINES += ("hierarchy", "graph", "templates+graph")
SIZES = (100, 1000, 10_000, None)
BUILT_PAIRS = 30_000


def bleu(translator: Translator, pairs: list[tuple[str, str]]) -> str:
    output = list(translator.translate_lines([source for source, _ in pairs], jobs=1))
    return f"{corpus_bleu(output, [[target for _, target in pairs]]).score:.1f}"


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


def costs(bench: Bench) -> Figures:
    rows = []
    for pair in manuals.PAIRS:
        text = bench.test_set("check/flores-dev", pair)
        flores = [(s, r[0]) for s, r in zip(text.source, text.references, strict=True)]
        lines = [own for own, _ in bench.sample(manuals.sample(pair, "test-unseen", None))]
        both = (None, manuals.memory(pair, SIZES[0] if bench.is_trial else None))
        without, with_it = (cpu_seconds(pair, memory, lines) for memory in both)
        quality = [bleu(Translator(pair, memory=memory), flores) for memory in both]
        rows.append([pair, *quality, f"{without / with_it:.2f}"])
    yield "memory-costs", table(["Pair", "FLORES without", "FLORES with", "Speed"], rows)
    yield "memory-building", building(bench)


def cpu_seconds(pair: str, memory: str | None, lines: list[str]) -> float:
    """Of the whole command, with its start."""
    options = ["--pair", pair, "--jobs", "1", *(["--memory", memory] if memory else [])]
    return timed("translate", *options, text="\n".join(lines))[0]


def timed(*arguments: str, text: str = "") -> tuple[float, float]:
    """CPU seconds, and the peak of memory in GB."""
    command = ["/usr/bin/time", "-f", "%U %S %M", sys.executable, "-m", "metis", *arguments]
    said = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stderr
    user, system, peak = map(float, said.splitlines()[-1].split())
    return user + system, peak / 2**20


def building(bench: Bench) -> str:
    pairs = bench.sample(list(dict.fromkeys(manuals.sample("nl-en", "train", None)))[:BUILT_PAIRS])
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "pairs.tsv")
        path.write_text("".join(f"{s}\t{t}\n" for s, t in pairs), encoding="utf-8")
        seconds, peak = timed(
            "memory", "build", "manuals-timed", "--pair", "nl-en", "--jobs", "1", str(path)
        )
    remove_memory("manuals-timed")
    row = [f"{len(pairs):,}", f"{seconds:.0f}", f"{peak:.2f}"]
    return table(["Pairs", "CPU seconds", "Peak GB"], [row])
