"""Source analysis: a sentence in, tokens with weighted readings out."""
