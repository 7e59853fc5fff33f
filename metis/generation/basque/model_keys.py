"""How a morpheme is spelled in each language model. Building and translating both ask here."""

from metis.generation.basque.suffixes import SUFFIXES

NAME, NUMBER = "<name>", "<number>"
_QUOTES = frozenset("“”«»‘’'")


def model_keys(form: str, lemma: str, tag: str) -> dict[str, str]:
    """The `word` model has every morpheme, and the `lemma` model the words without suffixes."""
    if form in SUFFIXES:
        return {"word": form, "lemma": "", "tag": form, "speech": form}
    if form[:1].isdigit():
        form = lemma = NUMBER
    elif tag == "PROPN":
        form = lemma = NAME
    elif not any(character.isalnum() for character in form):
        mark = '"' if form in _QUOTES else form
        return {"word": mark, "lemma": mark, "tag": "PUNCT", "speech": ""}
    return {"word": form.lower(), "lemma": lemma.lower(), "tag": tag, "speech": form}
