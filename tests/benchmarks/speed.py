"""Speed and memory of whole processes, with default settings, and the first use of a pair."""

import tempfile
from collections.abc import Callable, Sequence
from itertools import accumulate
from pathlib import Path
from statistics import median

from apertium import apertium_version, run_apertium
from bar_chart import bar_chart
from bench import Bench, Figures, machine, shipped_pairs
from beside_apertium import METIS, MODES, MemoryWatch, Run, run
from pages import paragraphs, table

from metis.base import home
from metis.base.errors import MetisError
from metis.base.progress import tell
from metis.base.textfiles import read_lines

WORDS = 200_000
SENTENCE_RUNS = 5
SAME_IN_ALL_LANGUAGES = ("check/flores-dev", "tune/ntrex-head")
MEMORY_HEADINGS = ["Largest process", "All processes"]


def run_metis(pair: str, lines: Sequence[str], *, watch_memory: bool = False) -> Run:
    text = "".join(f"{line}\n" for line in lines)
    done = run([*METIS, "translate", "--pair", pair], text, watch_memory=watch_memory)
    if (count := done.output.count("\n")) != len(lines):
        raise MetisError(f"Metis gave {count} lines of {pair} for {len(lines)}")
    return done


RUNNERS: dict[str, Callable[[str, Sequence[str]], Run]] = {
    "Metis": run_metis,
    "Apertium": run_apertium,
}


def words_in(lines: Sequence[str]) -> int:
    return sum(len(line.split()) for line in lines)


def first_words(lines: Sequence[str], words: int) -> list[str]:
    """Whole lines, up to the one that reaches that many words."""
    before = accumulate((len(line.split()) for line in lines), initial=0)
    return [line for line, count in zip(lines, before, strict=False) if count < words]


def distinct_sentences(bench: Bench, language: str) -> list[str]:
    paths = [p for part in ("check", "tune") for p in bench.data.glob(f"{part}/*/{language}.txt")]
    lines = [line for path in sorted(paths) for line in read_lines(path)]
    if treebank := bench.treebank(language):
        mark = "# text = "
        lines += [own.removeprefix(mark) for own in read_lines(treebank) if own.startswith(mark)]
    return bench.sample(
        first_words(list(dict.fromkeys(filter(None, map(str.strip, lines)))), WORDS)
    )


def seconds_of_each(pair: str, lines: Sequence[str], repeats: int) -> dict[str, float]:
    """Medians. The systems take turns, so that a change in the machine's load hits both."""
    systems = list(RUNNERS) if pair in MODES else ["Metis"]
    rounds = [{own: RUNNERS[own](pair, lines).seconds for own in systems} for _ in range(repeats)]
    return {system: median(times[system] for times in rounds) for system in systems}


def memory_cells(memory: MemoryWatch) -> list[str]:
    return [f"{own:,.0f} MB" for own in (max(memory.peaks.values(), default=0), memory.total_peak)]


def one_sentence(bench: Bench) -> Figures:
    rows = []
    for pair in shipped_pairs():
        line = bench.lines(f"check/flores-dev/{pair.split('-')[0]}.txt")[:1]
        seconds_of_each(pair, line, 1)  # builds the pair if need be, and warms the page cache
        seconds = seconds_of_each(pair, line, 1 if bench.is_trial else SENTENCE_RUNS)
        ours, theirs = seconds["Metis"], seconds.get("Apertium")
        beside = [f"{theirs:.2f} s", f"{ours / theirs:.1f}"] if theirs else ["", ""]
        rows.append([pair, f"{ours:.2f} s", *beside])
    note = f"The first sentence of FLORES-200 dev; the median of {SENTENCE_RUNS} runs."
    yield "one-sentence", paragraphs(note, table(["Pair", "Metis", "Apertium", "Ratio"], rows))


def beside_apertium(bench: Bench, circumstances: str) -> Figures:
    texts = {
        ("es-en", "newstest2012"): bench.lines("check/newstest2012/es.txt"),
        **{(pair, "mixed"): distinct_sentences(bench, pair.split("-")[0]) for pair in MODES},
    }
    rows, bars, ratios = [], {}, {}
    for (pair, name), lines in texts.items():
        words = words_in(lines)
        seconds = seconds_of_each(pair, lines, bench.repeats)
        bars[f"{pair}, {name}"] = speeds = {system: words / s for system, s in seconds.items()}
        ratio = f"{speeds['Metis'] / speeds['Apertium']:.2f}"
        rows.append([pair, name, f"{words:,}", *(f"{own:,.0f}" for own in speeds.values()), ratio])
        ratios[pair] = f"{pair} at {speeds['Metis']:,.0f} words a second ({ratio} × Apertium's)"
        tell(f"{name}: {ratios[pair]}")
    headings = ["Pair", "Text", "Words", "Metis, words/s", "Apertium, words/s", "Ratio"]
    runs = "one run" if bench.repeats == 1 else f"the median of {bench.repeats} runs"
    picture = "![Words a second of Metis and Apertium](charts/speed.svg)"
    yield "speed.svg", bar_chart("Words a second, whole process", bars, ",.0f")
    note = f"Each figure is {runs}. {circumstances}"
    yield "speed", paragraphs(table(headings, rows), note, picture)
    yield "headline-speed", paragraphs(f"Metis translates {' and '.join(ratios.values())}.")


def every_pair(bench: Bench) -> Figures:
    rows, speeds = [], []
    for pair in shipped_pairs():
        paths = (f"{folder}/{pair.split('-')[0]}.txt" for folder in SAME_IN_ALL_LANGUAGES)
        lines = [line for path in paths for line in bench.lines(path)]
        done = run_metis(pair, lines, watch_memory=True)
        speeds.append(speed := words_in(lines) / done.seconds)
        figures = [f"{words_in(lines):,}", f"{speed:,.0f}", f"{speed / speeds[0]:.2f}"]
        rows.append([pair, *figures, *memory_cells(done.memory)])
    yield "every-pair", table(["Pair", "Words", "Words/s", "× es-en", *MEMORY_HEADINGS], rows)


def longer_input(bench: Bench) -> Figures:
    long = distinct_sentences(bench, "es")
    rows = (
        [f"{words_in(lines):,}", *memory_cells(run_metis("es-en", lines, watch_memory=True).memory)]
        for lines in (first_words(long, words_in(long) // 10), long, long * 10)
    )
    yield "longer-input", table(["Words", *MEMORY_HEADINGS], rows)


def measure(bench: Bench) -> Figures:
    circumstances = f"{machine()} The other system is {apertium_version()}."
    yield from one_sentence(bench)
    yield from beside_apertium(bench, circumstances)
    yield from every_pair(bench)
    yield from longer_input(bench)


def first_use(bench: Bench) -> Figures:
    circumstances = machine()
    with tempfile.TemporaryDirectory() as folder:
        # A build has no small sample, so a trial uses what is built already.
        own_home = home.home() if bench.is_trial else Path(folder)
        done = run(
            [*METIS, "translate", "--pair", "es-en"],
            "Hola.\n",
            watch_memory=True,
            environment={
                "METIS_HOME": str(own_home),
                "METIS_ARCHIVES": "",
                "PIP_NO_CACHE_DIR": "1",
            },
        )
        files = [path.stat() for path in own_home.rglob("*") if path.is_file()]
    disk = sum({file.st_ino: file.st_size for file in files}.values())  # hard links count once
    row = [f"{done.seconds:.0f} s", *memory_cells(done.memory), f"{disk / 1e6:,.0f} MB"]
    yield "first-use", paragraphs(table(["Time", *MEMORY_HEADINGS, "Disk"], [row]), circumstances)
