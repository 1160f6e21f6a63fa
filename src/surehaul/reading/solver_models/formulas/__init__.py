"""Reads formulas as linear forms in the changing cells. A formula is data, and is never run."""
