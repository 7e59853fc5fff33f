"""Time and memory of `metis lm build` on the start of a corpus, or on all of it. Linux only.

    python tests/benchmarks/large_corpus.py CORPUS 3000000 all [--memory-limit 4G] [--jobs 2]

CPU time is that of all processes. Memory is their proportional set size, summed, sampled five
times a second. The models are built in a temporary home.
"""

import argparse
import json
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from lm_build.default import build_default_model
from metis.base import home
from metis.base.textfiles import read_lines

MB = 1 << 20


def write_start(corpus: Path, words: float, path: Path) -> int:
    written = 0
    with path.open("w", encoding="utf-8") as file:
        for line in read_lines(corpus):
            if written >= words:
                break
            file.write(line + "\n")
            written += len(line.split())
    return written


def usage(main: psutil.Process) -> tuple[float, int]:
    """CPU seconds so far, and memory now."""
    seconds, memory = 0.0, 0
    with suppress(psutil.Error):
        for process in (main, *main.children(recursive=True)):
            with suppress(psutil.Error):
                seconds += sum(process.cpu_times()[:4])
                rollup = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
                memory += int(rollup.partition("Pss:")[2].split()[0]) << 10
    return seconds, memory


def children_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def disk_bytes(folder: Path) -> int:
    size = 0
    for parent, _, names in os.walk(folder):
        for name in names:
            with suppress(OSError):
                status = Path(parent, name).stat()
                size += status.st_size // max(status.st_nlink, 1)  # 0 while it is removed
    return size


def measure(text: Path, scratch: Path, options: list[str]) -> float:
    command = [sys.executable, "-m", "metis", "lm", "build", "large", str(text), *options]
    before, started = children_seconds(), time.monotonic()
    build = subprocess.Popen(
        command, env=os.environ | {"METIS_HOME": str(scratch)}, stderr=subprocess.PIPE, text=True
    )
    main = psutil.Process(build.pid)
    stages = [["Starting", 0.0, 0]]  # name, CPU seconds at its start, peak memory

    def follow() -> None:
        for line in build.stderr:
            print(line, end="", file=sys.stderr)
            if line.endswith(" ...\n"):
                stages.append([line.removesuffix(" ...\n"), usage(main)[0], 0])

    threading.Thread(target=follow, daemon=True).start()
    disk = samples = 0
    while build.poll() is None:
        with suppress(OSError, IndexError):  # a process ended while it was read
            stages[-1][2] = max(stages[-1][2], usage(main)[1])
        if (samples := samples + 1) % 10 == 0:
            disk = max(disk, disk_bytes(scratch / "lm"))
        time.sleep(0.2)
    if build.returncode:
        sys.exit("the build failed")
    seconds = children_seconds() - before
    ends = [start for _, start, _ in stages[1:]] + [seconds]
    for (name, start, memory), end in zip(stages, ends, strict=True):
        print(f"  {name:36}{end - start:8.1f} CPU s{memory // MB:7} MB")
    manifest = json.loads((scratch / "lm/large/manifest.json").read_bytes())
    sizes = {name: file["bytes"] // MB for name, file in manifest["files"].items() if "lm" in name}
    print(f"  {manifest['about']['tokens']:,} tokens; n-grams {manifest['about']['sizes']}")
    print(f"  MB of files {sizes}; disk at most {disk // MB} MB")
    peak = max(memory for *_, memory in stages) // MB
    print(f"  {seconds:.1f} CPU s, {time.monotonic() - started:.0f} s by the clock, {peak} MB")
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("words", nargs="+", help='a number of words, or "all"')
    parser.add_argument("--memory-limit", default="4G")
    parser.add_argument("--jobs", default="2")
    arguments = parser.parse_args()
    build_default_model("en", jobs=int(arguments.jobs), offline=False)  # for its tagger
    times = []
    for size in arguments.words:
        with tempfile.TemporaryDirectory() as name:
            scratch = Path(name)
            (scratch / "built").symlink_to(home.built())
            text = scratch / "corpus.txt"
            words = write_start(arguments.corpus, float("inf" if size == "all" else size), text)
            print(f"{words:,} words", flush=True)
            options = ["--memory-limit", arguments.memory_limit, "--jobs", arguments.jobs]
            times.append(measure(text, scratch, options))
            sys.stdout.flush()
    if len(times) > 1:
        print(f"The last took {times[-1] / times[0]:.1f} times the CPU time of the first.")


if __name__ == "__main__":
    main()
