"""Puts a language with postpositions and final verbs into head-first order, before lookup."""
