"""Parts list -> problems -> recommendations. The `sparelab` command is the public face."""
