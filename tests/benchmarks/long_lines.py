"""CPU time of one line as it grows, for lines that could upset the tokenizer, rules or search.

Run `python tests/benchmarks/long_lines.py [PAIR]`. It fails if a line 4 times as long takes more
than 8 times as long.
"""

import sys
import time

from metis import Translator

WORDS = (
    "el perro come pan y ",
    "casa de ",
    "se ",
    "no lo ",
    "roja ",
    "123 ",
    "(",
    "a/",
    "a.",
    "1:",
)
RUNS = ("a", "A", "me", "1", "1.", " ", ".", "_", "a-", "%0", "\u0301", "\u00ad", "😀", "www.")
TOO_SHORT_TO_JUDGE = 0.05


def seconds(translator: Translator, line: str) -> float:
    start = time.process_time()
    translator.translate(line)
    return time.process_time() - start


def main() -> int:
    translator = Translator(sys.argv[1] if len(sys.argv) > 1 else "es-en")
    lines = [("", unit, 1000) for unit in WORDS] + [("", unit, 10_000) for unit in RUNS]
    lines += [(start, "a", 10_000) for start in ("--", "a@", "http://", "<", "{")]
    slow = 0
    for start, unit, repeats in lines:
        short, long = (seconds(translator, f"{start}{unit * n}é!") for n in (repeats, 4 * repeats))
        too_slow = long > max(8 * short, TOO_SHORT_TO_JUDGE)
        slow += too_slow
        print(
            f"{start + unit!a:24} × {repeats:6}: {short:.3f} s, × 4: {long:.3f} s", "!" * too_slow
        )
    return int(slow > 0)


if __name__ == "__main__":
    sys.exit(main())
