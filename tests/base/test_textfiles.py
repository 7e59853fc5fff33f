import gzip
import io
import lzma
import os
import random
import stat
import subprocess
import sys
from pathlib import Path

import pytest

from metis.base import textfiles
from metis.base.errors import MetisError
from metis.base.textfiles import atomic_output, decode_batches, decode_lines, read_lines

SPANISH = "¿Dónde está el niño?\r\n\r\nAquí, señor.\n"
GREEK = "Η κυβέρνηση ανακοίνωσε σήμερα νέα μέτρα για την οικονομία και την εκπαίδευση.\n" * 3
RUSSIAN = "Правительство сегодня объявило о новых мерах в экономике и образовании.\n" * 3


class Trickle(io.BytesIO):
    """Gives one piece at each read, as a pipe does."""

    def __init__(self, pieces: list[bytes]) -> None:
        self.pieces = pieces

    def read1(self, size: int | None = -1) -> bytes:
        return self.pieces.pop(0) if self.pieces else b""


def decoded(data: bytes, encoding: str | None = None) -> str:
    return "".join(decode_lines(io.BytesIO(data), "in.txt", encoding))


def test_only_cr_and_lf_end_a_line(tmp_path: Path) -> None:
    path = tmp_path / "in.txt"
    path.write_bytes("a\nb\r\nc\rd\u2028e\x0cf\x85g\x0bh\x1ci\n\nlast".encode())
    assert list(read_lines(path)) == ["a", "b", "c", "d\u2028e\x0cf\x85g\x0bh\x1ci", "", "last"]


@pytest.mark.parametrize("data", [b"", b"\xef\xbb\xbf", b"\xff\xfe", gzip.compress(b"", mtime=0)])
def test_an_empty_file_has_no_lines(data: bytes) -> None:
    assert list(decode_batches(io.BytesIO(data), "in.txt")) == []


@pytest.mark.parametrize("text", [SPANISH, GREEK, "Sí"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_needs_no_guess(
    text: str, mark: str, encoding: str, capsys: pytest.CaptureFixture[str]
) -> None:
    assert decoded((mark + text).encode(encoding)) == text
    assert capsys.readouterr().err == ""


def test_joined_files_lose_every_mark() -> None:
    assert decoded("uno\n".encode("utf-8-sig") + "dos\n".encode("utf-8-sig")) == "uno\ndos\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("año", "cp1252"),
        ("Sí.", "cp1252"),
        ("ESPAÑA", "cp1252"),
        ("—¡Cuesta 5 €! —dijo—. “Qué pingüino”…", "cp1252"),
        ("L’été à Besançon", "cp1252"),
        (SPANISH, "cp1252"),
        (SPANISH, "mac-roman"),
        (SPANISH, "cp850"),
        ("Costó 5 € más.", "iso-8859-15"),
        (GREEK, "cp1253"),
        (RUSSIAN, "cp1251"),
        ("plain\n" * 100_000 + "canción", "cp1252"),
    ],
    ids=lambda value: value[:12],
)
def test_a_guessed_code_page_is_right_and_told(
    text: str, encoding: str, capsys: pytest.CaptureFixture[str]
) -> None:
    assert decoded(text.encode(encoding)) == text
    assert "in.txt is not UTF-8" in capsys.readouterr().err


def test_a_named_encoding_is_used_unless_the_file_is_marked() -> None:
    assert decoded("Łódź".encode("cp1250"), "windows-1250") == "Łódź"
    assert decoded("año".encode("utf-16"), "latin-1") == "año"
    assert decoded("año".encode("utf-16-be"), "UTF16") == "año"


