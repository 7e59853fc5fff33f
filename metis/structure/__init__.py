"""Chunks and clauses of a source sentence."""
