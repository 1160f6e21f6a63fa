"""Tables to the columns of a problem."""
