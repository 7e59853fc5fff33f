"""Machine translation from a tagger, a dictionary and plain target-language text."""

__version__ = "0.1.0"
