"""What each step of the page shows, as JSON data."""
