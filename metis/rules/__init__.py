"""The rule language: text in, a compiled grammar out."""
