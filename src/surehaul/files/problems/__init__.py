"""Tables to a problem."""
