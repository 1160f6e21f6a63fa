"""Which sites to open: a branch and bound over the graph's gates. See `docs/opening.md`."""
