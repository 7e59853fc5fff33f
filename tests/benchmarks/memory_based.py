"""BLEU and speed of each way of finding phrases, on a fixed sample (docs/memory-based.md).

python tests/benchmarks/memory_based.py nl-en MEMORY FOLDER/test-unseen [SIZE [ENGINE...]]
"""

import random
import resource
import sys
from pathlib import Path
from time import process_time

import sacrebleu

from metis import Translator
from metis.base.textfiles import read_lines
from metis.memory.pieces import OWN_SEARCH


def main(pair: str, memory: str, folder: str, size: str = "300", *engines: str) -> None:
    sides = (read_lines(Path(folder, f"{language}.txt")) for language in pair.split("-"))
    rows = random.Random(0).sample(list(zip(*sides, strict=True)), int(size))
    sources, references = zip(*rows, strict=True)
    words = sum(len(line.split()) for line in sources)
    print("engine\tBLEU\tchrF\twords/s\tCPU s to open\tpeak MB so far")
    for engine in engines or (*OWN_SEARCH, "phrases", "graph"):
        started = process_time()
        translator = Translator(pair, memory=f"{memory}:{engine}")
        opened = process_time()
        lines = list(translator.translate_lines(sources, jobs=1))
        speed = words / (process_time() - opened)
        bleu = sacrebleu.corpus_bleu(lines, [references]).score
        chrf = sacrebleu.corpus_chrf(lines, [references]).score
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
        row = f"{engine}\t{bleu:.1f}\t{chrf:.1f}\t{speed:.0f}\t{opened - started:.1f}\t{peak}"
        print(row, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
