"""Target languages: word forms from lemmas, and text from words."""
