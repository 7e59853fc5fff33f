"""Measures the figures and charts of the docs again, and writes them into their pages."""

import argparse
import multiprocessing
import shutil
import sys
import time
from importlib import import_module
from pathlib import Path

from bench import ROOT, Bench
from pages import Pages
from parts import PARTS

from metis.base.errors import MetisError, suggestion
from metis.base.progress import tell

INTERRUPTED = 130


def listing() -> str:
    rows = (f"  {name:16}{part.minutes:4g} min  {part.subject}" for name, part in PARTS.items())
    return "\n".join(["parts, with rough times on two cores once the pairs are built:", *rows])


def run_part(name: str, bench: Bench, pages: Pages) -> None:
    """Each figure is written as soon as it is known, so a later failure does not lose it."""
    module, _, function = PARTS[name].function.partition(":")
    try:
        for block, text in getattr(import_module(module), function or "measure")(bench):
            path = pages.write(block, text)
            if not block.endswith(".svg"):
                print(f"{text}\n", flush=True)
            tell(f"Wrote {block} to {path}")
    except (MetisError, OSError) as error:
        sys.exit(f"benchmark {name}: {error}")
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


def succeeds(name: str, bench: Bench, pages: Pages) -> bool:
    """In a process of its own, so that no part inherits another's caches or memory."""
    tell(f"== {name}")
    started = time.monotonic()
    process = multiprocessing.get_context("fork").Process(
        target=run_part, args=(name, bench, pages)
    )
    process.start()
    process.join()
    tell(f"== {name} took {time.monotonic() - started:.0f} s")
    return process.exitcode == 0


def copy_of_docs(folder: Path) -> Path:
    if folder.exists() and any(folder.iterdir()):
        raise MetisError(f"{folder} is not empty; give --trial a new folder")
    shutil.copytree(ROOT / "docs", folder / "docs")
    shutil.copy(ROOT / "README.md", folder)
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(
        prog="./run benchmark",
        description=__doc__,
        epilog=listing(),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("parts", nargs="*", metavar="PART", help="by default, all")
    add("--data", type=Path, metavar="FOLDER", help="the test data (default: ../shared/data)")
    add("--repeats", type=int, default=1, metavar="N", help="of each long timed run (default: 1)")
    add("--trial", type=Path, metavar="FOLDER", help="use tiny samples, and a copy of the docs")
    options = parser.parse_args()
    for name in options.parts:
        if name not in PARTS:
            parser.error(f'unknown part "{name}"{suggestion(name, PARTS)}\n{listing()}')
    if options.repeats < 1:
        parser.error("--repeats must be at least 1")
    data = (options.data or ROOT.parent / "shared" / "data").resolve()
    if not (data / "check").is_dir():
        parser.error(f"{data} has no folder check; name the test data with --data")
    try:
        pages = Pages(copy_of_docs(options.trial) if options.trial else ROOT)
    except (MetisError, OSError) as error:
        sys.exit(f"benchmark: {error}")
    bench = Bench(data, options.repeats, is_trial=bool(options.trial))
    if not options.parts:
        tell(listing())
    if failed := [name for name in options.parts or PARTS if not succeeds(name, bench, pages)]:
        sys.exit(f"benchmark: {', '.join(failed)} failed; what was not measured stays as it was")


if __name__ == "__main__":
    try:
        main()
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
