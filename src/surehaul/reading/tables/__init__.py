"""Cells to tables: finds lists and matrices, and reads their headings, names and numbers."""
