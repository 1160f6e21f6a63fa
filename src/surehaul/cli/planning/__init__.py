"""The commands `frontier` and `solve`."""
