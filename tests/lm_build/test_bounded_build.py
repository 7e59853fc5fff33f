"""A model is the same however its build is divided, limited or interrupted."""

import random
import re
import resource
import subprocess
from pathlib import Path

import pytest

from lm_build import budget, corpus, estimation, tagging
from lm_build.corpus import TaggedWord, read_corpus, shard_path, shards, write_shard
from lm_build.custom import build_user_model
from lm_build.index import building, ngrams
from lm_build.index.english import ENGLISH
from metis.base.errors import MetisError, UnfinishedError
from metis.base.workers import batches
from metis.generation.models import TargetModels

WORDS = [
    ["The", "A", "Lee's", "Our"],
    ["", "", "old", "young", "French"],
    ["pilot", "farmer", "doctor", "school teacher"],
    ["bought", "sold", "has painted", "will find"],
    ["the", "a", "that"],
    ["", "red", "small new"],
    ["boat.", "car in Lisbon.", "house of the king.", 'table, "The Oak".', "farm in 1999."],
]


@pytest.fixture
def text(scratch_home: Path) -> Path:
    generator = random.Random(1)
    lines = (" ".join(map(generator.choice, WORDS)) + "\n" for _ in range(600))
    (scratch_home / "text").write_text("".join(lines))
    return scratch_home / "text"


def build(name: str, text: Path, jobs: int = 1) -> Path:
    return build_user_model(name, "en", [text], jobs=jobs, offline=True)


def model_files(folder: Path) -> dict[str, bytes]:
    files = (path for path in folder.iterdir() if path.is_file() and path.name != "manifest.json")
    return {path.name: path.read_bytes() for path in files if path.stem != "speech"}


def differences(one: Path, other: Path) -> list[str]:
    first, second = model_files(one), model_files(other)
    assert "index-chunks.lmdb" in first
    return [name for name in first | second if first.get(name) != second.get(name)]


def test_shards_jobs_and_memory_change_nothing(text: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    whole = build("whole", text)
    monkeypatch.setattr(corpus, "SHARD_SENTENCES", 70)
    monkeypatch.setattr(ngrams, "_BLOCK", 9)
    # As if each token took so much memory that a thousand or two filled the limit.
    monkeypatch.setattr(estimation, "_BYTES_PER_TOKEN", 400_000)
    for name, table in building._TABLES.items():
        dearer = table._replace(bytes_per_token=table.bytes_per_token and 300_000)
        monkeypatch.setitem(building._TABLES, name, dearer)
    with budget.memory_limit(budget.parse_limit("1G")):
        divided = build("divided", text, jobs=2)
    assert len(shards(divided)) > len(shards(whole))
    assert list(read_corpus(divided)) == list(read_corpus(whole))
    assert differences(whole, divided) == []


def test_the_indexed_sample_does_not_depend_on_shards(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    generator = random.Random(2)
    sentences = [
        [TaggedWord(w, w, tag) for tag in ("AJ0", "NN1", "VVD") for w in generator.choice("abcd")]
        for _ in range(200)
    ]
    monkeypatch.setattr(building, "_MOST_TOKENS", 200)
    for name, own, size in (
        ("one", sentences, 200),
        ("many", sentences, 7),
        ("3rd", sentences[::3], 67),
    ):
        (folder := tmp_path / name).mkdir()
        for number, shard in enumerate(batches(own, size)):
            write_shard(shard_path(folder, number), shard)
        if name == "3rd":
            monkeypatch.setattr(building, "_MOST_TOKENS", 1000)
        building.build_index(shards(folder), ENGLISH, folder, 1)
    assert differences(tmp_path / "one", tmp_path / "many") == []
    assert differences(tmp_path / "one", tmp_path / "3rd") == []


def interrupt(*_: object) -> None:
    raise KeyboardInterrupt


def test_a_build_resumes(text: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr(corpus, "SHARD_SENTENCES", 200)
    whole = build("whole", text)
    work = whole.with_name(".cut.work")
    with monkeypatch.context() as cut, pytest.raises(KeyboardInterrupt):
        cut.setattr(estimation, "_estimate_models", interrupt)
        build("cut", text)
    first, lost, _ = shards(work)
    tagged_once = first.stat().st_ino
    lost.rename(lost.with_name(f".{lost.name}.0000.writing"))  # as a killed worker leaves it

    monkeypatch.setattr("lm_build.cleaning.write_sentences", None)  # must not run again
    with monkeypatch.context() as cut, pytest.raises(UnfinishedError, match="--memory-limit 5"):
        cut.setattr(budget, "require", refuse_the_lemma_model)
        build("cut", text)
    estimated_once = (work / "word.kenlm").stat().st_ino

    monkeypatch.setattr(tagging, "_tag_shard", interrupt)
    resumed = build("cut", text)
    assert shards(resumed)[0].stat().st_ino == tagged_once
    assert (resumed / "word.kenlm").stat().st_ino == estimated_once
    assert differences(whole, resumed) == []
    assert not work.exists() and not list(resumed.rglob(".*"))


def refuse_the_lemma_model(size: int, what: str, require=budget.require) -> None:
    require(4000 * budget.MB if "lemma" in what else size, what)


def test_a_changed_corpus_starts_afresh(text: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    with monkeypatch.context() as cut, pytest.raises(KeyboardInterrupt):
        cut.setattr(estimation, "_estimate_models", interrupt)
        build("mine", text)
    text.write_text(text.read_text().replace("pilot", "sailor"))
    models = TargetModels(build("mine", text))
    assert models.tag_counts("sailor") and not models.tag_counts("pilot")


@pytest.mark.parametrize("room", [2_000, 20_000])
def test_files_that_cannot_grow(text: Path, metis_command: list[str], room: int) -> None:
    """A limit on the size of files stands for a full disk, which a test cannot make."""
    done = subprocess.run(
        [*metis_command, "lm", "build", "mine", text, "--jobs", "1"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert re.search("Error: .*mine.*(disk is full|file too large)", done.stderr), done.stderr
    assert not (text.parent / "lm/mine").exists()
    assert TargetModels(build("mine", text)).tag_counts("pilot")


@pytest.mark.parametrize(
    ("text", "megabytes"), [("600M", 600), ("4G", 4096), ("1.5 GiB", 1536), ("2gb", 2048)]
)
def test_limits(text: str, megabytes: int) -> None:
    assert budget.parse_limit(text) == megabytes * budget.MB


@pytest.mark.parametrize("text", ["", "4", "lots", "-1G", "0G", "599M", "1e9G", "9" * 5000 + "G"])
def test_bad_limits(text: str) -> None:
    with pytest.raises(MetisError, match="--memory-limit"):
        budget.parse_limit(text)
