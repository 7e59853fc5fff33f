"""Features, weights and the ranking of paths."""
