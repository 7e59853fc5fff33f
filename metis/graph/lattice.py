"""The graph seen from the source: each way to translate a stretch of words is an arc over it."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import networkx

from metis.graph.export import as_networkx


class Arc(NamedTuple):
    start: int
    end: int
    rule: str  # "" for a bag
    lines: Sequence[str]  # a bag's options, the chosen one first; or a rule's parts, in order
    on_path: bool


def arcs_of(data: dict[str, Any], best_steps: Iterable[tuple[int, int]]) -> list[Arc]:
    """From `graph_as_data` and `Engine.best_steps`. Those on the path come first."""
    graph = as_networkx(data)
    nodes = graph.nodes
    best = dict(best_steps)
    wordings = _wordings(graph, best)
    # Rules make their own bags for words whose form they change; those show in the rule's arc.
    without_rules = graph.subgraph(node for node in graph if "rule" not in nodes[node]).copy()
    without_rules.add_node(data["root"])
    plain = {data["root"], *networkx.descendants(without_rules, data["root"])}
    arcs: dict[tuple[object, ...], Arc] = {}
    for number in sorted(graph, key=lambda number: (number not in best, -number)):
        node = nodes[number]
        if "rule" in node:
            lines = [wordings[child] for child in node["children"] if wordings[child]]
            key: tuple[object, ...] = (node["rule"], *lines)
        elif node.get("covers") and node["options"] and (number in plain or number in best):
            lines = list(dict.fromkeys([wordings[number], *node["options"]]))
            key = (frozenset(lines),)
        else:
            continue
        arc = Arc(node["start"], node["end"], node.get("rule", ""), lines, number in best)
        arcs.setdefault((arc.start, arc.end, *key), arc)
    return list(arcs.values())


def _wordings(graph: networkx.MultiDiGraph, best: Mapping[int, int]) -> dict[int, str]:
    """For each node, the words of the way through it that strays least from the best path."""
    ways: dict[int, tuple[int, int, str]] = {}  # steps off the path, less those on it, and words
    for number in reversed(list(networkx.topological_sort(graph))):
        node = graph.nodes[number]
        children = [ways[child] for child in node.get("children", ())]
        on, off = number in best, number not in best and (not children or "rule" in node)
        if node["kind"] == "or":
            ways[number] = min(children, key=lambda way: way[:2])
        elif node["kind"] == "leaf":
            ways[number] = (off, -on, (node["options"] or [""])[best.get(number, 0)])
        else:
            ways[number] = (
                off + sum(way[0] for way in children),
                sum(way[1] for way in children) - on,
                " ".join(way[2] for way in children if way[2]),
            )
    return {number: way[2] for number, way in ways.items()}
