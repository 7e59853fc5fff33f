"""gettext catalogues. Empty entries are filled and marked fuzzy; the others are copied."""

import re
from collections.abc import Iterator

from babel.messages.plurals import get_plural

from metis.documents.inline import Code, Event, Role, Segment, nest, render
from metis.documents.job import Job
from metis.documents.origins import Origin
from metis.documents.po_entries import Entry, read_entries
from metis.documents.tags import tagged_text

_PLURAL_COUNT = re.compile(r"nplurals\s*=\s*([1-9])\b")
# The mark before a menu's shortcut letter. Within a word, _ is more likely part of a name.
_MNEMONIC = re.compile(r"((?<![^\s(¿¡])_(?=[^\W\d_]+\b)|&(?=[^\W\d_])(?!\w+[;=]))")
_PRINTF = re.compile(
    r"(%%|%(?:\d+\$|\(\w+\))?[-+#0']*+(?:\d+|\*)?(?:\.(?:\d+|\*))?[hlLjzt]{0,2}[a-zA-Z])"
)
_PRINTF_FLAG = re.compile(r"#,.*(?<!no-)\b(?:c|objc|python|php|perl|awk|ruby)-format")
_UNIT_OR_SUFFIX = re.compile(r"[^\W\d_]")


def translate(text: str, job: Job) -> str:
    entries = read_entries(text, job.name)
    line_end = "\r\n" if "\r\n" in text else "\n"
    header = next((entry for entry in entries if entry.is_header), None)
    if header is None:
        entries[0].comments.insert(0, line_end)
        entries.insert(0, header := Entry(0, source_lines=[f'msgid ""{line_end}']))
    messages = [entry for entry in entries if entry.fields.get("msgid")]
    empty = [entry for entry in messages if not entry.is_translated]
    plural_count = _update_header(header, job, len(empty) == len(messages), bool(empty), line_end)
    keys = [(e, name) for e in empty for name in ("msgid", "msgid_plural") if name in e.fields]
    origins = [Origin(entry.lines[name], runs_on=False) for entry, name in keys]
    segments = job.translate([_segment(entry, name) for entry, name in keys], origins)
    done = dict(zip(keys, map(render, segments), strict=True))
    for entry in empty:
        targets = {"msgstr": done[entry, "msgid"]}
        if (plural := done.get((entry, "msgid_plural"))) is not None:
            forms = [plural] * plural_count
            forms[0] = done[entry, "msgid"] if plural_count > 1 else plural
            targets = {f"msgstr[{number}]": form for number, form in enumerate(forms)}
        entry.set_targets(targets, line_end)
        entry.mark_fuzzy(line_end)
    return "".join(map(str, entries))


def _update_header(header: Entry, job: Job, is_new: bool, adds: bool, line_end: str) -> int:
    """Returns the number of plural forms. Existing translations keep their language and forms."""
    before = text = header.fields.get("msgstr", "")

    def get(name: str) -> str:
        found = re.search(rf"(?mi)^{name}:(.*)", text)
        return found[1].strip() if found else ""

    def with_field(name: str, value: str) -> str:
        changed, count = re.subn(rf"(?mi)^{name}:.*", f"{name}: {value}", text)
        return changed if count else f"{text.rstrip()}\n{name}: {value}\n".lstrip()

    if "charset=utf-8" not in get("Content-Type").lower():
        text = with_field("Content-Type", "text/plain; charset=UTF-8")
    if is_new and not job.is_target(get("Language")):
        text = with_field("Language", job.target_language)
        text = with_field("Plural-Forms", get_plural(job.target_language).plural_forms)
    elif adds and get("Language"):
        job.check_target(get("Language"))
    if adds and not _PLURAL_COUNT.search(get("Plural-Forms")):
        text = with_field("Plural-Forms", get_plural(job.target_language).plural_forms)
    if text != before:
        header.set_targets({"msgstr": text}, line_end)
    count = _PLURAL_COUNT.search(get("Plural-Forms"))
    return int(count[1]) if count else 2


def _segment(entry: Entry, name: str) -> Segment:
    message = entry.fields[name]
    has_mnemonic = len(_MNEMONIC.findall(message)) == 1 and message.count("_") < 2
    is_printf = any(map(_PRINTF_FLAG.match, entry.comments))
    events: list[Event] = []
    for event in tagged_text(message):
        if not isinstance(event, str):
            events.append(event)
            continue
        for number, part in enumerate(_MNEMONIC.split(event) if has_mnemonic else [event]):
            if number % 2:
                events.append(Code(Role.ANCHOR, part))
            else:
                events += _directives_apart(part) if is_printf else [part]
    return nest(events)


def _directives_apart(text: str) -> Iterator[Event]:
    """The tokenizer knows the usual directives. A flag vouches for the rest, as %.*s or %dx%d,
    and since they too are filled in turn, nothing moves across them."""
    parts = _PRINTF.split(text)
    for number, part in enumerate(parts):
        is_glued = number % 2 and _UNIT_OR_SUFFIX.match(parts[number + 1])
        is_usual = re.fullmatch(r"%(?:\d+\$|\(\w+\))?\d*(?:\.\d+)?l{0,2}[sdifuxc]", part)
        yield Code(Role.BREAK, part) if number % 2 and (is_glued or not is_usual) else part
