"""Parts whose figures are printed by scripts that also run alone."""

import re

import manuals
from bench import Bench, Figures, machine, python_output
from pages import paragraphs, table

from metis.base.errors import MetisError
from metis.memory.stored import remove_memory
from metis.memory.units import memory_names

PHRASES = {
    "igtree": "All pairs that are consistent with the word links, as in Moses",
    "igtree-list": "Source n-grams seen 25 times or more, with the span that their links reach",
    "igtree-markers": "Aligned marker chunks",
    "igtree-words": "None",
}


def found(pattern: str, output: str) -> list[tuple[str, ...]]:
    if not (matches := re.findall(pattern, output, re.MULTILINE)):
        raise MetisError(f"nothing matches {pattern} in:\n{output}")
    return matches


def basque(bench: Bench) -> Figures:
    if not (treebank := bench.treebank("eu")):
        raise MetisError(f"{bench.data / 'treebanks'} has no Basque treebank")
    output = python_output("basque_generator.py", treebank)
    rows = []
    for tag, label in (("NOUN", "Nouns"), ("AUX", "Auxiliaries")):
        ((count, share, forms),) = found(rf"^{tag}: \d+ of (\d+), (\S+); (\S+)", output)
        rows.append([label, f"{share} of {int(count):,}", forms])
    yield "basque-generator", table(["Words", "Made", "Forms left open, on average"], rows)

    output = python_output("postpositions.py", bench.data / "tune/ntrex-head/es.txt")
    headings, *rows = (row.split(" | ") for row in found(r"^\| (.*) \|$", output))
    ((cases, kept),) = found(r"^(\d+) cases; the analysis found (\d+)", output)
    note = f"The {int(cases) - int(kept)} that the analysis does not find are left out."
    yield "basque-cases", paragraphs(table(headings, rows), note)


def large_corpus(bench: Bench) -> Figures:
    circumstances = machine()
    sizes = (20_000, 40_000) if bench.is_trial else (3_000_000, "all")
    output = python_output("large_corpus.py", bench.data / "corpus/un-debates.txt.xz", *sizes)
    headings, columns = ["Stage"], []
    for words, report in found(r"^([\d,]+) words\n((?:  .*\n)+)", output):
        headings.append(f"{words} words")
        stages = found(r"^  (\S.*?) +([\d.]+) CPU s +(\d+) MB$", report)
        ((seconds, peak),) = found(r"^  ([\d.]+) CPU s, .* (\d+) MB$", report)
        (disk,) = found(r"disk at most (\d+) MB", report)
        (ngrams,) = found(r"'word': \[(.*?)\]", report)
        columns.append(
            {stage: f"{own} s, {memory} MB" for stage, own, memory in stages}
            | {
                "Whole build": f"{seconds} s, {peak} MB; {int(disk):,} MB of disk at most",
                "N-grams of the word model": f"{sum(map(int, ngrams.split(','))) / 1e6:.2f}M",
            }
        )
    names = dict.fromkeys(name for column in columns for name in column)
    rows = ([name, *(column.get(name, "") for column in columns)] for name in names)
    (growth,) = found(r"^The last took .*", output)
    yield "large-corpus", paragraphs(table(headings, rows), f"{growth} {circumstances}")


def memory_based(bench: Bench) -> Figures:
    pairs, paragraphs_tested = (150, 12) if bench.is_trial else (21_655, 300)
    if (name := f"manuals-nl-en-{pairs}") in memory_names():
        remove_memory(name)  # its trees are built, so their first use could not be timed
    memory, folder = manuals.memory("nl-en", pairs), manuals.folder("nl-en") / "test-unseen"
    output = python_output("memory_based.py", "nl-en", memory, folder, paragraphs_tested, *PHRASES)
    rows = (
        [f"`{engine}`", PHRASES[engine], bleu, chrf, f"{int(speed):,}", opening]
        for engine, bleu, chrf, speed, opening, _ in map(str.split, found(r"^igtree.*", output))
    )
    headings = ["Engine", "Phrases", "BLEU", "chrF", "Words/s", "Seconds at first use"]
    yield "memory-based", table(headings, rows)
