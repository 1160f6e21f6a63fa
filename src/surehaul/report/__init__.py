"""The HTML report, and display in notebooks."""
