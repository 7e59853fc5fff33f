"""What the XML formats share: safe parsing, and mixed content as a segment."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from lxml import etree

from metis.base.errors import MetisError
from metis.base.xmlfiles import read_elements
from metis.documents.inline import Code, Event, Segment

Element: TypeAlias = etree._Element
XML = "{http://www.w3.org/XML/1998/namespace}"


def parse(data: bytes, name: str) -> Element:
    """lxml keeps prefixes, comments and CDATA. It is given only what is within the limits."""
    for _ in read_elements(data, name, ()):
        pass
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, strip_cdata=False)
    try:
        return etree.fromstring(data.lstrip(), parser)
    except etree.XMLSyntaxError as error:
        raise MetisError(f"{name}:{error.lineno}: not well-formed XML ({error.msg})") from error


def serialize(root: Element) -> bytes:
    tree = root.getroottree()
    standalone = tree.docinfo.standalone or None
    return etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=standalone)


def local_name(element: Element) -> str:
    """Comments and processing instructions have none."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def mixed_content(
    element: Element,
    read_text: Callable[[str], Iterator[Event]],
    read_child: Callable[[Element], Iterator[Event]],
) -> Iterator[Event]:
    yield from read_text(element.text or "")
    for child in element:
        yield from read_child(child)
        yield from read_text(child.tail or "")


def set_mixed_content(element: Element, segment: Segment) -> None:
    """Markup is text or an element. A span's is the element that holds it or, if it has a closing
    too, the first of two empty ones around it."""
    element.text = None
    element[:] = []
    last: Element | None = None
    for node in list(_nodes(segment)):
        if not isinstance(node, str):
            node.tail = None
            element.append(last := node)
        elif last is None:
            element.text = (element.text or "") + node
        else:
            last.tail = (last.tail or "") + node


def _nodes(segment: Segment) -> Iterator[str | Element]:
    for item in segment:
        if isinstance(item, str):
            yield item
        elif isinstance(item, Code):
            yield item.markup
        elif item.closing is None:
            set_mixed_content(item.opening, item.children)
            yield item.opening
        else:
            yield from (item.opening, *_nodes(item.children), item.closing)
