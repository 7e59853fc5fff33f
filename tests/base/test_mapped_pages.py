import re
import sys
from pathlib import Path

import pytest

from metis.base.tables import Table, write_table


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows a mapping's pages")
def test_a_large_table_that_was_read_through_is_not_resident(tmp_path):
    path, rows = tmp_path / "large.lmdb", {f"{n:05}": f"{n:1000}" for n in range(20_000)}
    write_table(path, rows.items())
    table = Table(path)
    assert all(table.get(key) == value for key, value in rows.items())
    mapping = Path("/proc/self/smaps").read_text().partition(str(path))[2]
    assert int(re.search(r"Rss: +(\d+) kB", mapping)[1]) * 1024 < path.stat().st_size / 4
