"""Marks on a memory's words. metis/native/memory_arrays.hh has the same bits."""

UNSEEN = -1  # the number of a word that the memory lacks
NO_LINK = -1

# Bits of a corpus's `source_flags` and `target_flags`.
MARKER = 1  # a function word, which opens a chunk
CLOSER = 2  # a suffix, a postposition or a punctuation mark, which ends one
VARIABLE = 4  # a number or a protected token, which is carried over
GLUED = 8  # a target word with no space before it
PUNCTUATION = 16
