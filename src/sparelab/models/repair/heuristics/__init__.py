"""The policies that the paper derives from its Brownian approximation."""
