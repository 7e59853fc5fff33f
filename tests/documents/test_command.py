"""`metis translate` on documents and folders."""

from collections.abc import Callable
from pathlib import Path
from subprocess import CompletedProcess

import pytest

from metis import MetisError, Translator
from metis.documents.formats import MAX_DOCUMENT_BYTES

Run = Callable[..., CompletedProcess[str]]
TRANSLATE = ("translate", "--pair", "es-en")


@pytest.mark.usefixtures("translator")
def test_a_format_from_standard_input(run_metis: Run) -> None:
    done = run_metis(*TRANSLATE, "--format", "html", stdin="El <b>coche</b> rojo\r\n")
    assert done.stdout == "The red <b>car</b>\r\n"


@pytest.mark.usefixtures("translator")
def test_a_folder_goes_on_after_a_failure(run_metis: Run, tmp_path: Path) -> None:
    files = {"a.MD": "# pan", "b.po": "pan", "c/d.txt": "queso", "e.png": "", ".git/f.txt": "pan"}
    for name, text in {**files, "en/b.po": "earlier"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    output = tmp_path / "en"
    done = run_metis(*TRANSLATE, tmp_path, "-o", output, "--jobs", 2)
    assert done.returncode == 1
    assert all(part in done.stderr for part in ("1 of 3 files failed", "b.po:1:", "left out: 1"))
    written = {str(p.relative_to(output)): p.read_text() for p in output.rglob("*.*")}
    assert written == {"a.MD": "# bread", "b.po": "earlier", "c/d.txt": "cheese"}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--format", "htlm"], "did you mean html?"),
        (["--format", "html", "--nbest", "2"], "--nbest is for"),
        (["{}/a.html"], "cannot read"),
        (["{}"], "name a folder for the translations"),
        (["{}", "-o", "{}"], "could replace the originals"),
        (["{}", "-o", "{}/en"], "has no file"),
    ],
)
def test_mistakes(run_metis: Run, tmp_path: Path, arguments: list[str], message: str) -> None:
    done = run_metis(*TRANSLATE, *(argument.format(tmp_path) for argument in arguments))
    assert done.returncode != 0 and message in done.stderr


def test_size_has_a_limit(translator: Translator) -> None:
    with pytest.raises(MetisError, match="larger than 64 MB"):
        translator.translate_bytes(bytes(MAX_DOCUMENT_BYTES + 1), "html")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_ends_a_folder(run_metis: Run, tmp_path: Path) -> None:
    source, target = tmp_path / "in", tmp_path / "out"
    source.mkdir()
    target.mkdir()
    for name in ("a.txt", "b.txt"):
        (source / name).write_text("Hola.")
    (target / "a.txt").symlink_to("/dev/full")
    done = run_metis("translate", "--pair", "es-en", "--jobs", 1, source, "-o", target)
    assert (done.returncode, "a.txt: the disk is full" in done.stderr) == (1, True)
    assert not (target / "b.txt").exists()
