"""Reads the model that Excel's Solver keeps in a workbook: names -> linear program -> network."""
