"""What `--memory NAME:ENGINE` asks for, and the weights that go with it."""

from pathlib import Path
from typing import NamedTuple

from metis.base.errors import MetisError, suggestion
from metis.memory.pieces import OWN_SEARCH
from metis.memory.units import find_memory
from metis.search.features import read_weights

REVISION = "revision"
DEFAULT = f"templates+{REVISION}"
ENGINES = (REVISION, "graph", "weights", "phrases", "chunks", "hierarchy", *OWN_SEARCH)


class Plan(NamedTuple):
    name: str  # of the memory
    has_templates: bool
    engine: str  # for the sentences that no template fits; "" is the dictionary engine as it is

    @property
    def is_alone(self) -> bool:
        """Whether it translates without the dictionary."""
        return self.engine not in ("", REVISION, "graph", "weights")

    @property
    def weights_file(self) -> Path:
        """Where `metis tune` keeps the weights for this memory."""
        return find_memory(self.name) / self._file_name

    def weights(self) -> dict[str, float]:
        weights = read_weights(Path(__file__).with_name(self._file_name))
        return weights | (read_weights(self.weights_file) if self.weights_file.exists() else {})

    @property
    def _file_name(self) -> str:
        if self.engine == REVISION:
            return "weights-revision.toml"
        return "weights-alone.toml" if self.is_alone else "weights.toml"


def read_plan(text: str) -> Plan:
    name, _, wanted = text.partition(":")
    find_memory(name)
    parts = (wanted or DEFAULT).split("+")
    engines = [part for part in parts if part != "templates"]
    if len(engines) > 1 or not set(engines) <= set(ENGINES):
        hint = suggestion(wanted, ["templates", *ENGINES]) if len(parts) == 1 else ""
        hint = hint or f"; choose templates, one of {', '.join(ENGINES)}, or templates+ one of them"
        raise MetisError(f'unknown memory engine "{wanted}"{hint}')
    return Plan(name, len(engines) < len(parts) or engines == ["hierarchy"], "".join(engines))
