"""The checker of results. It imports the model alone, and solves nothing."""
