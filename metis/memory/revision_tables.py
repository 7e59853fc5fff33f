"""What a revision needs besides the phrases: two networks, and how words go with source lemmas."""

from pathlib import Path

import numpy as np

from metis import _native
from metis.memory import stored
from metis.memory.clues import LEMMA
from metis.memory.corpus import Array, Corpus, save_arrays, sentence_numbers
from metis.memory.flags import CLOSER, NO_LINK, PUNCTUATION
from metis.memory.target_text import model_key

_LEAST_CLUE_COUNT = 3
_MOST_CLUES = 50_000
_MOST_TRUST = 0.9  # in the words that a lemma went with, against the memory's words at large
_WORD_PASSES, _ORDER_PASSES = 4, 2
_MOST_STEPS = 2_500_000  # words that a network sees in all passes


def write_revision_tables(corpus: Corpus, hashes: Array, ranks: Array, folder: Path) -> None:
    """For each source word, `hashes` has its clues and `ranks` its place in the draft, or -1."""
    clue_hashes, clues = _numbered_clues(hashes)
    model = _native.NgramModel(str(folder / stored.MODEL_FILE))
    indices = np.array([model.index(model_key(word)) for word in corpus.target_words], np.int32)
    words = indices[corpus.target]
    counts = np.bincount(words, minlength=1)
    word_flags = np.zeros(len(counts), np.uint8)
    word_flags[words] = corpus.target_flags
    anchors = _anchors(corpus)
    linked = (np.bincount(corpus.links[:, 0], minlength=len(corpus.source)) > 0).astype(np.uint8)
    turns = _turns(corpus, linked)
    lemmas = hashes[anchors, LEMMA]
    lessons = {
        "clues": clues,
        "source_starts": corpus.source_starts.astype(np.int32),
        "target_starts": corpus.target_starts.astype(np.int32),
        "source_flags": corpus.source_flags,
        "classes": _classes(corpus, indices, len(counts)),
        **{"words": words, "anchors": anchors, "ranks": ranks, "turns": turns, "linked": linked},
        **_peers(lemmas, words),
    }
    most_passes = max(_MOST_STEPS // max(len(words), 1), 1)
    size = len(clue_hashes)
    word_rows = _native.train_word_network(lessons, size, min(_WORD_PASSES, most_passes))
    order_rows = _native.train_order_network(lessons, size, min(_ORDER_PASSES, most_passes))
    shares = np.maximum(counts, 0.5) / max(len(words), 1)
    arrays = {
        **{"clue_hashes": clue_hashes, "indices": indices, "word_flags": word_flags},
        **{"anchors": anchors, "turns": turns, "linked": linked},
        **_affinities(lemmas, words, shares),
        "frequencies": np.log10(shares).astype(np.float32),
        "word_rows": np.frombuffer(word_rows, np.float32),
        "order_rows": np.frombuffer(order_rows, np.float32),
    }
    save_arrays(folder, "revision", arrays)


def _numbered_clues(hashes: Array) -> tuple[Array, Array]:
    """The sorted hashes of those that are common enough, after a 0, and each clue's place or -1."""
    known, counts = np.unique(hashes[hashes > 0], return_counts=True)
    common = np.argsort(-counts, kind="stable")[:_MOST_CLUES]
    known = np.sort(np.append(known[common[counts[common] >= _LEAST_CLUE_COUNT]], np.uint32(0)))
    places = known.searchsorted(hashes)
    is_known = (known.take(places, mode="clip") == hashes) & (hashes > 0)
    return known, np.where(is_known, places, -1).astype(np.int32)


def _classes(corpus: Corpus, indices: Array, size: int) -> Array:
    """A word's commonest tag, and whether it has a capital."""
    numbers: dict[tuple[str, bool], int] = {}
    kinds = [(word.tag, word.form[0].isupper()) for word in corpus.target_words]
    own = np.array([numbers.setdefault(kind, len(numbers)) for kind in kinds], np.int32)
    rare_first = np.argsort(np.bincount(corpus.target), kind="stable")
    classes = np.zeros(size, np.int32)
    classes[indices[rare_first]] = own[rare_first]
    return classes


def _neighbours(is_chosen: Array, starts: Array) -> tuple[Array, Array]:
    """For each word, the nearest chosen one of its sentence at or before it, and at or after it.
    Where one side has none the other stands in, and where neither has, the word itself."""
    places, sentences = np.arange(len(is_chosen)), sentence_numbers(starts)
    before = np.maximum.accumulate(np.where(is_chosen, places, -1))
    after = np.minimum.accumulate(np.where(is_chosen, places, len(places))[::-1])[::-1]
    has_before, has_after = before >= starts[sentences], after < starts[sentences + 1]
    before = np.where(has_before, before, np.where(has_after, after, places))
    return before, np.where(has_after, after, before)


def _anchors(corpus: Corpus) -> Array:
    """The source word that each target word goes with. One with no link goes with the word after
    it, or if it is a suffix with the one before."""
    before, after = _neighbours(corpus.origins != NO_LINK, corpus.target_starts)
    is_suffix = corpus.target_flags & (CLOSER | PUNCTUATION) == CLOSER
    anchors = corpus.origins[np.where(is_suffix, before, after)]
    firsts = corpus.source_starts[sentence_numbers(corpus.target_starts)]
    return np.where(anchors == NO_LINK, firsts, anchors).astype(np.int32)


def _turns(corpus: Corpus, linked: Array) -> Array:
    """Each source word's place in the order in which the sentence was translated. One with no link
    has its turn just before the word after it."""
    sources, targets = corpus.links.T
    places = np.full(len(linked), 2 * len(corpus.target))
    # A word's first link counts, but one that is also its target word's likeliest counts first.
    np.minimum.at(
        places, sources, targets + len(corpus.target) * (corpus.origins[targets] != sources)
    )
    places = (places % max(len(corpus.target), 1))[_neighbours(linked > 0, corpus.source_starts)[1]]
    sentences = sentence_numbers(corpus.source_starts)
    turns = np.empty(len(linked), np.int32)
    turns[np.lexsort((places, sentences))] = (
        np.arange(len(linked)) - corpus.source_starts[sentences]
    )
    return turns


def _trusts(counts: Array) -> Array:
    return np.asarray(_MOST_TRUST * counts / (counts + 1))


def _peers(lemmas: Array, words: Array) -> dict[str, Array]:
    """The target words by their anchors' lemmas, and for each its lemma's run of them."""
    _, groups, counts = np.unique(lemmas, return_inverse=True, return_counts=True)
    return {
        "peers": words[np.argsort(groups, kind="stable")],
        "first_peers": (np.cumsum(counts) - counts)[groups].astype(np.int32),
        "peer_counts": counts[groups].astype(np.int32),
        "trusts": _trusts(counts)[groups].astype(np.float32),
    }


def _affinities(lemmas: Array, words: Array, shares: Array) -> dict[str, Array]:
    """log p(word | lemma) / p(word), keyed by the two. Word 0 is any that never went with it."""
    known, totals = np.unique(lemmas, return_counts=True)
    keys, counts = np.unique(
        lemmas.astype(np.uint64) << np.uint64(32) | words.astype(np.uint64), return_counts=True
    )
    own = totals[known.searchsorted(keys >> np.uint64(32))]
    seen = 1 + _trusts(own) * (counts / own / shares[keys.astype(np.uint32)] - 1)
    keys = np.concatenate([known.astype(np.uint64) << np.uint64(32), keys])
    order = np.argsort(keys, kind="stable")
    values = np.log10(np.concatenate([1 - _trusts(totals), seen]))
    return {"affinity_keys": keys[order], "affinities": values[order].astype(np.float32)}
