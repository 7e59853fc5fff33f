import gzip
import lzma

import pytest
import zstandard

from metis.base.errors import MetisError
from metis.resources import Archive

FILES = {"data/a.txt": b"one", "data/deep/b.txt": b"two", "database.bin": b"three"}


@pytest.fixture(params=["wheel", "xz", "gzip", "zstd", "sdist"])
def archive(request, shop):
    if request.param == "wheel":
        return Archive(shop.wheel(FILES))
    if request.param == "sdist":
        path = shop.folder / "toy-words-1.0.tar.gz"
        path.write_bytes(gzip.compress(shop.tar(FILES)))
        return Archive(path)
    compress = {"xz": lzma.compress, "gzip": gzip.compress, "zstd": zstandard.compress}
    return Archive(shop.deb(FILES, compress[request.param]))


def test_reads_and_extracts(archive, tmp_path):
    assert archive.names("*.txt") == ["data/a.txt", "data/deep/b.txt"]
    assert archive.read_one("*/b.txt") == b"two"
    out = archive.extract("data", tmp_path / "out")
    assert sorted(path.name for path in out.rglob("*.*")) == ["a.txt", "b.txt"]
    assert (out / "deep/b.txt").read_bytes() == b"two"


def test_names_what_is_missing(archive):
    with pytest.raises(MetisError, match="has no file nothing"):
        archive.read("nothing")
    with pytest.raises(MetisError, match="but has 2"):
        archive.read_one("*.txt")


def test_a_cut_archive_is_reported(archive):
    archive.path.write_bytes(archive.path.read_bytes()[:-20])
    with pytest.raises(MetisError, match="is damaged"):
        archive.names()


def test_extraction_stays_in_its_folder(shop, tmp_path):
    archive = Archive(shop.wheel({"data/../escaped.txt": b"x"}))
    with pytest.raises(MetisError, match="outside"):
        archive.extract("data", tmp_path / "out")
    assert not (tmp_path / "escaped.txt").exists()
