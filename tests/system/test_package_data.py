import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
NOT_DATA = {".py", ".pyc", ".so", ".cc", ".hh", ".md"}


def test_every_data_file_goes_into_the_wheel() -> None:
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]
    patterns = [pattern for some in settings["package-data"].values() for pattern in some]
    left_out = [
        path
        for package in ("metis", "lm_build", "dictionaries")
        for path in (ROOT / package).rglob("[!.]*")
        if path.is_file() and path.suffix not in NOT_DATA and not any(map(path.match, patterns))
    ]
    assert left_out == []
