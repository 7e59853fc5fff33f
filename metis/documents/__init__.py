"""Documents: one module a format, over one model of text with inline codes."""
