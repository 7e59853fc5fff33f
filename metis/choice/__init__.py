"""Choice between senses by more than the n-gram."""
