"""The files of co-occurrence counts, which lm_build writes and the extension reads."""

# The parts of speech of each relation's head and dependent.
RELATIONS = {
    "object": ("VERB", "NOUN"),
    "preposition": ("VERB", "ADP"),
    "governed": ("ADP", "NOUN"),
}
LEMMAS_FILE = "cooccurrence.lemmas.txt"
ARRAYS = ("rows", "dependents", "counts", "margins")


def array_file(name: str) -> str:
    return f"cooccurrence.{name}.bin"
