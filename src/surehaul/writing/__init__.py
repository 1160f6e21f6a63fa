"""Results, problems, estimates and models as files."""
