"""Lines into sentences, and sentences into tokens."""
