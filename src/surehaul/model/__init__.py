"""Validated, read-only data: problems, risk settings, questions, plans and proofs."""
