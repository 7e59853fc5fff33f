"""An evaluation as one HTML file, which loads nothing from elsewhere."""

import base64
import hashlib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape
from importlib.resources import files

import numpy as np

from metis.evaluation.charts import COLOURS, Bar, bar_chart, column_chart
from metis.evaluation.comparison import Comparison
from metis.evaluation.limits import Limits, spread_sample
from metis.evaluation.list_statistics import bleu_statistics
from metis.evaluation.metrics import METRICS
from metis.evaluation.objectives import Objective
from metis.evaluation.testset import ParallelText

MOST_SEGMENTS = 5000
_LENGTHS = (1, 6, 11, 21, 31, 46)
_ERROR_RATES = ("ter", "wer", "per")
_WORD = re.compile(r"(\w+(?:['’]\w+)*)")


def as_html(
    title: str,
    comparison: Comparison,
    limits: Limits | None,
    text: ParallelText,
    outputs: Mapping[str, Sequence[str]],
    labels: Sequence[str] = (),
) -> str:
    assets = files("metis.evaluation")
    style, script = (assets.joinpath(f"report.{end}").read_text("utf-8") for end in ("css", "js"))
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    shown = spread_sample(len(text.source), MOST_SEGMENTS)
    chrf = METRICS["chrf"].prepare(text.references)
    scores = {
        name: [chrf.score(chrf.statistics(lines[at], text.references[at])) for at in shown]
        for name, lines in outputs.items()
    }
    body = [
        f"<h1>{escape(title)}</h1><p class=note>Segments: {comparison.segments:,}. "
        f"References for each: {len(text.references[0])}.</p>",
        *_scores(comparison),
        *(_limits(limits) if limits else ()),
        *_breakdowns(comparison, text, outputs, scores),
        *_sentences(text, outputs, labels, shown, scores),
        "<h2>Signatures</h2>",
        _table(["Part", "Settings"], comparison.signatures.items(), "signatures"),
    ]
    return (
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title><style>{style}</style></head>\n<body>\n"
        + "\n".join(body)
        + f"\n<script>{script}</script></body></html>\n"
    )


def _scores(comparison: Comparison) -> Iterator[str]:
    first, *_ = systems = comparison.systems
    yield "<h2>Scores</h2><p class=note>Whiskers are 95% intervals.</p><div class=charts>"
    for metric in systems[first]:
        bars = [
            Bar(name, scores[metric], number, comparison.confidence[name][metric])
            for number, (name, scores) in enumerate(systems.items())
        ]
        better = "lower" if metric in _ERROR_RATES else "higher"
        yield bar_chart(f"{METRICS[metric].heading} ({better} is better)", bars)
    yield "</div>"
    if comparison.p_values:
        rows = (
            [name, *(f"{systems[name][m] - systems[first][m]:+.2f} (p = {p[m]:.3f})" for m in p)]
            for name, p in comparison.p_values.items()
        )
        yield _table([f"Difference from {first}", *_headings(comparison)], rows, "numbers")


def _limits(limits: Limits) -> Iterator[str]:
    yield f"<h2>What limits the pair</h2><p class=note>On {limits.segments:,} segments. "
    yield "A word that is not in the graph needs an entry or a rule; one that is there but "
    yield "not in the output needs a better ranking.</p><div class=charts>"
    known = [
        Bar("known", 100 - limits.unknown_share),
        Bar("unknown", limits.unknown_share, COLOURS - 1),
    ]
    yield bar_chart(f"Source words ({limits.source_words:,})", known, top=100, unit="%")
    found = [
        Bar("in the output", limits.reference_in_output),
        Bar("in the graph", limits.reference_in_graph, COLOURS - 1),
    ]
    yield bar_chart("Reference words", found, top=100, unit="%")
    oracle = [
        Bar("first choice", limits.bleu),
        Bar(f"best of {limits.nbest}", limits.oracle_bleu, COLOURS - 1),
    ]
    yield bar_chart("BLEU, and its oracle", oracle) + "</div>"
    for heading, counts in (
        ("Unknown source words", limits.commonest_unknown),
        ("Reference words that the graph lacked", limits.commonest_missing),
    ):
        words = " ".join(f"<span class=chip>{escape(w)} <i>{n}</i></span>" for w, n in counts)
        yield f"<p><b>{heading}:</b> {words or 'none'}</p>"


