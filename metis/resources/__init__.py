"""Third-party data: what it is, how to get it, and how to read it without installing it."""

from metis.resources.archive import Archive
from metis.resources.fetching import announce, fetch
from metis.resources.recipes import Recipe, all_recipes, recipe

__all__ = ["Archive", "Recipe", "all_recipes", "announce", "fetch", "recipe"]
