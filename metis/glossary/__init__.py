"""Users' glossaries: terms whose translations always win."""