def _breakdowns(
    comparison: Comparison,
    text: ParallelText,
    outputs: Mapping[str, Sequence[str]],
    scores: Mapping[str, Sequence[float]],
) -> Iterator[str]:
    statistics = np.array(
        [
            bleu_statistics([lines[at] for lines in outputs.values()], references)
            for at, references in enumerate(text.references)
        ],
        float,
    )
    lengths = np.digitize([max(len(line.split()), 1) for line in text.source], _LENGTHS) - 1
    ends = [f"–{start - 1}" for start in _LENGTHS[1:]] + ["+"]
    filled = np.unique(lengths)
    bleu = Objective("bleu").exact
    by_length = {
        name: [bleu(statistics[lengths == group, number].sum(axis=0)) for group in filled]
        for number, name in enumerate(outputs)
    }
    groups = [f"{_LENGTHS[at]}{ends[at]} ({np.sum(lengths == at):,})" for at in filled]
    spread = {name: np.histogram(own, 10, (0, 100))[0].tolist() for name, own in scores.items()}
    tens = [f"{start}+" for start in range(0, 100, 10)]
    yield "<h2>Where the scores come from</h2><p>"
    yield from (f"{_swatch(number)}{escape(name)}" for number, name in enumerate(outputs))
    yield '</p><div class="charts wide">'
    yield column_chart("BLEU by length", groups, by_length, "source words (segments)")
    yield column_chart("Segments by their chrF", tens, spread, "chrF") + "</div>"
    if comparison.categories:
        rows = (
            [f"{label} ({category.segments:,}): {name}", *(f"{s:.2f}" for s in own.values())]
            for label, category in comparison.categories.items()
            for name, own in category.systems.items()
        )
        yield _table(["Category (segments)", *_headings(comparison)], rows, "numbers")


def _sentences(
    text: ParallelText,
    outputs: Mapping[str, Sequence[str]],
    labels: Sequence[str],
    shown: Sequence[int],
    scores: Mapping[str, Sequence[float]],
) -> Iterator[str]:
    first, *others = outputs
    orders = {"line": "in the text's order", "worst": "worst first", "best": "best first"}
    if others:
        orders |= {"behind": "furthest behind the others", "ahead": "furthest ahead of the others"}
    options = "".join(f"<option value={key}>{name}</option>" for key, name in orders.items())
    sample = f"{len(shown):,} evenly spaced segments. " * (len(shown) < len(text.source))
    yield f"<h2>Sentences</h2><p class=note>{sample}Figures are chrF. Marked are"
    yield "<mark>words that no reference has</mark> and"
    yield f"<u>reference words that {escape(first)} lacks</u>.</p>"
    yield '<p><input id=filter type=search placeholder="Filter by text" aria-label="Filter">'
    yield f'<select id=order aria-label="Order">{options}</select><output id=count></output></p>'
    headings = "".join(f"<th>{_swatch(at)}{escape(name)}" for at, name in enumerate(outputs))
    yield f"<table id=sentences><thead><tr><th>Line<th>Source<th>Reference{headings}<tbody>"
    for row, at in enumerate(shown):
        references = text.references[at]
        own = scores[first][row]
        lead = own - max((scores[name][row] for name in others), default=own)
        label = f"<br>{escape(labels[at])}" if labels else ""
        wanted = "<hr>".join(_marked(line, [outputs[first][at]], "u") for line in references)
        cells = "".join(
            f"<td dir=auto>{_marked(lines[at], references, 'mark')} <i>{scores[name][row]:.0f}</i>"
            for name, lines in outputs.items()
        )
        yield (
            f'<tr data-line="{at}" data-score="{own:.1f}" data-lead="{lead:.1f}">'
            f"<td>{at + 1}{label}<td dir=auto>{escape(text.source[at])}<td dir=auto>{wanted}{cells}"
        )
    yield "</table>"


def _marked(line: str, others: Iterable[str], tag: str) -> str:
    """The line as HTML, with the words that none of the others has inside `tag`."""
    known = {_folded(word) for other in others for word in _WORD.findall(other)}
    marked = "".join(
        f"<{tag}>{escape(piece)}</{tag}>"
        if number % 2 and _folded(piece) not in known
        else escape(piece)
        for number, piece in enumerate(_WORD.split(line))
    )
    return marked.replace(f"</{tag}> <{tag}>", " ")


def _folded(word: str) -> str:
    return word.casefold().replace("’", "'")


def _swatch(series: int) -> str:
    return f'<span class="swatch s{series % COLOURS}"></span>'


def _headings(comparison: Comparison) -> list[str]:
    return [METRICS[name].heading for name in next(iter(comparison.systems.values()))]


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]], style: str) -> str:
    head = "".join(f"<th>{escape(heading)}" for heading in headings)
    body = "".join("<tr>" + "".join(f"<td>{escape(cell)}" for cell in row) for row in rows)
    return f"<div class=scroll><table class={style}><thead><tr>{head}<tbody>{body}</table></div>"
