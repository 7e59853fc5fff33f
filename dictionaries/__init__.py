"""The shipped pairs, and the importers that compile their dictionaries."""
