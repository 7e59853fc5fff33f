"""Measures a pair on your text, and where Apertium has the pair, both in the same run.

Needs Linux, and Debian's `apertium` with `apertium-eng-spa` or `apertium-eng-cat`. Run it with
Metis's own Python.
"""

import argparse
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from metis.base.errors import MetisError
from metis.base.progress import tell
from metis.evaluation.testset import ParallelText

METIS = [sys.executable, "-c", "import sys; from metis.cli import main; sys.exit(main())"]
MODES = {"es-en": "spa-eng", "ca-en": "cat-eng"}
SAMPLING_SECONDS = 0.05
SAMPLING_SHARE = 0.03  # of a core: Pss walks every page, and would slow what is being timed


class MemoryWatch(threading.Thread):
    """Samples a process and its descendants, in MB."""

    def __init__(self, root: int) -> None:
        super().__init__()
        self.root = root
        self.finished = threading.Event()
        self.peaks: dict[int, float] = {}
        self.total_peak = 0.0

    def run(self) -> None:
        due = 0.0
        while not self.finished.wait(SAMPLING_SECONDS):
            processes = family(self.root)
            for process in processes:
                if peak := megabytes(process, "status", "VmHWM:"):
                    self.peaks[process] = peak
            if time.monotonic() >= due:
                started = time.thread_time()
                # Pss shares each page among its users, so mapped models count once.
                total = sum(megabytes(process, "smaps_rollup", "Pss:") for process in processes)
                self.total_peak = max(self.total_peak, total)
                due = time.monotonic() + (time.thread_time() - started) / SAMPLING_SHARE


def family(process: int) -> list[int]:
    try:
        lists = [path.read_text() for path in Path(f"/proc/{process}/task").glob("*/children")]
    except OSError:  # it has just ended
        return []
    children = " ".join(lists).split()
    return [process, *(member for child in children for member in family(int(child)))]


def megabytes(process: int, file: str, field: str) -> float:
    try:
        lines = Path(f"/proc/{process}/{file}").read_text().splitlines()
    except OSError:
        return 0.0
    return next((int(line.split()[1]) * 1024 / 1e6 for line in lines if line.startswith(field)), 0)


@dataclass
class Run:
    output: str
    seconds: float
    memory: MemoryWatch


def run(
    command: Sequence[str],
    text: str = "",
    *,
    watch_memory: bool = False,
    environment: Mapping[str, str] | None = None,
) -> Run:
    """Watching memory costs processor time, so runs that are timed for speed go without."""
    with tempfile.TemporaryFile() as source:
        source.write(text.encode())
        source.seek(0)
        variables = {**os.environ, "LC_ALL": "C.UTF-8", **(environment or {})}
        # An installed package has its bytecode. Without it, each start would compile Metis.
        variables.pop("PYTHONDONTWRITEBYTECODE", None)
        started = time.perf_counter()
        with subprocess.Popen(
            command, stdin=source, stdout=subprocess.PIPE, env=variables
        ) as child:
            memory = MemoryWatch(child.pid)
            if watch_memory:
                memory.start()
            try:
                output, _ = child.communicate()
            finally:
                memory.finished.set()
        seconds = time.perf_counter() - started
    if child.returncode:
        raise MetisError(f"`{' '.join(command)}` ended with status {child.returncode}")
    return Run(output.decode(), seconds, memory)


def side_by_side(pair: str, text: ParallelText, repeats: int, jobs: list[str]) -> None:
    commands = {"Metis": [*METIS, "translate", "--pair", pair, *jobs]}
    if pair in MODES:
        if not shutil.which("apertium"):
            raise MetisError(f"Apertium is missing; install it with the mode {MODES[pair]}")
        commands["Apertium"] = ["apertium", "-u", MODES[pair]]
    first_line = text.source[0] + "\n"
    # Apertium takes a single line break for a space, and would reorder words across it.
    ends = {"Metis": "\n", "Apertium": "\n\n"}
    inputs = {name: "".join(line + end for line in text.source) for name, end in ends.items()}
    for command in commands.values():  # builds the models if need be, and warms the page cache
        run(command, first_line)

    whole: dict[str, list[Run]] = {name: [] for name in commands}
    single: dict[str, list[Run]] = {name: [] for name in commands}
    for repeat in range(repeats):
        tell(f"Run {repeat + 1} of {repeats}")
        for name, command in commands.items():
            whole[name].append(run(command, inputs[name]))
            single[name].append(run(command, first_line))
    memory = run(commands["Metis"], inputs["Metis"], watch_memory=True).memory

    words = sum(len(line.split()) for line in text.source)
    print(f"{len(text.source):,} lines, {words:,} words, {len(os.sched_getaffinity(0))} cores")
    speeds = {}
    for name in commands:
        each = [words / measured.seconds for measured in whole[name]]
        speeds[name] = statistics.median(each)
        sentence = statistics.median(measured.seconds for measured in single[name])
        print(
            f"{name}: {speeds[name]:,.0f} words/s (median of {repeats}, "
            f"{min(each):,.0f} to {max(each):,.0f}); first line alone {sentence:.2f} s"
        )
    if "Apertium" in speeds:
        print(f"Metis / Apertium: {speeds['Metis'] / speeds['Apertium']:.2f}")
    print_memory(memory)
    if text.references:
        lines = {name: whole[name][0].output.split("\n")[:-1] for name in commands}
        print_quality(text, {name: own[:: len(ends[name])] for name, own in lines.items()})


def print_quality(text: ParallelText, outputs: Mapping[str, list[str]]) -> None:
    from metis.evaluation.comparison import compare
    from metis.evaluation.report import as_table

    print(f"\n{as_table(compare(outputs, text.references, metric_names=['bleu', 'chrf']))}")


def print_memory(memory: MemoryWatch) -> None:
    peaks = ", ".join(f"{peak:,.0f}" for peak in memory.peaks.values())
    print(f"Metis's peak memory: {peaks} MB by process; {memory.total_peak:,.0f} MB together")


def first_use(pair: str) -> None:
    with tempfile.TemporaryDirectory() as home:
        build = run(
            [*METIS, "build", "--pair", pair], watch_memory=True, environment={"METIS_HOME": home}
        )
        size = sum(path.stat().st_size for path in Path(home).rglob("*") if path.is_file())
    print(f"First use: {build.seconds:.0f} s, {size / 1e6:,.0f} MB on disk")
    print_memory(build.memory)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("source", type=Path, nargs="?", help="a sentence a line, of any number")
    parser.add_argument("--pair", default="es-en", help="default es-en")
    parser.add_argument("--reference", type=Path, action="append", default=[], help="for scores")
    parser.add_argument("--repeats", type=int, default=3, help="timed runs of each (default 3)")
    parser.add_argument("--jobs", help="passed to `metis translate`")
    parser.add_argument("--first-use", action="store_true", help="time a build from nothing")
    arguments = parser.parse_args()
    if not (arguments.source or arguments.first_use):
        parser.error("give a source file, --first-use, or both")
    if arguments.repeats < 1:
        parser.error("--repeats must be at least 1")
    try:
        if arguments.source:
            text = ParallelText.read(arguments.source, arguments.reference)
            jobs = ["--jobs", arguments.jobs] if arguments.jobs else []
            side_by_side(arguments.pair, text, arguments.repeats, jobs)
        if arguments.first_use:
            first_use(arguments.pair)
    except MetisError as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
