import subprocess
import sys

# It changes the allocators for good, so it gets a process of its own.
PROGRAM = """
from metis._native import use_huge_pages

before = [str(number) for number in range(200_000)]
use_huge_pages()
use_huge_pages()
for size in (3_000_000, 1000, 200_000):  # past the reserved space, and into what was freed
    after = [str(number) for number in range(size)]
    assert after[:200_000] == before[:size]
    del after
del before
print("done")
"""


def test_objects_from_before_and_after_live_together():
    done = subprocess.run([sys.executable, "-c", PROGRAM], capture_output=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (0, b"done\n", b"")
