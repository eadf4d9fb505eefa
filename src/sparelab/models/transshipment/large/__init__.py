"""Networks with too many states to list: a good stock, prices for its parts, and their cost."""
