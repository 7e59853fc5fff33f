"""The parts of `./run benchmark`.

A part is a function that takes a `Bench`, and yields the name and the text of each block or chart.
"""

from typing import NamedTuple


class Part(NamedTuple):
    function: str  # a module of this folder, for its `measure`; or module:function
    minutes: float
    subject: str


PARTS = {
    "quality": Part("quality", 2, "BLEU and chrF of each pair, beside other systems"),
    "speed": Part("speed", 3, "words a second, one sentence and memory, beside Apertium"),
    "first-use": Part("speed:first_use", 4, "downloading and building es-en from nothing"),
    "methods": Part("corpus_methods", 1, "each corpus method alone, and left out"),
    "accuracy": Part("tagger_accuracy", 0.5, "the pairs' taggers on treebanks"),
    "server": Part("server_load", 1, "latency and memory under load"),
    "detection": Part("detected_languages", 0.2, "the server's detection of languages"),
    "shuffled": Part("shuffled_english", 0.5, "putting shuffled English back in order"),
    "word-choice": Part("word_choice", 0.5, "es-en with and without related words"),
    "dictionaries": Part("imported_dictionary", 3, "compiling each imported dictionary"),
    "new-pairs": Part("new_pairs", 2, "French and Spanish as `metis pair new` makes them"),
    "memories": Part("memories", 12, "each engine of a translation memory, on the manuals"),
    "memory-sizes": Part("memories:sizes", 3, "memories of 100, 1,000, 10,000 and all pairs"),
    "memory-costs": Part("memories:costs", 4, "a memory's building, speed, and harm elsewhere"),
    "memory-general": Part("memories:general_text", 1, "small memories of news and chat"),
    "memory-based": Part("from_scripts:memory_based", 3, "the IGTree engines, on the manuals"),
    "english": Part("english_models", 1, "the English corpus, tagger and generator"),
    "basque": Part("from_scripts:basque", 0.5, "es-eu's generator and its choice of cases"),
    "large-corpus": Part("from_scripts:large_corpus", 15, "`lm build` on 3M and 32M words"),
}
