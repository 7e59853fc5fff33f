"""`metis explain`."""

import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import click

from metis.base.textfiles import atomic_output
from metis.cli.options import (
    glossary_option,
    lm_option,
    memory_option,
    offline_option,
    pair_option,
    without_option,
)
from metis.cli.parallel_text import FILE

_MOST_SENSES = 6


@click.command()
@click.argument("text")
@pair_option
@lm_option
@without_option
@offline_option
@glossary_option
@memory_option
@click.option("--json", "as_json", is_flag=True, help="Print every stage as JSON.")
@click.option("--svg", type=FILE, help="Also draw the graph, with the best path, in this file.")
def explain(
    text: str,
    pair: str,
    lm: str | None,
    without: tuple[str, ...],
    offline: bool,
    glossary: str | None,
    memory: str | None,
    as_json: bool,
    svg: Path | None,
) -> None:
    """Show each stage of translating TEXT, and where each word came from."""
    from metis.translator import Translator

    with atomic_output(svg) if svg else nullcontext() as picture:
        translator = Translator(
            pair, lm=lm, without=without, offline=offline, glossary=glossary, memory=memory
        )
        sentences = translator.explain(text)
        if picture:
            from metis.graph.drawing import draw_graphs

            picture.write(draw_graphs(sentences))
    if as_json:
        click.echo(json.dumps({"sentences": sentences}, ensure_ascii=False, indent=1))
    else:
        click.echo("\n\n".join("\n".join(_report(sentence)) for sentence in sentences))


def _span_row(span: dict[str, Any]) -> tuple[str, ...]:
    example = "{origin}: {source} = {target}".format(**own) if (own := span["example"]) else ""
    return span["text"], span["source"], span["engine"], example


def _report(sentence: dict[str, Any]) -> Iterator[str]:
    from metis.graph.export import count_paths

    yield f"Source: {sentence['source']}"
    yield from _section("Analysis (token, lemma, tag, cost, features)", _analysis_rows(sentence))
    yield from _section("Bags (source, entry, tag, senses with shares)", _bag_rows(sentence))
    yield "\nChunks"
    yield "  " + " ".join(f"[{chunk['label']} {chunk['source']}]" for chunk in sentence["chunks"])
    clauses = [
        (f"verb: {clause['verb']}", f"subject: {clause['subject'] or 'none found'}")
        for clause in sentence["clauses"]
        if clause["verb"]
    ]
    yield from _section("Clauses", clauses)
    for match in sentence["matches"]:
        yield from _match_lines(match)
    if memory := sentence.get("memory"):
        fit = "" if memory["fit"] is None else f", fit {memory['fit']:.2f}, say {memory['say']:.1f}"
        title = f"Memory {memory['name']}{fit} (translation, source, engine, example)"
        yield from _section(title, map(_span_row, memory["spans"]))
    paths = count_paths(sentence["graph"])
    shown = f"{paths:,}" if paths < 10**9 else f"about 10^{len(str(paths)) - 1}"
    yield f"\nGraph\n  {len(sentence['graph']['nodes'])} nodes, {shown} paths"
    yield from _section(
        "Rules used", [(rule["rule"], rule["source"]) for rule in sentence["rules"]]
    )
    yield from _section("Words (target, source, tags, score, from)", _word_rows(sentence))
    features = [
        (name, f"{feature['value']:.2f}", f"× {feature['weight']:.2f}")
        for name, feature in sentence["features"].items()
    ]
    yield from _section(f"Features (score {sentence['score']:.2f})", features)
    yield f"\nTranslation: {sentence['translation']}"


def _analysis_rows(sentence: dict[str, Any]) -> Iterator[Sequence[str]]:
    for word in sentence["analysis"]:
        for rank, reading in enumerate(word["readings"]):
            token = "" if rank else word["token"]
            cost, features = f"{reading['cost']:.2f}", " ".join(reading["features"])
            yield token, reading["lemma"], reading["pos"], cost, features


def _bag_rows(sentence: dict[str, Any]) -> Iterator[Sequence[str]]:
    for bag in sentence["bags"]:
        senses = [f"{s['target'] or '-'} {s['share']:.0%}" for s in bag["senses"][:_MOST_SENSES]]
        marks = f"  [{' '.join(bag['marks'])}]" if bag["marks"] else ""
        yield bag["source"], bag["entry"], bag["pos"], ", ".join(senses) + marks


def _match_lines(match: dict[str, Any]) -> Iterator[str]:
    if not match["assignment"]:
        yield f"\nNo corpus clause matches the clause of {match['verb']}"
        return
    rows = [
        (
            row["source"] or "(subject not here)",
            f"→ {row['place'] + 1}",
            f"[{row['label']} {row['corpus']}]",
            f"{row['score']:.2f}",
            " ".join(f"{word['source']}→{word['place'] + 1}" for word in row["words"]),
        )
        for row in match["assignment"]
    ]
    title = f"Corpus clause matched for {match['verb']}: {match['clause']}"
    yield from _section(f"{title}\n  Assignment (source, place, corpus chunk, score, words)", rows)
    verb = f'"{match["corpus_verb"]}"' if match["corpus_verb"] else "any verb"
    outcome = "is proposed" if match["proposed"] else "is not proposed"
    yield f"  Score {match['score']:.2f}; {match['frequency']:,} such clauses with {verb}, as in:"
    yield f"    {match['sentence']}"
    yield f"  A new order {outcome}."


def _word_rows(sentence: dict[str, Any]) -> Iterator[Sequence[str]]:
    for word in sentence["words"]:
        source = f"(for {word['source']})" if word["inserted"] else word["source"]
        tags, origins = " ".join(word["tags"]), ", ".join(word["from"])
        yield word["text"] or "(dropped)", source, tags, f"{word['score']:.2f}", origins


def _section(title: str, rows: Iterable[Sequence[str]]) -> Iterator[str]:
    table = list(rows)
    if table:
        yield f"\n{title}"
        widths = [max(map(len, column)) for column in zip(*table, strict=True)]
        for row in table:
            yield ("  " + "  ".join(map(str.ljust, row, widths))).rstrip()
