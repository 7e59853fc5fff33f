"""A memory's engine and its learner, for a pair whose models are built."""

from collections.abc import Collection, Mapping
from pathlib import Path
from typing import Any

from metis.base.pairs import Pair
from metis.building.pair_models import PairModels
from metis.engine import Engine
from metis.memory.engine import MemoryEngine
from metis.memory.plans import REVISION, read_plan
from metis.memory.revision import RevisingEngine
from metis.memory.stored import Learner, Memory
from metis.memory.units import Unit
from metis.segmentation.tokens import Tokenizer


def open_engine(
    choice: str,
    pair: Pair,
    folders: PairModels,
    tokenizer: Tokenizer,
    without: Collection[str],
    weights: Mapping[str, float],
) -> tuple[Engine, object]:
    """With what the memory adds to a translator's signature."""
    plan = read_plan(choice)
    memory = Memory(plan.name, pair, learner(pair, folders, tokenizer, None))
    kind: type[MemoryEngine] = RevisingEngine
    if plan.engine != REVISION:
        from metis.memory.graph_engine import GraphEngine  # it needs NumPy, which is slow to import

        kind = GraphEngine
    engine = kind(pair, folders, without, weights, memory, plan, tokenizer)
    return engine, [memory.identity, plan.has_templates, plan.engine]


def learner(pair: Pair, folders: PairModels, tokenizer: Tokenizer, jobs: int | None) -> Learner:
    def learn_tables(units: list[Unit], folder: Path) -> dict[str, Any]:
        from metis.memory.learning import learn
        from metis.memory.word_alignment import aligner_program

        aligner_program()  # if it is missing, say so before the analysis
        return learn(units, folder, pair, Engine(pair, folders, (), {}), tokenizer, jobs)

    return learn_tables
