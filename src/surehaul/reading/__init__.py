"""Bytes to cells to tables to plain columns, with the place of each."""
