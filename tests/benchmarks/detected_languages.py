"""How often the server detects a line's language. Each file is named for its own: es.txt.

python tests/benchmarks/detected_languages.py FILE...
"""

import sys
from pathlib import Path

from metis import Translator
from metis.server.service import Service

LINES = 300


def main() -> None:
    paths = list(map(Path, sys.argv[1:]))
    service = Service([Translator(f"{path.stem}-en") for path in paths if path.stem != "en"])
    for path in paths:
        lines = path.read_text("utf-8").splitlines()[:LINES]
        right = sum(service.detect(line)[0]["language"] == path.stem for line in lines)
        print(f"{path.stem}: {right} of {len(lines)}")


if __name__ == "__main__":
    main()