@pytest.mark.parametrize(
    ("data", "encoding", "message"),
    [
        ("año\nb\n".encode() + "año".encode("cp1252"), None, "in.txt:3: .*mixes.*--encoding"),
        ("a\raño\r".encode("cp1252") + "año".encode(), None, "in.txt:2: .*mixes.*--encoding"),
        (b"a\xf1o\n" * 100_000 + "año".encode(), None, "in.txt:100001: .*mixes"),
        (b"a\n" + "мир".encode("cp1251"), None, "in.txt:2: .*unclear.*--encoding"),
        (b"a\r\nb\r\n\xf1o", "utf-8", "in.txt:3: byte 0xF1 is not valid utf-8"),
        ("año\n".encode("utf-16")[:-1], None, "in.txt:1: .*not valid utf-16"),
        (b"a", "klingon", 'unknown encoding "klingon"'),
        (b"a", "base64", 'unknown encoding "base64"'),
        (b"text\nmore\0text\n", None, "in.txt:2: .*binary"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", None, "in.txt:1: .*binary"),
        (random.Random(1).randbytes(5000), None, "in.txt:1: .*binary"),
        (gzip.compress(SPANISH.encode())[:-9], None, "in.txt: .*cut short"),
        (lzma.compress(SPANISH.encode())[:-20], None, "in.txt: .*cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_bytes_name_the_line_and_cause(data: bytes, encoding: str | None, message: str) -> None:
    with pytest.raises(MetisError, match=message):
        decoded(data, encoding)


def test_a_line_has_a_limit(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(textfiles, "MAX_LINE_CHARACTERS", 1000)
    with pytest.raises(MetisError, match=r"in.txt:2: the line is longer than 1,000"):
        decoded(b"a\n" + b"b" * 1001)


def test_missing_files_and_folders(tmp_path: Path) -> None:
    with pytest.raises(MetisError, match=r"gone.txt: no such file"):
        list(read_lines(tmp_path / "gone.txt"))
    with pytest.raises(MetisError, match="is a folder"):
        list(read_lines(tmp_path))


@pytest.mark.parametrize("seed", range(60))
def test_lines_do_not_depend_on_how_the_bytes_arrive(seed: int) -> None:
    chance = random.Random(seed)
    words = ["año", "€", "😀 y tal", " ", "\u2028"]
    lines = [
        "x" + "".join(chance.choices(words, k=chance.randrange(4))) + end
        for end in chance.choices(["\n", "\r\n", "\r"], k=12)
    ]
    data = "".join(lines).encode(chance.choice(["utf-8", "utf-8-sig", "utf-16", "utf-32"]))
    data = chance.choice([bytes, gzip.compress, lzma.compress])(data)
    size = chance.randint(1, 7)
    pieces = [data[start : start + size] for start in range(0, len(data), size)]
    assert list(decode_lines(Trickle(pieces), "pipe")) == lines


@pytest.mark.parametrize("first", [b"\n", b"a\n", b"s\xed\n"])
def test_a_line_is_yielded_before_the_next_read(first: bytes) -> None:
    pipe = Trickle([first, b"b\nc\nd", b"e"])
    batches = decode_batches(pipe, "pipe")
    assert next(batches) == [first.decode("cp1252")]
    assert len(pipe.pieces) == 2
    assert list(batches) == [["b\n", "c\n"], ["de"]]


def test_output_follows_links_and_keeps_permissions(tmp_path: Path) -> None:
    real, link = tmp_path / "real", tmp_path / "link"
    real.write_text("old")
    real.chmod(0o664)
    link.symlink_to(real)
    with atomic_output(link) as file:
        file.write("año\r\n")
        assert real.read_text() == "old"
    assert link.is_symlink()
    assert real.read_bytes() == "año\r\n".encode()
    assert stat.S_IMODE(real.stat().st_mode) == 0o664


def test_a_failure_leaves_the_old_file_alone(tmp_path: Path) -> None:
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), atomic_output(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "cause"), [("a/b", "folder does not exist"), ("", "is a folder")])
def test_a_wrong_output_path_fails_at_once(tmp_path: Path, name: str, cause: str) -> None:
    with pytest.raises(MetisError, match=cause), atomic_output(tmp_path / name):
        pytest.fail("the block ran")


def test_a_named_pipe_is_written_not_replaced(tmp_path: Path) -> None:
    path = tmp_path / "pipe"
    os.mkfifo(path)
    with os.fdopen(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        with atomic_output(path) as file:
            file.write("new")
        assert reader.read() == b"new"


def test_standard_output_is_appended_to(tmp_path: Path) -> None:
    path = tmp_path / "log"
    path.write_text("old ")
    code = (
        "from metis.base.textfiles import atomic_output\n"
        "with atomic_output('/dev/stdout') as file: file.write('new')"
    )
    with path.open("a") as log:
        subprocess.run([sys.executable, "-c", code], stdout=log, check=True)
    assert path.read_text() == "old new"
