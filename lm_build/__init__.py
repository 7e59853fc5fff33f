"""Corpus in, target-language models out."""
