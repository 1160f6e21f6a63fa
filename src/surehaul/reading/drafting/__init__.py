"""Drafts the description of an input: from where the user points, and by guessing the rest."""
