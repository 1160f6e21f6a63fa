"""Plain, immutable data: problems, plans, frontiers, risk settings and errors."""
