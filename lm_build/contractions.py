"""The halves of contractions in tagged corpora, written out as they are from plain text."""

from metis.generation.english.words import plain_punctuation

_FULL_FORMS = {"n't": "not", "'ll": "will", "'re": "are", "'m": "am", "'ve": "have"}
_MODALS = {"ca": "can", "wo": "will", "sha": "shall", "'d": "would"}
_OF_HAVE = {"'s": "has", "'d": "had"}


def written_out(form: str, tag: str, lemma: str) -> str:
    """`tag` is a CLAWS5 or a Penn tag."""
    form = plain_punctuation(form).strip()
    lower = form.lower()
    if tag in ("VM0", "MD") and lower in _MODALS:
        return _MODALS[lower]
    if tag.startswith("V") and lower in _OF_HAVE:
        is_have = lemma == "have" or tag.startswith("VH") or lower == "'d"
        return _OF_HAVE[lower] if is_have else "is"
    return _FULL_FORMS.get(lower, form)
