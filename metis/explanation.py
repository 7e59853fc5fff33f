"""What each stage made of a sentence, and why each word was chosen, as plain data."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

from metis.engine import Engine, Path, Stages
from metis.generation.text import Written
from metis.graph.bags import Choice
from metis.graph.export import graph_as_data
from metis.lookup.meanings import Meaning, fact_numbers
from metis.proposers.description import describe_matches
from metis.reasons import source_text
from metis.segmentation.sentences import Sentence
from metis.structure.chunks import Chunk

_DIGITS = 3


def explain_sentence(engine: Engine, sentence: Sentence) -> dict[str, Any]:
    """Positions (`start`, `end`) count the entries of "analysis"."""
    stages = engine.stages(sentence)
    path = engine.search(stages, with_features=True)[0]
    written = engine.write(stages, path)
    labels = engine.labels(stages)
    return {
        "source": "".join(token.gap + token.text for token in sentence.tokens).lstrip(),
        "translation": "".join(word.gap + word.text for word in written),
        "score": round(path.score, _DIGITS),
        "analysis": _analysis(stages),
        "bags": _bags(engine, stages),
        "chunks": [_chunk(stages, chunk) for chunk in stages.chunks],
        "clauses": [
            {
                "chunks": [stages.chunks.index(chunk) for chunk in clause.chunks],
                "verb": clause.verb and source_text(stages, clause.verb.start, clause.verb.end),
                "subject": clause.subject
                and source_text(stages, clause.subject.start, clause.subject.end),
            }
            for clause in stages.clauses
        ],
        "matches": _matches(engine, stages),
        "graph": graph_as_data(stages.graph, labels),
        "rules": [
            {"rule": labels[rule], **_span(stages, start, end)} for rule, start, end in path.rules
        ],
        "words": _words(engine, stages, path, written),
        "best_steps": engine.best_steps(stages),
        "features": {
            name: {"value": round(value, _DIGITS), "weight": engine.weights[name]}
            for name, value in zip(engine.weights, path.features, strict=True)
            if value
        },
    }


def _span(stages: Stages, start: int, end: int) -> dict[str, Any]:
    return {"source": source_text(stages, start, end), "start": start, "end": end}


def _chunk(stages: Stages, chunk: Chunk) -> dict[str, Any]:
    return {
        "label": chunk.label,
        "head": chunk.head.source,
        **_span(stages, chunk.start, chunk.end),
    }


def _matches(engine: Engine, stages: Stages) -> list[dict[str, Any]]:
    if not engine.corpus:
        return []
    source = partial(source_text, stages)
    return describe_matches(
        engine.corpus, stages.units.units, stages.chunks, stages.clauses, source
    )


def _analysis(stages: Stages) -> list[dict[str, Any]]:
    return [
        {
            "token": stages.sentence.tokens[word.token].text,
            "readings": [
                {
                    "lemma": reading.lemma,
                    "pos": reading.pos,
                    "features": sorted(reading.features),
                    "cost": round(cost, _DIGITS),
                }
                for reading, cost in word.readings
            ],
        }
        for word in stages.words
    ]


def _bags(engine: Engine, stages: Stages) -> list[dict[str, Any]]:
    bags = []
    for number, (item, start, end, cost, _) in enumerate(stages.units.units):
        meaning: Meaning = item.meaning
        marks = set(stages.chart.facts_of(number)).difference(fact_numbers(meaning, engine.grammar))
        senses = [
            {"target": sense.target, "share": round(sense.share, _DIGITS), "from": sense.origins}
            for sense in meaning.options
        ]
        bags.append(
            {
                **_span(stages, start, end),
                "entry": meaning.source,
                "pos": meaning.reading.pos,
                "cost": round(cost, _DIGITS),
                "marks": sorted(engine.grammar.fact_names[mark] for mark in marks),
                "senses": senses,
            }
        )
    return sorted(bags, key=lambda bag: (bag["start"], bag["end"], bag["cost"]))


def _words(
    engine: Engine, stages: Stages, path: Path, written: Sequence[Written]
) -> list[dict[str, Any]]:
    """An entry for each leaf, in the translation's order. A dropped word has no text."""
    texts = [""] * len(path.leaves)
    for word in written:
        texts[word.leaf] += word.gap + word.text
    model_scores = _model_scores(engine, stages.sentence, (leaf[0] for leaf in path.leaves))
    names = engine.features.names()
    words = []
    for (choice, start, end, covers), text, scores in zip(
        path.leaves, texts, model_scores, strict=True
    ):
        for feature, value in choice.features:
            scores[names[feature]] = scores.get(names[feature], 0.0) + value
        weighted = sum(engine.weights[name] * value for name, value in scores.items())
        words.append(
            {
                "text": text.strip(),
                **_span(stages, start, end),
                "inserted": not covers or choice.is_extra,
                "entry": choice.entry or None,
                "lemmas": [word.lemma for word in choice.words],
                "tags": [word.tag for word in choice.words],
                "from": list(choice.sense.origins) if choice.sense else [choice.place],
                "scores": {name: round(value, _DIGITS) for name, value in scores.items()},
                "score": round(weighted, _DIGITS),
            }
        )
    return words


def _model_scores(
    engine: Engine, sentence: Sentence, choices: Iterable[Choice]
) -> Iterable[dict[str, float]]:
    """What each model says of each choice, after the choices before it."""
    models = engine.models.ngrams
    histories: dict[str, list[str]] = {kind: [] for kind in models}
    for choice in choices:
        scores = {}
        for (kind, model), name in zip(models.items(), engine.weights, strict=False):
            history = histories[kind]
            before = model.score(history, sentence.begins, False)
            history += filter(None, (engine.generator.model_keys(w)[kind] for w in choice.words))
            scores[name] = model.score(history, sentence.begins, False) - before
        yield scores
