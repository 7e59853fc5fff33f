"""Basque as a target language: morphemes are the units of search, and are joined at the end."""
