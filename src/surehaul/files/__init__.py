"""Bytes to cells to tables to a problem, and results to files."""
