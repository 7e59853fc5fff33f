"""The graph as plain data, and as a NetworkX graph for checking and drawing."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from metis._native import Graph
from metis.graph.bags import Choice

if TYPE_CHECKING:
    import networkx


def graph_as_data(graph: Graph, labels: Sequence[str]) -> dict[str, Any]:
    """The nodes that the root reaches, children first."""
    described: list[dict[str, Any]] = []
    for number, (kind, children, _, choices, start, end, covers, label) in _reached(graph):
        node: dict[str, Any] = {"id": number, "kind": kind}
        if kind == "leaf":
            options = list(map(_text, choices))
            node |= {"start": start, "end": end, "covers": covers, "options": options}
        else:
            node["children"] = children
        if label >= 0:
            node |= {"rule": labels[label], "start": start, "end": end}
        described.append(node)
    return {"root": graph.root, "nodes": described[::-1]}


def option_texts(graph: Graph) -> set[str]:
    return {_text(parts) for _, node in _reached(graph) for parts in node[3]}


def _reached(graph: Graph) -> Iterator[tuple[int, Any]]:
    nodes = graph.nodes()
    reached = {graph.root}
    for number in range(graph.root, -1, -1):
        if number in reached:
            reached.update(nodes[number][1])
            yield number, nodes[number]


def _text(parts: Sequence[Choice]) -> str:
    return " ".join(word.form for part in parts for word in part.words)


def as_networkx(data: dict[str, Any]) -> "networkx.MultiDiGraph":
    """From `graph_as_data`. An edge's key is the child's place under its parent."""
    import networkx

    graph = networkx.MultiDiGraph(root=data["root"])
    for node in data["nodes"]:
        graph.add_node(node["id"], **node)
        graph.add_edges_from(
            (node["id"], child, at) for at, child in enumerate(node.get("children", ()))
        )
    return graph


def count_paths(data: dict[str, Any]) -> int:
    counts: dict[int, int] = {}
    for node in data["nodes"]:
        if node["kind"] == "leaf":
            count = len(node["options"])
        else:
            count = int(node["kind"] == "and")
            for child in node["children"]:
                count = count * counts[child] if node["kind"] == "and" else count + counts[child]
        counts[node["id"]] = count
    return counts[data["root"]]
