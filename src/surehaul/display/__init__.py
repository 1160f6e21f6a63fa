"""Plain rows as data frames, notebook tables and charts."""
