"""How many entries the caches of translating keep. Together they bound a process's memory."""

WORDS = 7_500
"""For all that is known of one source word or reading, which takes up to 8 kB."""
PARTS = 2_000
"""For what that is made from, which is asked for again only by a word's other forms."""
SCORES = 12_000
"""For single numbers and other small answers."""
TARGETS = 8_000
"""For a sense's words, in all the forms that were asked for."""
