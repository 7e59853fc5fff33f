"""Readers of third-party dictionaries: a module a format, each turning files into links."""
