"""Indexes a tagged corpus for the corpus methods. metis/proposers/index.py gives the format."""
