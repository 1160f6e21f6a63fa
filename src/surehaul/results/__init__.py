"""Plans and frontiers as callers get them."""
