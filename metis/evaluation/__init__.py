"""Scoring translations against references, and fitting weights to raise the score."""
