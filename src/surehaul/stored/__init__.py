"""Results and plans in files: the JSON format, and reading them back."""
