"""Builds the extension, with KenLM's query library linked in."""

import hashlib
import os
import subprocess
import sys
import tarfile
from pathlib import Path

from pybind11.setup_helpers import ParallelCompile, Pybind11Extension, build_ext
from setuptools import setup

KENLM_VERSION = "0.3.0"
KENLM_SHA256 = "c4628bb9fb63c8a6f9240035b8b037385cfc404cb72e933cf48878291edac1e8"


def kenlm_archive(folder: Path) -> Path:
    if local_copy := os.environ.get("METIS_KENLM_SOURCE"):
        return Path(local_copy)
    archive = folder / f"kenlm-{KENLM_VERSION}.tar.gz"
    if not archive.exists():
        # Without isolation pip reads the archive's metadata with the setuptools at hand.
        download = ["download", "--no-deps", "--no-build-isolation", "--no-binary", "kenlm"]
        download += ["--dest", str(folder), f"kenlm=={KENLM_VERSION}"]
        if subprocess.run([sys.executable, "-m", "pip", *download], check=False).returncode:
            sys.exit(f"Could not download {archive.name}. Set METIS_KENLM_SOURCE to a copy of it.")
    return archive


def unpack_kenlm(folder: Path) -> Path:
    archive = kenlm_archive(folder)
    if hashlib.sha256(archive.read_bytes()).hexdigest() != KENLM_SHA256:
        sys.exit(f"{archive} is not the source of KenLM {KENLM_VERSION}: its hash differs.")
    with tarfile.open(archive) as tar:
        tar.extraction_filter = getattr(tarfile, "data_filter", None)
        tar.extractall(folder)
    return folder / f"kenlm-{KENLM_VERSION}"


class BuildWithKenlm(build_ext):
    def build_extension(self, extension: Pybind11Extension) -> None:
        kenlm = unpack_kenlm(Path("build"))
        extension.include_dirs.append(str(kenlm))
        extension.sources += [
            str(path)
            for folder in ("lm", "util", "util/double-conversion")
            for path in sorted((kenlm / folder).glob("*.cc"))
            if not path.name.endswith(("test.cc", "main.cc"))
        ]
        super().build_extension(extension)


ParallelCompile().install()
setup(
    ext_modules=[
        Pybind11Extension(
            "metis._native",
            sorted(str(path) for path in Path("metis/native").glob("*.cc")),
            depends=sorted(str(path) for path in Path("metis/native").rglob("*.[ch][ch]")),
            cxx_std=17,
            define_macros=[("KENLM_MAX_ORDER", "6"), ("NDEBUG", "1")],
            extra_compile_args=["-O3", "-w"],
        )
    ],
    cmdclass={"build_ext": BuildWithKenlm},
)
