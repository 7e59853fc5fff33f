"""The kinds of tagger that a pair can name, one module each. docs/taggers.md describes them."""
