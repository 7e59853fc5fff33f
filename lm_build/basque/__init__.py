"""The Basque models."""
