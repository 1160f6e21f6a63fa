"""Compiled loops over nodes and arcs. Nothing here knows of names, files or preferences."""
