"""Estimates and backtests from past shipments."""
