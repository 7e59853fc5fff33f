"""The HTTP server: LibreTranslate's and APy's interfaces, and the web page."""
