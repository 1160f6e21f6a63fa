"""Surehaul in the browser: requests in, the library's answers out."""
