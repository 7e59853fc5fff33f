"""Word links from eflomal, run both ways and joined by grow-diag-final-and (Och and Ney 2003)."""

import subprocess
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from importlib.util import find_spec
from math import sqrt
from pathlib import Path

from metis.base.errors import MetisError

Links = set[tuple[int, int]]
Words = Sequence[str]

_NEIGHBOURS = ((-1, 0), (0, -1), (1, 0), (0, 1), (-1, -1), (-1, 1), (1, -1), (1, 1))
_SWEEPS = 3000  # over the square root of the number of sentences, as eflomal's own default falls
_MOST_SWEEPS = 100


def aligner_program() -> Path:
    spec = find_spec("eflomal")
    if spec is None or not spec.origin:
        raise MetisError("building a memory needs eflomal; `pip install 'metis-mt[memory]'`")
    return Path(spec.origin).parent / "bin" / "eflomal"


def align_words(
    pairs: Sequence[tuple[Words, Words]], hints: Iterable[tuple[str, str]]
) -> Iterator[Links]:
    """`hints` are words known to translate each other, which is most of what a small memory has
    to go by. Each joins the text as a pair of sentences. The sampler cannot be seeded."""
    if not pairs:
        return
    text = [*pairs, *(([source], [target]) for source, target in hints)]
    sweeps = max(4, min(round(_SWEEPS / sqrt(len(pairs))), _MOST_SWEEPS))
    with tempfile.TemporaryDirectory() as scratch:
        source, target, forward, backward = (Path(scratch, name) for name in "stfr")
        _write_numbered(source, [own for own, _ in text])
        _write_numbered(target, [own for _, own in text])
        options = {"s": source, "t": target, "f": forward, "r": backward, "m": 3, "n": 1, "N": 0.2}
        options |= {"1": max(2, sweeps // 4), "2": max(1, sweeps // 4), "3": sweeps}
        arguments = [text for flag, value in options.items() for text in (f"-{flag}", str(value))]
        done = subprocess.run([aligner_program(), "-q", *arguments], capture_output=True)
        lines = [] if done.returncode else [p.read_text().splitlines() for p in (forward, backward)]
    if [len(own) for own in lines] != [len(text)] * 2:
        cause = done.stderr.decode(errors="replace").strip() or f"status {done.returncode}"
        raise MetisError(f"the word aligner failed ({cause}); the memory is unchanged")
    for _, one, other in zip(pairs, *lines, strict=False):
        yield symmetrize(_links(one), _links(other))


def symmetrize(forward: Links, backward: Links) -> Links:
    links = forward & backward
    candidates = sorted((forward | backward) - links)
    sources, targets = {at for at, _ in links}, {to for _, to in links}

    def add(at: int, to: int) -> None:
        links.add((at, to))
        sources.add(at)
        targets.add(to)

    size = -1
    while size != len(links):
        size = len(links)
        for at, to in candidates:
            is_needed = at not in sources or to not in targets
            if is_needed and any((at + down, to + right) in links for down, right in _NEIGHBOURS):
                add(at, to)
    for at, to in candidates:
        if at not in sources and to not in targets:
            add(at, to)
    return links


def _write_numbered(path: Path, sentences: Sequence[Words]) -> None:
    numbers: dict[str, int] = {}
    lines = [
        " ".join(map(str, [len(own), *(numbers.setdefault(word, len(numbers)) for word in own)]))
        for own in sentences
    ]
    path.write_text(f"{len(lines)} {len(numbers)}\n" + "\n".join(lines) + "\n")


def _links(line: str) -> Links:
    numbers = list(map(int, line.replace("-", " ").split()))
    return set(zip(numbers[::2], numbers[1::2], strict=True))
