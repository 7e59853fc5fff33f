"""Translation memories: their stored units, what is learned from them, and their engines."""
