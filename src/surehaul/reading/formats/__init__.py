"""Bytes to cells: text, workbooks, JSON, Parquet and data frames."""
