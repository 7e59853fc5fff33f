import errno
import gzip
import hashlib
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from metis.base.errors import MetisError
from metis.base.home import downloads
from metis.cli.sources import sources
from metis.resources import all_recipes, announce, fetch, recipe

WORDS = {"words.txt": b"casa"}
needs_apt = pytest.mark.skipif(not shutil.which("apt-get"), reason="apt-get is not installed")


def kept_archives():
    return [path for path in downloads().rglob("*") if path.suffix in (".whl", ".deb")]


def publish(deb):
    content = deb.read_bytes()
    (deb.parent / "Packages").write_text(
        f"Package: toy-words\nVersion: 1.1-2\nArchitecture: all\nFilename: ./{deb.name}\n"
        f"Size: {len(content)}\nSHA256: {hashlib.sha256(content).hexdigest()}\n"
    )


def test_downloads_once_even_when_asked_twice_at_once(shop, capsys):
    wheel = shop.wheel(WORDS)
    announce(["toy-words", "toy-words"])
    assert capsys.readouterr().err.count("toy-words   2.0 MB  CC0") == 1
    with ThreadPoolExecutor() as pool:
        assert len({archive.path for archive in pool.map(fetch, ["toy-words"] * 2)}) == 1
    assert capsys.readouterr().err.count("Downloading toy-words ...") == 1
    wheel.unlink()
    announce(["toy-words"])
    assert fetch("toy-words", offline=True).read("words.txt") == b"casa"
    assert capsys.readouterr().err == ""


def test_a_damaged_download_is_replaced(shop):
    shop.wheel(WORDS)
    fetch("toy-words").path.write_bytes(b"rot")
    with pytest.raises(MetisError, match="is damaged"):
        fetch("toy-words", offline=True)
    assert fetch("toy-words").read("words.txt") == b"casa"


def test_a_wrong_hash_leaves_nothing_behind(shop):
    shop.wheel(WORDS, sha256="0" * 64)
    with pytest.raises(MetisError, match="wrong hash"):
        fetch("toy-words")
    assert kept_archives() == []


def test_a_source_archive_is_not_run(shop, tmp_path):
    script = f"open({str(tmp_path / 'ran')!r}, 'w')".encode()
    sdist = gzip.compress(shop.tar({"toy-words-1.0/setup.py": script}))
    (shop.folder / "toy-words-1.0.tar.gz").write_bytes(sdist)
    shop.register("pypi", hashlib.sha256(sdist).hexdigest())
    with pytest.raises(MetisError, match="could not download toy-words"):
        fetch("toy-words")
    assert not (tmp_path / "ran").exists()


def test_an_unreachable_index_is_named_as_the_cause(shop, monkeypatch):
    shop.register("pypi", "0" * 64)
    with socket.socket() as refusing:  # bound, so that the port is ours, but not listening
        refusing.bind(("127.0.0.1", 0))
        monkeypatch.delenv("PIP_NO_INDEX")
        monkeypatch.setenv("PIP_INDEX_URL", f"http://127.0.0.1:{refusing.getsockname()[1]}/")
        monkeypatch.setenv("PIP_RETRIES", "1")
        with pytest.raises(MetisError, match="could not reach the package index"):
            fetch("toy-words")


def test_offline_says_what_to_do(shop):
    shop.wheel(WORDS)
    with pytest.raises(MetisError, match=r"has not been downloaded.*METIS_ARCHIVES"):
        fetch("toy-words", offline=True)


def test_a_full_disk(shop, monkeypatch):
    shop.wheel(WORDS)
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=1000))
    with pytest.raises(OSError) as raised:
        fetch("toy-words")
    assert raised.value.errno == errno.ENOSPC


def test_supplied_archives_come_first_and_are_checked(shop, monkeypatch):
    wheel = shop.wheel(WORDS)
    monkeypatch.setenv("METIS_ARCHIVES", str(shop.folder))
    assert fetch("toy-words", offline=True).path == wheel
    wheel.write_bytes(b"other")
    with pytest.raises(MetisError, match="wrong hash"):
        fetch("toy-words")
    monkeypatch.setenv("METIS_ARCHIVES", str(wheel))
    with pytest.raises(MetisError, match="not a folder"):
        fetch("toy-words")


@needs_apt
def test_apt_may_bring_a_newer_version(shop):
    publish(shop.deb(WORDS))
    assert fetch("toy-words").read("words.txt") == b"casa"
    assert "toy-words 1.1-2 (Debian" in CliRunner().invoke(sources).output


@needs_apt
def test_apt_refuses_a_changed_package(shop):
    publish(shop.deb(WORDS))
    shop.deb({"words.txt": b"cosa"})
    with pytest.raises(MetisError, match="could not download toy-words"):
        fetch("toy-words")
    assert kept_archives() == []


def test_without_apt_a_folder_serves(shop, monkeypatch):
    shop.deb(WORDS)
    monkeypatch.setenv("PATH", str(shop.folder))
    with pytest.raises(MetisError, match=r"no apt-get.*METIS_ARCHIVES"):
        fetch("toy-words")
    monkeypatch.setenv("METIS_ARCHIVES", str(shop.folder))
    assert fetch("toy-words").read("words.txt") == b"casa"


def test_an_unknown_resource():
    with pytest.raises(MetisError, match="did you mean sotu"):
        recipe("sotuu")


def test_every_shipped_recipe_is_pinned_and_credited(shop):
    listing = CliRunner().invoke(sources).output
    for shipped in all_recipes().values():
        assert len(shipped.sha256) == {"pypi": 64, "debian": 0}[shipped.kind]
        assert shipped.credit and shipped.credit in listing
        assert shipped.licence and shipped.licence in listing
