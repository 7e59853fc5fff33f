import shutil
from pathlib import Path

import pytest

import dictionaries
from metis import Translator
from metis.base.errors import MetisError


@pytest.mark.parametrize(
    ("row", "message"),
    [("(>x", "cannot be read"), ("a>\\2", "cannot be read"), ("ge", "PATTERN>REPLACEMENT")],
)
def test_a_bad_step_is_named(tmp_path: Path, row: str, message: str) -> None:
    folder = shutil.copytree(Path(dictionaries.__file__).with_name("nl-en"), tmp_path / "nl-en")
    settings = folder / "pair.toml"
    text = settings.read_text(encoding="utf-8")
    settings.write_text(text.replace("'ge(?=...)>'", f"'{row}'"), encoding="utf-8")
    with pytest.raises(MetisError, match=f"respelling.steps.participle.*{message}"):
        Translator(str(folder))
