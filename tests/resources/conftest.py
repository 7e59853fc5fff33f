import hashlib
import io
import lzma
import os
import tarfile
import zipfile
from pathlib import Path

import pytest

from metis.resources import Recipe, all_recipes


class Shop:
    """Makes small packages in a folder, and registers recipes for them."""

    def __init__(self, folder: Path, monkeypatch: pytest.MonkeyPatch) -> None:
        self.folder = folder
        self._monkeypatch = monkeypatch
        folder.mkdir()

    def wheel(self, files: dict[str, bytes], sha256: str | None = None) -> Path:
        path = self.folder / "toy_words-1.0-py3-none-any.whl"
        with zipfile.ZipFile(path, "w") as wheel:
            info = "toy_words-1.0.dist-info"
            wheel.writestr(
                f"{info}/METADATA", "Metadata-Version: 2.1\nName: toy-words\nVersion: 1.0"
            )
            wheel.writestr(f"{info}/WHEEL", "Wheel-Version: 1.0\nTag: py3-none-any")
            for name, content in files.items():
                wheel.writestr(name, content)
        self.register("pypi", sha256 or hashlib.sha256(path.read_bytes()).hexdigest())
        return path

    def deb(self, files: dict[str, bytes], compress=lzma.compress) -> Path:
        """Of a newer version than its recipe's."""
        package = b"!<arch>\n"
        members = {"debian-binary": b"2.0\n", "odd": b"x", "data.tar.z": compress(self.tar(files))}
        for name, content in members.items():
            header = f"{name:<48}{len(content):<10}`\n".encode()
            package += header + content + b"\n" * (len(content) % 2)
        path = self.folder / "toy-words_1.1-2_all.deb"
        path.write_bytes(package)
        self.register("debian", "")
        return path

    def tar(self, files: dict[str, bytes]) -> bytes:
        buffer = io.BytesIO()
        with tarfile.open(fileobj=buffer, mode="w") as tar:
            for name, content in files.items():
                member = tarfile.TarInfo(f"./{name}")
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
        return buffer.getvalue()

    def register(self, kind: str, sha256: str) -> None:
        made = Recipe("toy-words", kind, "1.0", 2_000_000, "CC0", "A test", "Testing", sha256)
        self._monkeypatch.setitem(all_recipes(), "toy-words", made)


@pytest.fixture
def shop(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Shop:
    """pip and apt see this folder and nothing else."""
    shop = Shop(tmp_path / "shop", monkeypatch)
    for name in list(os.environ):
        if name.startswith(("PIP_", "METIS_")) or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("METIS_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(shop.folder))
    (tmp_path / "etc").mkdir()
    (tmp_path / "etc/sources.list").write_text(f"deb [trusted=yes] copy:{shop.folder} ./\n")
    (tmp_path / "apt.conf").write_text(f'Dir::Etc "{tmp_path / "etc"}";\n')
    monkeypatch.setenv("APT_CONFIG", str(tmp_path / "apt.conf"))
    return shop
