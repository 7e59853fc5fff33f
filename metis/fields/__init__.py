"""Topological fields: puts verb-second and verb-final clauses into subject-verb-object order."""
