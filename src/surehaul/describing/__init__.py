"""`surehaul.toml`: how to read an input and solve it, and the what-ifs to ask of it."""
