"""XLIFF 1.x and 2.x. Missing targets are added and marked for review; the others are kept."""

import re
from collections.abc import Iterator
from copy import deepcopy
from functools import partial

from metis.base.errors import MetisError
from metis.documents import trees
from metis.documents.inline import Closing, Code, Event, Opening, Role, Segment, Span, nest
from metis.documents.job import Job
from metis.documents.origins import Origin, line_ends_in
from metis.documents.tags import spaced_text
from metis.documents.trees import XML, Element, local_name

_ENCODING = re.compile(r"""\A(\s*<\?xml[^<>]*?encoding\s*=\s*["'])[\w.-]+""")
_UNTRANSLATED_STATES = ("new", "needs-translation", "initial")
_LINE_BREAKS = ("lb", "xlf:lb")


def translate(text: str, job: Job) -> str:
    data = _ENCODING.sub(r"\1UTF-8", text).encode(errors="replace")
    root = trees.parse(data, job.name)
    if local_name(root) != "xliff":
        raise MetisError(f"{job.name}: this is not XLIFF: its root is <{local_name(root)}>")
    is_second = root.get("version", "").startswith("2")
    namespace = str(root.tag).removesuffix("xliff")
    units = root.iter(namespace + ("segment" if is_second else "trans-unit"))
    sources = [_source(unit, namespace) for unit in units if _is_due(unit, namespace)]
    skipped = line_ends_in(text[: len(text) - len(text.lstrip())])  # the parser never saw them
    origins = [Origin(skipped + (source.sourceline or 1)) for source in sources]
    targets = [_new_target(source, namespace) for source in sources]
    segments = [_segment(target, _keeps_spaces(target)) for target in targets]
    results = job.translate(segments, origins)
    for target, before, after in zip(targets, segments, results, strict=True):
        if after is not before:
            trees.set_mixed_content(target, after)
        if target.get(XML + "lang"):
            target.set(XML + "lang", job.target_language)
        if is_second:
            next(target.iterancestors()).set("state", "translated")
            next(target.iterancestors()).set("subState", "metis:needs-review")
        else:
            target.set("state", "needs-review-translation")
            if "1.1" not in namespace:
                target.set("state-qualifier", "mt-suggestion")
    holder, attribute = ("xliff", "trgLang") if is_second else ("file", "target-language")
    holders = dict.fromkeys(e for own in targets for e in own.iterancestors(namespace + holder))
    for language in dict.fromkeys(element.get(attribute) for element in holders):
        job.check_target(language or job.target_language)
    for element in holders:
        element.set(attribute, element.get(attribute) or job.target_language)
    return trees.serialize(root).decode() + "\n"


def _is_due(unit: Element, namespace: str) -> bool:
    """Tools fill a new target with a copy of the source, which is no translation."""
    source, target = unit.find(namespace + "source"), unit.find(namespace + "target")
    if source is None or _inherited(unit, "translate") == "no" or not _has_content(source):
        return False
    if target is None or not _has_content(target):
        return True
    is_copy = list(source.itertext()) == list(target.itertext())
    return is_copy and (target.get("state") or unit.get("state")) in _UNTRANSLATED_STATES


def _has_content(element: Element) -> bool:
    """Marks of segments may stand ready in an empty target."""
    codes = (child for child in element.iterdescendants() if local_name(child) not in ("", "mrk"))
    return bool("".join(map(str, element.itertext())).strip()) or next(codes, None) is not None


def _inherited(element: Element, attribute: str) -> str | None:
    values = (own.get(attribute) for own in (element, *element.iterancestors()))
    return next(filter(None, values), None)


def _keeps_spaces(element: Element) -> bool:
    return _inherited(element, XML + "space") == "preserve"


def _source(unit: Element, namespace: str) -> Element:
    return (unit.findall(namespace + "seg-source") or unit.findall(namespace + "source"))[0]


def _new_target(source: Element, namespace: str) -> Element:
    """A copy of the source, in the target's place."""
    unit = next(source.iterancestors())
    target = deepcopy(source)
    target.tag = namespace + "target"
    if (old := unit.find(namespace + "target")) is not None:
        target.attrib.update(dict(old.attrib))
        target.tail = old.tail
        unit.replace(old, target)
    else:
        before = source.getprevious()
        indentation = unit.text if before is None else before.tail
        source.tail = indentation if (indentation or "").isspace() else None
        unit.insert(unit.index(source) + 1, target)
    return target


def _segment(element: Element, keeps_spaces: bool) -> Segment:
    def read_text(text: str) -> Iterator[Event]:
        return iter([text]) if keeps_spaces else spaced_text(text)

    read_child = partial(_read_child, keeps_spaces=keeps_spaces)
    return nest(trees.mixed_content(element, read_text, read_child))


def _read_child(child: Element, keeps_spaces: bool) -> Iterator[Event]:
    name = local_name(child)
    if not name:
        yield Code(Role.ANCHOR, child)
        return
    is_frozen = child.get("translate") == "no" or child.get("mtype") == "protected"
    key = child.get("startRef") or child.get("rid") or child.get("id") or child.get("i")
    if name in ("g", "pc", "mrk") and not is_frozen:
        yield Span(child, _segment(child, keeps_spaces))
        if child.get("mtype") == "seg":
            yield Code(Role.BREAK, "")
    elif name in ("bpt", "bx", "sc", "sm"):
        yield Opening(key, child, is_frozen)
    elif name in ("ept", "ex", "ec", "em"):
        yield Closing(key, child)
    elif (child.get("ctype") or child.get("subType")) in _LINE_BREAKS:
        yield Code(Role.BREAK, child)
    else:
        yield Code(Role.ANCHOR if name in ("it", "cp") else Role.ATOM, child)
