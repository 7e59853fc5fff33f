"""The AND/OR graph: its leaves, and views of it."""
