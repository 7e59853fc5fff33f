import re
import sys
from pathlib import Path

import pytest

from metis.base.tables import Table, write_table
from metis.base.workers import ordered_map


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows a mapping's pages")
def test_a_large_table_that_was_read_through_is_not_resident(tmp_path):
    path, rows = tmp_path / "large.lmdb", {f"{n:05}": f"{n:1000}" for n in range(20_000)}
    write_table(path, rows.items())
    table = Table(path)
    assert all(table.get(key) == value for key, value in rows.items())
    mapping = Path("/proc/self/smaps").read_text().partition(str(path))[2]
    assert int(re.search(r"Rss: +(\d+) kB", mapping)[1]) * 1024 < path.stat().st_size / 4


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the process's size from /proc")
def test_reading_does_not_grow_a_forked_worker(tmp_path):
    write_table(tmp_path / "small.lmdb", [("key", 1)])
    table = Table(tmp_path / "small.lmdb")

    def resident_pages():
        return int(Path("/proc/self/statm").read_text().split()[1])

    def growth(reads):
        before = resident_pages()
        assert sum(table.get("key") for _ in range(reads)) == reads
        return resident_pages() - before

    assert max(ordered_map(growth, [300_000] * 2, jobs=2)) < 2_000
