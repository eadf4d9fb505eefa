"""Tables 1 to 5 of the maintenance paper, and pictures of the value of delaying."""
