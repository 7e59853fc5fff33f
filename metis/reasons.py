"""Why a word stands in a translation: its entry, its rivals, and what set its place."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from metis.engine import Engine, Path, Stages
from metis.graph.bags import Choice
from metis.proposers.description import describe_matches

_DIGITS = 3
_CONTEXT_LEAVES = 4


@dataclass(frozen=True, slots=True)
class Sense:
    target: str  # as the dictionary has it; "" is no word at all
    share: float
    score: float | None
    """Its evidence and the language models' score in this place, less the chosen sense's.
    None if it has no form that fits here."""
    chosen: bool
    origins: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Order:
    rule: str  # a rule's name, "fields", or the corpus methods that proposed the order
    source: str  # the words that it arranged
    example: str | None  # the corpus sentence that it copied, if it copied one


@dataclass(frozen=True, slots=True)
class Reasons:
    entry: str | None  # None for a word that a rule wrote
    pos: str | None
    origins: tuple[str, ...]  # the dictionaries that have the sense, or the rule's file and line
    senses: list[Sense]  # the chosen one first
    order: Order | None  # None if the word kept its place
    clause_example: str | None  # the corpus sentence most like its clause, copied or not


def reasons_for_leaves(engine: Engine, stages: Stages, path: Path) -> list[Reasons]:
    """`path` must have been searched with features."""
    offered: dict[tuple[int, int], list[Choice]] = {}
    for kind, _, _, options, start, end, _, _ in stages.graph.nodes():
        if kind == "leaf":
            choices = (choice for option in options for choice in option if choice.sense)
            offered.setdefault((start, end), []).extend(choices)
    examples = dict(_clause_examples(engine, stages))
    orders = [*_orders(engine, stages, path, examples), *_field_orders(stages)]
    reasons = []
    for number, (choice, start, end, _) in enumerate(path.leaves):
        rivals = offered.get((start, end), [])
        reasons.append(
            Reasons(
                choice.entry or None,
                choice.sense.pos if choice.sense else None,
                choice.sense.origins if choice.sense else (choice.place,),
                _senses(engine, stages, path, number, rivals),
                next((own for first, stop, own in orders if first <= start and end <= stop), None),
                examples.get(start),
            )
        )
    return reasons


def _senses(
    engine: Engine, stages: Stages, path: Path, number: int, rivals: Sequence[Choice]
) -> list[Sense]:
    chosen, start, end, _ = path.leaves[number]
    if chosen.sense is None:
        return []
    score = partial(_score_in_place, engine, stages, path, number)
    chosen_score = score(chosen)
    options = {chosen.sense.target: chosen.sense}
    for item, first, stop, _, _ in stages.units.units:
        if (first, stop) == (start, end) and chosen.sense in item.meaning.options:
            rivals = [*rivals, *engine.unpruned_bags.rivals(item.meaning, chosen)]
            options = {option.target: option for option in item.meaning.options} | options
    scores: dict[str, float] = {}
    for rival in {(rival.sense, rival.words): rival for rival in rivals}.values():
        if rival.sense:
            value = round(score(rival) - chosen_score, _DIGITS)
            scores[rival.sense.target] = max(value, scores.get(rival.sense.target, value))
    scores[chosen.sense.target] = 0.0
    senses = [
        Sense(key, round(own.share, _DIGITS), scores.get(key), own is chosen.sense, own.origins)
        for key, own in options.items()
    ]
    return sorted(senses, key=lambda s: (not s.chosen, s.score is None, -(s.score or 0), -s.share))


def _score_in_place(
    engine: Engine, stages: Stages, path: Path, number: int, choice: Choice
) -> float:
    first, stop = max(number - _CONTEXT_LEAVES, 0), number + 1 + _CONTEXT_LEAVES
    window = [leaf[0] for leaf in path.leaves[first:stop]]
    window[number - first] = choice
    keys = [engine.generator.model_keys(word) for own in window for word in own.words]
    begins = stages.sentence.begins and first == 0
    ends = stages.sentence.ends and stop >= len(path.leaves)
    weights = list(engine.weights.values())
    return sum(weights[feature] * value for feature, value in choice.features) + sum(
        weight * model.score([key[kind] for key in keys if key[kind]], begins, ends)
        for (kind, model), weight in zip(engine.models.ngrams.items(), weights, strict=False)
    )


def _orders(
    engine: Engine, stages: Stages, path: Path, examples: dict[int, str]
) -> Iterator[tuple[int, int, Order]]:
    """The path's rules that changed an order themselves, narrowest first."""
    labels = engine.labels(stages)
    place = [leaf[1] for leaf in path.leaves if leaf[3] and leaf[0].words]
    crossings = {(b, a) for at, a in enumerate(place) for b in place[at + 1 :] if b < a}
    for rule, start, end in sorted(path.rules, key=lambda rule: rule[2] - rule[1]):
        if own := {(left, right) for left, right in crossings if start <= left and right < end}:
            crossings -= own
            proposal = rule - len(engine.grammar.rule_names)
            copied = proposal >= 0 and "patterns" in stages.proposals[proposal].methods
            example = examples.get(start) if copied else None
            yield start, end, Order(labels[rule], source_text(stages, start, end), example)


def _field_orders(stages: Stages) -> Iterator[tuple[int, int, Order]]:
    """The stretches that were rearranged before the graph was built."""
    tokens = [word.token for word in stages.words]
    start = 0
    for end in range(1, len(tokens) + 1):
        if end == len(tokens) or max(tokens[start:end]) <= min(tokens[end:]):
            if end > start + 1:
                yield start, end, Order("fields", source_text(stages, start, end), None)
            start = end


def _clause_examples(engine: Engine, stages: Stages) -> Iterator[tuple[int, str]]:
    """By position in the sentence."""
    if not engine.corpus:
        return
    source = partial(source_text, stages)
    for clause in stages.clauses:
        units = stages.units.units
        for match in describe_matches(engine.corpus, units, stages.chunks, [clause], source):
            if "sentence" in match:
                for chunk in clause.chunks:
                    yield from ((at, match["sentence"]) for at in range(chunk.start, chunk.end))


def source_text(stages: Stages, start: int, end: int) -> str:
    """The tokens of the words from `start` to `end`."""
    numbers = sorted({word.token for word in stages.words[start:end]})
    tokens = [stages.sentence.tokens[at] for at in numbers]
    return "".join(token.gap + token.text for token in tokens).lstrip()
