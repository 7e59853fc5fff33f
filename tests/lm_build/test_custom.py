import gzip
import itertools
import lzma
from pathlib import Path

import pytest
from click.testing import CliRunner

from lm_build.corpus import read_corpus
from lm_build.custom import build_user_model, find_user_model
from metis.base.errors import DamagedModelError, MetisError
from metis.cli.lm import lm
from metis.generation.models import TargetModels

ARPA = """\\data\\
ngram 1=5
ngram 2=2

\\1-grams:
-2\t<unk>\t0
0\t<s>\t-0.5
-1\t</s>\t0
-0.5\tred\t-0.25
-0.75\twine\t0

\\2-grams:
-0.25\t<s> red
-0.125\tred wine

\\end\\
"""
SENTENCES = [
    f"The {who} {did} a {kind} {thing} in Lisbon."
    for who, did, kind, thing in itertools.product(
        ["pilot", "farmer", "doctor", "teacher"],
        ["bought", "sold", "painted", "found"],
        ["red", "small", "new"],
        ["boat", "car", "house", "table"],
    )
]


@pytest.fixture
def folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> Path:
    """The working folder, with an empty home in it."""
    monkeypatch.setenv("METIS_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("METIS_ARCHIVES", raising=False)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wine.arpa").write_text(ARPA)
    return tmp_path


def build(*corpus: str | Path, name: str = "mine", language: str = "en") -> TargetModels:
    paths = [Path(path) for path in corpus]
    return TargetModels(build_user_model(name, language, paths, jobs=2, offline=True))


def test_from_text(english_models: TargetModels, folder: Path) -> None:
    (folder / "home").mkdir()
    (folder / "home/built").symlink_to(english_models.folder.parent)
    (folder / "texts/deeper").mkdir(parents=True)
    (folder / "texts/.hidden").write_bytes(b"\0\1")
    (folder / "texts/a.gz").write_bytes(gzip.compress(" ".join(SENTENCES[:120]).encode()))
    (folder / "texts/deeper/b.xz").write_bytes(lzma.compress("\n".join(SENTENCES[99:]).encode()))
    outcome = CliRunner().invoke(lm, ["build", "mine", "--language", "en", "--offline", "texts"])
    assert (outcome.exit_code, outcome.stdout) == (0, "")
    models = TargetModels(find_user_model("mine"))
    assert set(models.ngrams) == {"word", "lemma", "tag", "speech"}
    assert models.tokens == 9 * len(SENTENCES)
    assert models.lemma_counts("buy") == {"VVD": 48}
    assert [models.truecase("lisbon"), models.tag_counts("the")] == ["Lisbon", {"AT0": 192}]
    score = models.ngrams["word"].score
    assert score(["a", "red", "boat"]) > score(["a", "boat", "red"])
    assert next(read_corpus(models.folder))[2] == ("bought", "buy", "VVD")


def test_from_arpa_and_from_binary(folder: Path, capsys: pytest.CaptureFixture[str]) -> None:
    (folder / "wine.gz").write_bytes(gzip.compress(f"A preamble\n\n{ARPA}".encode()))
    first = build("wine.gz")
    assert "without the speech model" in capsys.readouterr().err
    for models in (first, build(first.folder / "word.kenlm", name="copy")):
        assert list(models.ngrams) == ["word"]
        assert models.ngrams["word"].score(["red", "wine"]) == -1.375
        assert models.lowercase
        assert (models.tag_counts("red"), models.truecase("Red")) == ({}, "Red")


def test_a_cased_model_replaces_the_old_one(folder: Path) -> None:
    build("wine.arpa")
    (folder / "wine.arpa").write_text(ARPA.replace("wine", "Rioja"))
    assert not build("wine.arpa").lowercase


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "too small.* at least 1,000"),
        (b"The same thing again.\n" * 900, "too small.* has 5 words"),
        (b"\x7fELF\0\0\1\2" * 50, "binary"),
        (gzip.compress(b"Some text.\n" * 99)[:-20], "cut short"),
        (ARPA[:-40].encode(), "not a model that KenLM can use"),
        (ARPA.replace("-0.75", "much").encode(), "not a model that KenLM can use"),
        (ARPA.replace("red", "THE").encode(), "all in capitals"),
        (b"mmap lm nothing more", "not a model that KenLM can use"),
    ],
    ids=["empty", "repeats", "binary", "cut gzip", "cut ARPA", "bad ARPA", "capitals", "bad KenLM"],
)
def test_a_failed_build_leaves_the_old_model(folder: Path, content: bytes, message: str) -> None:
    build("wine.arpa")
    (folder / "bad").write_bytes(content)
    with pytest.raises(MetisError, match=message):
        build("bad")
    assert TargetModels(find_user_model("mine")).ngrams["word"].index("wine")
    assert [path.name for path in (folder / "home/lm").iterdir() if path.is_dir()] == ["mine"]


@pytest.mark.parametrize("name", ["", "..", "../up", "a/b", ".hidden", "two words", "x" * 61])
def test_bad_names(folder: Path, name: str) -> None:
    with pytest.raises(MetisError, match="cannot name a language model"):
        build("wine.arpa", name=name)


def test_bad_arguments(folder: Path) -> None:
    (folder / "empty").mkdir()
    (folder / "text").write_text("\n".join(SENTENCES))
    for corpus, message in [
        (["missing"], "no such file"),
        (["empty"], "has no files"),
        (["text", "wine.arpa"], "must be the only file"),
        (["text"], "--offline forbids"),
    ]:
        with pytest.raises(MetisError, match=message):
            build(*corpus)
    with pytest.raises(MetisError, match='no language models for "fr"'):
        build("wine.arpa", language="fr")
    build("wine.arpa")
    with pytest.raises(MetisError, match="did you mean mine"):
        find_user_model("mien")


@pytest.mark.parametrize("name", ["word.kenlm", "manifest.json"])
def test_damage_is_reported(folder: Path, name: str) -> None:
    path = build("wine.arpa").folder / name
    path.write_bytes(path.read_bytes()[:50])
    with pytest.raises(DamagedModelError):
        TargetModels(path.parent)
