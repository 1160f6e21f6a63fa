"""The budget search, the preference sweep and shortage, on top of the kernel."""
